"""Where exactly to park for a goal pose, and where to join its axis on the way in."""

from typing import NamedTuple

import numpy as np

from shared_control.footprint import clearances
from shared_control.height_profile import met_head_on
from shared_control.missions.interface import MissionContext
from shared_control.missions.manoeuvre import EXTRA_MARGINS_M
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose

AXIS_M = np.arange(0.0, 3.0, 0.05)
"""How far along the axis, each way, room to turn is looked for."""
ALONGSIDE_M = 1.0
"""With no such room, as along a wall, the axis is joined on a curve about this far out."""
SHIFTS = np.mgrid[-1:1.01:0.2, -1:1.01:0.2].reshape(2, -1).T
"""Where the goal may be moved to, in shares of the distance allowed."""
SHIFTS = SHIFTS[np.hypot(*SHIFTS.T) <= 1.001]
ROOM_PER_SHIFT = 3.0
"""The goal is moved by up to this many centimetres for each that it lacks of the room wanted."""


class Berth(NamedTuple):
    pose: Pose
    """In `map`."""
    open_pose: Pose
    """The nearest pose behind it on its axis at which nothing hangs over the chair."""
    entries_m: tuple[float, float]
    """As in `Target`, from `open_pose`."""


def find_berth(context: MissionContext, goal: Pose, within_m: float) -> Berth | None:
    """The pose `within_m` of `goal` that has room for the chair; None if there is none."""
    chair, overhangs = context.settings.chair, context.overhangs
    points = _around(goal, context.points, float(AXIS_M[-1]) + 2 * chair.reach_m)
    head_on = points
    if len(overhangs):
        low = context.points[: -len(overhangs)]
        head_on = np.vstack((low, met_head_on(chair, goal, overhangs)))
    needed_m = context.margin_m + EXTRA_MARGINS_M[-1]
    wanted_m = needed_m + max(EXTRA_MARGINS_M[0], within_m / 2)
    poses = _poses(goal, within_m * SHIFTS)
    head_on = _around(goal, head_on, chair.reach_m + within_m + wanted_m)
    room_m = clearances(head_on, context.outline, poses)
    if room_m.max() < needed_m:
        return None
    cost = within_m * np.hypot(*SHIFTS.T) + ROOM_PER_SHIFT * (wanted_m - room_m).clip(0)
    pose = open_pose = Pose(*poses[np.where(room_m < needed_m, np.inf, cost).argmin()].tolist())
    if len(overhangs):
        behind = _along(pose, -1)
        over = np.ascontiguousarray(overhangs[:, :2])
        is_open = clearances(over, context.outline, behind) >= needed_m + 2 * EXTRA_MARGINS_M[0]
        open_pose = Pose(*behind[is_open.argmax()].tolist())
    points = np.vstack((points, context.saved_points))
    behind_m, ahead_m = (_entry_m(context, points, open_pose, side) for side in (-1, 1))
    # Where the chair cannot turn on one side, but can on the other, only that one is any use.
    if behind_m is None or ahead_m is None:
        only_m = ahead_m if behind_m is None else behind_m
        behind_m = ahead_m = only_m or 0.0
    return Berth(pose, open_pose, (behind_m, ahead_m))


def _entry_m(context: MissionContext, points: Floats, pose: Pose, side: int) -> float | None:
    """Where to join the axis on one `side` of `pose`; None if that side is a dead end."""
    axis, needed_m = _along(pose, side), context.margin_m + EXTRA_MARGINS_M[0]
    room_m = clearances(points, context.outline, axis)
    clear = np.logical_and.accumulate(room_m >= min(needed_m, room_m[0]) - EXTRA_MARGINS_M[0])
    to_axle_m = clearances(points, (0.0, 0.0, 0.0), axis)
    turning = clear & (to_axle_m >= context.settings.chair.reach_m + needed_m)
    if turning.any():
        return side * float(AXIS_M[turning.argmax()])
    return side * ALONGSIDE_M if AXIS_M[clear].max() >= ALONGSIDE_M else None


def _around(pose: Pose, points: Floats, within_m: float) -> Floats:
    near: Floats = points[np.hypot(*(points - pose[:2]).T) < within_m]
    return near


def _along(pose: Pose, side: int) -> Floats:
    return _poses(pose, np.outer(AXIS_M, (side, 0.0)))


def _poses(pose: Pose, offsets: Floats) -> Floats:
    return np.column_stack((pose.transform(offsets), np.full(len(offsets), pose.yaw)))
