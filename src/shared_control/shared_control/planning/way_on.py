"""Where the floor leads on from a position: the heading to arrive with, and beyond an opening."""

import math

import numpy as np
from scipy import ndimage

from shared_control.planning.costmap import (
    CELL_M,
    OPEN_WEIGHT,
    ClearanceGrid,
    Costmap,
    GridRegion,
    min_clearance_on_line,
    nearest_open,
)
from shared_control.planning.dstar_lite import DStarLite
from shared_control.planning.lanes import PASSABLE_M
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose, wrap

TURNS = np.radians(np.arange(-100, 101, 10))
LOOK_M = np.arange(0.2, 2.55, CELL_M)
OPEN_AHEAD_M = 1.5
"""A heading with this much floor ahead is kept."""
NOSE_M = 0.6
"""With less, the footrests have no room."""
METRES_PER_RAD = 0.4
"""How much more floor ahead is worth turning by a radian."""
FORK_M = 0.4
"""Ways to the left and to the right that differ by less than this are the rider's to choose."""
BEYOND_M = 2.0
"""How far through an opening the chair goes: until it is clear, with room to turn."""
ROOMY_M = 0.25


def free_runs_m(
    clearance: ClearanceGrid, region: GridRegion, start: Pose, headings: Floats, along_m: Floats
) -> Floats:
    """How far a disc goes from `start` on each of `headings`, tried at the distances `along_m`."""
    points = complex(start.x, start.y) + np.exp(1j * headings)[:, None] * along_m
    rows = np.floor(points.imag / CELL_M).astype(int) - region.top
    columns = np.floor(points.real / CELL_M).astype(int) - region.left
    free = clearance[rows.clip(0, region.rows - 1), columns.clip(0, region.columns - 1)] >= 0
    runs: Floats = np.append(0.0, along_m)[np.logical_and.accumulate(free, axis=1).sum(axis=1)]
    return runs


def facing_way_on(clearance: ClearanceGrid, region: GridRegion, arrival: Pose) -> Pose:
    """`arrival`, turned if it faces a wall and the floor leads on to one side. At a fork it keeps
    its heading, unless the footrests would have no room."""
    turned, at_fork = _turned_to_way_on(clearance, region, arrival)
    return arrival if at_fork and _ahead_m(clearance, region, arrival) >= NOSE_M else turned


def _turned_to_way_on(
    clearance: ClearanceGrid, region: GridRegion, arrival: Pose
) -> tuple[Pose, bool]:
    """Also returns whether the other side is about as good."""
    runs_m = free_runs_m(clearance, region, arrival, arrival.yaw + TURNS, LOOK_M)
    if runs_m[len(TURNS) // 2] >= OPEN_AHEAD_M:
        return arrival, False
    worth_m = runs_m - METRES_PER_RAD * np.abs(TURNS)
    left_m, right_m = (worth_m[side * TURNS >= 0].max() for side in (1, -1))
    yaw = wrap(arrival.yaw + float(TURNS[worth_m.argmax()]))
    return arrival._replace(yaw=yaw), bool(abs(left_m - right_m) < FORK_M)


def beyond(costmap: Costmap, opening: Pose) -> Pose:
    """Where a chair should stop that has gone through `opening`, along its heading.

    That is straight on if the floor goes on that way. Otherwise it is round the bend, but short of
    any fork. It has been seen, so it may lie further on once the chair is nearer.
    """
    region = GridRegion.around(np.array([opening[:2]]), BEYOND_M + LOOK_M[-1] + CELL_M)
    clearance = costmap.clearance_grid(region)
    straight = opening.compose(Pose(BEYOND_M))
    start, end = region.cell(opening.x, opening.y), region.cell(straight.x, straight.y)
    centres = region.centres(np.argwhere(np.ones_like(clearance)))
    is_beyond = opening.inverse().transform(centres)[:, 0] > -2 * CELL_M
    through = (is_beyond & costmap.seen(centres)).reshape(clearance.shape)
    clear_line = min_clearance_on_line(clearance, start, end) >= 0 and clearance[end] >= ROOMY_M
    if clear_line and through[end] and _ahead_m(clearance, region, straight) >= OPEN_AHEAD_M:
        return straight
    weights = np.where(through & (clearance >= PASSABLE_M / 2), OPEN_WEIGHT, 0).astype(np.uint8)
    if (source := nearest_open(weights, start, 0.3)) is None:
        return opening
    lengths_m = DStarLite(weights, source, OPEN_WEIGHT).flood() * CELL_M
    for depth_m in np.arange(BEYOND_M, CELL_M, -2 * CELL_M).tolist():
        front = np.abs(lengths_m - depth_m) < CELL_M
        front &= clearance >= 0.8 * clearance[front].max(initial=0)
        if ndimage.label(ndimage.binary_dilation(front), np.ones((3, 3)))[1] == 1:  # no fork
            roomiest = region.centres(np.argwhere(front))
            x, y = roomiest[np.hypot(*(roomiest - roomiest.mean(axis=0)).T).argmin()].tolist()
            arrival = Pose(x, y, math.atan2(y - opening.y, x - opening.x))
            turned, at_fork = _turned_to_way_on(clearance, region, arrival)
            stop = arrival if at_fork else turned
            if _ahead_m(clearance, region, stop) >= NOSE_M:
                return stop
    return opening


def _ahead_m(clearance: ClearanceGrid, region: GridRegion, pose: Pose) -> float:
    return float(free_runs_m(clearance, region, pose, np.array([pose.yaw]), LOOK_M)[0])
