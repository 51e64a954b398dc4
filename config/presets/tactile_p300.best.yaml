run:
  world: tactile_building
p300:
  interval_s: 0.44  # as long off as on, which Kaufmann et al. (2014) name as a way to go faster
