"""Hybrid A*'s motion primitives, what they cost, and the columns of its table of nodes."""

import math

STEP_M, BIN_M, HEADINGS = 0.1, 0.05, 96
HEADING_STEP_RAD = math.tau / HEADINGS
PRIMITIVES = (
    *((1, turn) for turn in (0, 1, -1, 2, -2, 4, -4)),
    *((0, turn) for turn in (2, -2)),
    *((-1, turn) for turn in (0, 1, -1, 3, -3)),
)
"""The motion primitives: steps of STEP_M ahead, and turns of HEADING_STEP_RAD."""

# Costs, in metres of driving straight ahead on open floor.
PER_RADIAN, REVERSE, PER_STOP, PER_STEER = 0.45, 2.5, 0.5, 0.015
PER_UNSEEN_BESIDE, PER_UNSEEN_BEHIND = 6.0, 0.15
"""A door's edge can hide between two sonars. Backing off shows it to the laser; a swing hits it."""

X, Y, YAW, COST, CLEARANCE, PARENT, MOVE, HEURISTIC = range(8)
PoseTuple = tuple[float, float, float]
