p300:
  unwanted_move_interval_h: 20
