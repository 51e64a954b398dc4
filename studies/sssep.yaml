system: sssep
courses: [sssep_obstacles, sssep_hall]
presets: [paper, best]
seeds: 6
