"""Turns a rider's goal position into a pose in which Nav2's planner can fit the whole footprint."""

import math

import numpy as np

from shared_control.footprint import clearance, clearances
from shared_control.missions.interface import MissionContext
from wheelchair_common.geometry import Pose

HEADINGS = np.unique([math.atan2(y, x) for x in range(-2, 3) for y in range(-2, 3)])
"""The 16 of Smac's lattice. It would round any other, and the outline might no longer fit."""
SHIFTS = np.array([0, *(size * 1j ** (eighth / 2) for size in (0.15, 0.35) for eighth in range(8))])
"""Where the goal may be moved to, in metres, as complex numbers."""
RUN_IN_M = 0.4
"""The chair drives into the pose, so this much behind it must be clear too."""
NEEDED_M, AMPLE_CLEARANCE_M = 0.08, 0.3
"""Close beside a wall, the chair could not turn to leave without its tail swinging into it."""
CLEARANCE_PER_RAD, CLEARANCE_PER_M = 0.15, 0.6
"""How much more room makes up for turning the goal by a radian, and for moving it by a metre."""


def has_clearance(context: MissionContext, goal: Pose) -> bool:
    """Whether Nav2 can drive into `goal` as it is."""
    rear, front, half = context.outline
    outline = rear - RUN_IN_M, front, half
    return clearance(context.costmap.obstacles, outline, *goal) >= NEEDED_M


def with_clearance(context: MissionContext, goal: Pose) -> Pose:
    """`goal`, in `map`, turned and moved as little as gives the footprint clearance there."""
    rear, front, half = context.outline
    shifts, headings = (each.ravel() for each in np.meshgrid(SHIFTS, HEADINGS))
    poses = np.column_stack((goal.x + shifts.real, goal.y + shifts.imag, headings))
    points = context.costmap.obstacles
    within_m = context.settings.chair.reach_m + RUN_IN_M + abs(SHIFTS).max() + AMPLE_CLEARANCE_M
    points = points[np.hypot(*(points - goal[:2]).T) < within_m]
    clearance_m = clearances(points, (rear - RUN_IN_M, front, half), poses)
    if clearance_m.max() < NEEDED_M:
        return goal  # so that Nav2 says why not
    turns = np.abs((headings - goal.yaw + math.pi) % math.tau - math.pi)
    score = (
        np.minimum(clearance_m, AMPLE_CLEARANCE_M)
        - CLEARANCE_PER_RAD * turns
        - CLEARANCE_PER_M * np.abs(shifts)
    )
    return Pose(*poses[np.where(clearance_m >= NEEDED_M, score, -np.inf).argmax()].tolist())
