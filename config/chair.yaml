# The chair, around base_link: the middle of the rear axle, x forward and y to the left.
chair:
  rear_m: -0.30
  front_m: 0.78
  width_m: 0.61
  max_speed_mps: 0.3
  max_turn_radps: 0.7
