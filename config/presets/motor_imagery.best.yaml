run:
  world: imagery_real
