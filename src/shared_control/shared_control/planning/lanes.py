"""Turns a direction into a goal: the free lane ahead, its side openings, or a point on a
bearing."""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from shared_control.planning.costmap import (
    CELL_M,
    OPEN_WEIGHT,
    ClearanceGrid,
    Costmap,
    GridRegion,
    cost_factor,
    nearest_open,
)
from shared_control.planning.dstar_lite import BLOCKED, DStarLite
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose
from wheelchair_common.settings.chair import Chair

BEHIND, AHEAD, BESIDE = 10, 45, 30
"""The cells of a lane's grid, from the chair."""
SWERVE = 8
"""How many cells a lane may bend to either side."""
PASSABLE_M = 0.04
"""The least clearance of a cell that counts as passable."""
MIN_SWERVE_GAIN = 15
"""A lane bends only if that takes it this many cells further than going straight."""
OPENING_DEPTH = 8
"""A side wall that falls back by this many cells has an opening."""
WIDEST_OPENING = 10
MOST_EXTRA_RAD = math.radians(22)
"""A chair that is less askew than this squares itself as it sets off."""
MIN_HEADWAY_M, DETOUR_FACTOR = 0.5, 1.25
"""A hint leads at least this far, by a way at most so many times longer than the straight line."""
WALL_HEADINGS = np.radians(np.arange(-22.0, 22.5))


class Lane:
    """The free strip ahead of `start`, a pose in `map`, which may bend round small obstacles.

    `length_m` is how far the chair can follow it and still have room to turn.
    """

    def __init__(self, costmap: Costmap, start: Pose, chair: Chair) -> None:
        self._costmap, self._start = costmap, start
        self._half_width = round(chair.width_m / 2 / CELL_M)
        corner = start.compose(Pose(-(BEHIND + 0.5) * CELL_M, -(BESIDE + 0.5) * CELL_M))
        self._clearance = costmap.clearance_grid_from(corner, 2 * BESIDE + 1, BEHIND + AHEAD).T
        ahead = np.ascontiguousarray(
            self._clearance[BEHIND:, BESIDE - SWERVE : BESIDE + SWERVE + 1]
        )
        offsets = _longest_path(ahead) - SWERVE
        straight = int(np.append(ahead[1:, SWERVE] < 0, True).argmax()) + 1
        # Sliding along a slanted wall for a little more ground is not what "forward" means.
        if len(offsets) < min(straight + MIN_SWERVE_GAIN, AHEAD):
            offsets = np.zeros(straight, np.int64)
        self._offsets = offsets
        # It ends where the chair still has room to turn.
        turning_m = chair.reach_m + 0.12 - chair.width_m / 2
        self.length_m = (len(offsets) - 1) * CELL_M - turning_m

    def position(self, ahead_m: float) -> Pose:
        """The lane's middle `ahead_m` from its start, in `map`, with the start's heading."""
        index = min(max(round(ahead_m / CELL_M), 0), len(self._offsets) - 1)
        return self._start.compose(Pose(max(ahead_m, 0.0), float(self._offsets[index]) * CELL_M))

    def opening_m(self, since_m: float) -> float | None:
        """How far ahead the middle of the first side opening lies that begins after `since_m`."""
        found = [self._opening(side, BEHIND + round(since_m / CELL_M)) for side in (1, -1)]
        return min(((row - BEHIND) * CELL_M for row in found if row is not None), default=None)

    def _opening(self, side: int, first: int) -> float | None:
        clearance = self._clearance[: BEHIND + len(self._offsets), BESIDE::side]
        beyond = np.column_stack((clearance < PASSABLE_M, np.ones(len(clearance), np.bool_)))
        # What lies in the lane itself is swerved round, and is no wall.
        beyond[:, :2] = False
        depths = beyond.argmax(axis=1).tolist()
        for row in range(max(first, 4), len(depths)):
            wall = depths[row - 4]
            if depths[row] < wall + OPENING_DEPTH or depths[row - 1] >= wall + OPENING_DEPTH:
                continue
            last = row
            while (
                last + 1 < min(len(depths), row + WIDEST_OPENING)
                and depths[last + 1] >= wall + OPENING_DEPTH
            ):
                last += 1
            middle = (row + last) / 2
            mouth = (middle - BEHIND) * CELL_M, side * (wall + self._half_width + 1) * CELL_M
            if (
                middle > BEHIND - 2
                and self._costmap.seen(self._start.transform(np.array([mouth])))[0]
            ):
                return middle
        return None


