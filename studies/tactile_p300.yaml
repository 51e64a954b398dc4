system: tactile_p300
presets: [paper, best]
seeds: 10
