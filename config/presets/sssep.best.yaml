run:
  world: sssep_obstacles
rider:
  clenches: true