@njit(cache=True)
def _longest_path(clearance: ClearanceGrid) -> NDArray[np.int64]:
    """The column in each row of the cheapest way that gets furthest, never steeper than 45°."""
    rows, columns = clearance.shape
    costs, before = np.empty((rows, columns)), np.zeros((rows, columns), np.int64)
    costs[:] = math.inf
    costs[0, columns // 2] = 0.0
    last, best = 0, columns // 2
    for row in range(1, rows):
        least = math.inf
        for column in range(columns):
            if clearance[row, column] < (PASSABLE_M if row > 3 else -CELL_M):
                continue
            for source in range(max(column - 1, 0), min(column + 2, columns)):
                cost = costs[row - 1, source] + cost_factor(float(clearance[row, column]))
                cost += 0.6 * abs(source - column)
                if cost < costs[row, column]:
                    costs[row, column], before[row, column] = cost, source
            if costs[row, column] < least:
                least, last, best = costs[row, column], row, column
    way = np.empty(last + 1, np.int64)
    for row in range(last, -1, -1):
        way[row], best = best, before[row, best]
    return way


def wall_heading(points: Floats, turns: Floats = WALL_HEADINGS) -> float:
    """The one of `turns`, in radians, that squares the chair with the walls round it.

    `points` are obstacles in `base_link`, shape (N, 2). Returns 0 if they form no clear walls.
    """
    if len(points) < 20:
        return 0.0
    scores = np.zeros(len(turns))
    for i, heading in enumerate(turns.tolist()):
        bins = (Pose(100.0, 100.0, -heading).transform(points) / 0.05).astype(np.int64)
        scores[i] = sum(float((np.bincount(axis) ** 2).sum()) for axis in bins.T)
    return float(turns[scores.argmax()]) if scores.max() > 2 * np.median(scores) else 0.0


def squared_turn(points: Floats, angle: float) -> float:
    """The turn that squares the chair with the walls, and is the most that is not much over
    `angle`. Quarter turns alone would leave a chair that stands askew to a door askew for ever.

    `points` are obstacles in `base_link`, shape (N, 2). With no clear walls it is `angle` itself.
    """
    most = abs(angle) + MOST_EXTRA_RAD
    turns = math.copysign(1, angle) * np.arange(max(most - math.pi / 2, 0.0), most, math.radians(1))
    return wall_heading(points, turns) or angle


def goal_towards(costmap: Costmap, towards: Pose, distance_m: float, chair: Chair) -> Pose | None:
    """The reachable position that best matches going `distance_m` along the heading of `towards`.

    It has been seen, and the way there is nearly straight. Both poses are in `map`. Returns None
    if the chair can make no headway in that direction.
    """
    region = GridRegion.around(np.array([towards[:2]]), distance_m + 2.0)
    clearance = costmap.clearance_grid(region)
    weights = np.where(clearance >= PASSABLE_M / 2, OPEN_WEIGHT, BLOCKED).astype(np.uint8)
    if (start := nearest_open(weights, region.cell(towards.x, towards.y), 0.3)) is None:
        return None
    lengths = DStarLite(weights, start, OPEN_WEIGHT).flood() * CELL_M
    cells = np.argwhere(lengths < DETOUR_FACTOR * (distance_m + 1))
    positions = region.centres(cells)
    along, beside = towards.inverse().transform(positions).T
    # The chair's nose needs room too, with the heading that it arrives with.
    outward = cells - np.array(start)
    outward = outward / np.maximum(np.hypot(*outward.T), 1)[:, None]
    spare = clearance[*cells.T]
    for ahead_m in np.linspace(0, chair.front_m, 4)[1:].tolist():
        noses = cells + np.rint(outward * ahead_m / CELL_M).astype(int)
        noses = np.clip(noses, 0, np.subtract(clearance.shape, 1))
        spare = np.minimum(spare, clearance[*noses.T] + 0.1)
    detour = lengths[*cells.T] - np.hypot(along, beside)
    scores = distance_m - np.abs(along - distance_m) - 0.45 * np.abs(beside) - 0.15 * detour
    scores += 0.8 * np.minimum(spare, 0.3)
    scores[(spare < PASSABLE_M) | (along < MIN_HEADWAY_M) | (np.abs(beside) > along)] = -np.inf
    roundabout = lengths[*cells.T] > DETOUR_FACTOR * np.hypot(along, beside) + 2 * CELL_M
    scores[roundabout | ~costmap.seen(positions)] = -np.inf
    return Pose(*positions[scores.argmax()].tolist()) if scores.max() > -np.inf else None
