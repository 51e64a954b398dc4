# One mission for the navigator. It replaces the one under way.
uint8 STOP=0
uint8 GOAL=1
uint8 TURN=2

uint32 mission  # counts up from 1
uint8 move
float64 x  # GOAL: the place in map, in metres
float64 y
float64 angle  # TURN: radians, positive to the left
