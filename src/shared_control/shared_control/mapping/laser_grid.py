"""The laser's occupancy grid, which also remembers where in each cell the obstacle is."""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from shared_control.mapping.placed_scan import BeamFan, BeamMask, PlacedScan, sees_through
from shared_control.mapping.rolling_window import RollingWindow
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose

CELL_M = 0.05
SIZE = 1024
"""Cells to a side. A power of two, so that `& MASK` wraps an index into the rolling window."""
MASK = SIZE - 1
REACH_M = 20.0
NO_RETURN_REACH_M = 10.0
"""A beam with no return may have met something dark, so it frees less."""
NO_RETURN_SPARES_M = 1.0
"""Nor does it erase an obstacle this near: many lasers give no return from what is too close."""

UNSEEN, EMPTY, SETTLED, CERTAIN = 0, -1, 4, 6
"""A cell's state. A positive one counts the scans that hit it."""
SEEN_THROUGH = 2
"""How many hits one scan that sees through a cell takes back."""

QUARTER_M = CELL_M / 2
QUARTER_MASK = 2 * SIZE - 1
DETAIL_M = 1.6
"""Within this distance of the chair, obstacles are reported by quarter cells."""
STRAY_SHARE = 0.2
UNDER_CHAIR_M = 0.04

States = NDArray[np.int8]
Quarters = NDArray[np.float32]
"""For each quarter of a cell: its returns' weight, and their mean offset in x and y."""


class LaserGrid:
    """A rolling occupancy grid in `map`, of SIZE by SIZE cells of CELL_M."""

    def __init__(self) -> None:
        self.states: States = np.zeros((SIZE, SIZE), np.int8)
        self.quarters: Quarters = np.zeros((2 * SIZE, 2 * SIZE, 3), np.float32)
        self.window = RollingWindow(CELL_M, self.states, self.quarters)
        self._visits = np.full((SIZE, SIZE), 0, np.uint8)  # written now, like the window's
        self._visit = 0

    def add(self, placed: PlacedScan, static: BeamMask, weight: float) -> None:
        """Clear the cells along every beam, and mark the returns that are `static`, shape (N,).

        `weight` is this scan's weight in the mean position of each cell's returns.
        """
        self._visit = self._visit % 255 + 1
        layers = self.states, self.quarters, self._visits, self._visit
        # Or those who walk past a waiting chair would leave a wall along the edge of its view.
        _mark(*layers, placed.ranges, placed.ends, static & ~placed.at_edge_of_view, weight)
        _trace(*layers, *placed)

    def forget(self, positions: Floats) -> None:
        """Erase returns, (N, 2) in `map`, that proved to be a person's. Settled cells stay."""
        _forget(self.states, self.quarters, positions)

    def vacate(self, placed: PlacedScan, position: tuple[float, float], radius_m: float) -> None:
        """Erase all that `placed` sees through round a `position` that someone has walked off from,
        even where its beams have no return."""
        _vacate(self.states, self.quarters, placed.fan, placed.ranges, *position, radius_m)

    def clear_under(self, pose: Pose, outline: tuple[float, float, float]) -> None:
        """Mark the cells under the chair at `pose` as free."""
        _clear_under(self.states, self.quarters, *pose, outline)

    def points(self, pose: Pose, reach_m: float) -> Floats:
        """The obstacles within `reach_m` of `pose`, (N, 2) in `map`.

        There is one point for each cell, and up to four near the chair.
        """
        return _points(self.states, self.quarters, pose.x, pose.y, reach_m)

    def obstacles_in(self, centres: Floats) -> Floats:
        """`centres`, (N, 2) in `map`, with each of an occupied cell moved to its returns."""
        return _obstacles_in(self.states, self.quarters, centres)


@njit(cache=True)
def cell_of(metres: float) -> int:
    """The index of the row or column that holds a coordinate in `map`."""
    return math.floor(metres * (1 / CELL_M))


@njit(cache=True)
def obstacle_in(quarters: Quarters, row: int, column: int) -> tuple[float, float]:
    """The mean position in `map` of an occupied cell's returns."""
    total, x, y = 1e-12, 0.0, 0.0
    for j in range(2):
        for i in range(2):
            r, c = 2 * (row & MASK) + j, 2 * (column & MASK) + i
            total += quarters[r, c, 0]
            x += quarters[r, c, 0] * (i * QUARTER_M + quarters[r, c, 1])
            y += quarters[r, c, 0] * (j * QUARTER_M + quarters[r, c, 2])
    return column * CELL_M + x / total, row * CELL_M + y / total


@njit(cache=True)
def _obstacles_in(states: States, quarters: Quarters, centres: Floats) -> Floats:
    positions = centres.copy()
    for i in range(len(centres)):
        row, column = cell_of(centres[i, 1]), cell_of(centres[i, 0])
        if states[row & MASK, column & MASK] > 0:
            positions[i, 0], positions[i, 1] = obstacle_in(quarters, row, column)
    return positions


@njit(cache=True)
def _empty(states: States, quarters: Quarters, row: int, column: int) -> None:
    r, c = row & MASK, column & MASK
    states[r, c] = EMPTY
    for j in range(2):
        for i in range(2):
            quarters[2 * r + j, 2 * c + i, 0] = 0


@njit(cache=True)
def _mark(
    states: States,
    quarters: Quarters,
    visits: NDArray[np.uint8],
    visit: int,
    ranges: Floats,
    ends: Floats,
    static: BeamMask,
    weight: float,
) -> None:
    for i in range(len(ends)):
        if not static[i] or ranges[i] > REACH_M:
            continue
        x, y = ends[i, 0], ends[i, 1]
        row, column = math.floor(y / QUARTER_M), math.floor(x / QUARTER_M)
        r, c = (row >> 1) & MASK, (column >> 1) & MASK
        if visits[r, c] != visit or states[r, c] <= 0:
            visits[r, c], states[r, c] = visit, min(max(states[r, c], 0) + 1, CERTAIN)
        r, c = row & QUARTER_MASK, column & QUARTER_MASK
        quarters[r, c, 0] += weight
        share = weight / quarters[r, c, 0]
        quarters[r, c, 1] += share * (x - column * QUARTER_M - quarters[r, c, 1])
        quarters[r, c, 2] += share * (y - row * QUARTER_M - quarters[r, c, 2])


@njit(cache=True)
def _trace(
    states: States,
    quarters: Quarters,
    visits: NDArray[np.uint8],
    visit: int,
    fan: BeamFan,
    ranges: Floats,
    ends: Floats,
    hit: BeamMask,
) -> None:
    one = 1 << 20  # positions are counted in this many parts of a cell
    # A beam's steps skip the cells whose corners it cuts, so each scan's steps fall elsewhere.
    phase = visit * 0.618 % 1
    for i in range(len(ranges)):
        if ranges[i] == 0:
            continue
        dx, dy = (ends[i, 0] - fan[0]) / ranges[i], (ends[i, 1] - fan[1]) / ranges[i]
        longer = max(abs(dx), abs(dy))
        length = min(ranges[i], REACH_M if hit[i] else NO_RETURN_REACH_M)
        step_x, step_y = int(dx / longer * one), int(dy / longer * one)
        x = int(fan[0] / CELL_M * one + phase * step_x)
        y = int(fan[1] / CELL_M * one + phase * step_y)
        for _ in range(int(length * longer / CELL_M - phase)):
            row, column = y >> 20, x >> 20
            x, y = x + step_x, y + step_y
            r, c = row & MASK, column & MASK
            if states[r, c] == EMPTY:
                continue
            if states[r, c] == UNSEEN:
                states[r, c] = EMPTY
            elif visits[r, c] != visit:
                at_x, at_y = obstacle_in(quarters, row, column)
                if not hit[i] and math.hypot(at_x - fan[0], at_y - fan[1]) < NO_RETURN_SPARES_M:
                    continue
                visits[r, c] = visit
                if sees_through(fan, ranges, at_x, at_y):
                    states[r, c] -= SEEN_THROUGH
                    if states[r, c] <= 0:
                        _empty(states, quarters, row, column)


@njit(cache=True)
def _forget(states: States, quarters: Quarters, positions: Floats) -> None:
    for i in range(len(positions)):
        row, column = cell_of(positions[i, 1]), cell_of(positions[i, 0])
        if 0 < states[row & MASK, column & MASK] < SETTLED:
            _empty(states, quarters, row, column)


@njit(cache=True)
def _vacate(
    states: States,
    quarters: Quarters,
    fan: BeamFan,
    ranges: Floats,
    x: float,
    y: float,
    radius: float,
) -> None:
    for row in range(cell_of(y - radius), cell_of(y + radius) + 1):
        for column in range(cell_of(x - radius), cell_of(x + radius) + 1):
            if states[row & MASK, column & MASK] > 0:
                at_x, at_y = obstacle_in(quarters, row, column)
                if math.hypot(at_x - x, at_y - y) < radius and sees_through(
                    fan, ranges, at_x, at_y
                ):
                    _empty(states, quarters, row, column)


@njit(cache=True)
def under_chair(ahead: float, left: float, outline: tuple[float, float, float]) -> bool:
    """Whether a point in `base_link` is well inside the outline; a wall close by is not."""
    return max(outline[0] - ahead, ahead - outline[1], abs(left) - outline[2]) < -UNDER_CHAIR_M


@njit(cache=True)
def _clear_under(
    states: States,
    quarters: Quarters,
    x: float,
    y: float,
    yaw: float,
    outline: tuple[float, float, float],
) -> None:
    cos, sin = math.cos(yaw), math.sin(yaw)
    reach = math.hypot(max(-outline[0], outline[1]), outline[2])
    for row in range(cell_of(y - reach), cell_of(y + reach) + 1):
        for column in range(cell_of(x - reach), cell_of(x + reach) + 1):
            state = states[row & MASK, column & MASK]
            if state == EMPTY:
                continue
            at_x, at_y = (column + 0.5) * CELL_M, (row + 0.5) * CELL_M
            if state > 0:
                at_x, at_y = obstacle_in(quarters, row, column)
            dx, dy = at_x - x, at_y - y
            if under_chair(cos * dx + sin * dy, cos * dy - sin * dx, outline):
                _empty(states, quarters, row, column)


@njit(cache=True)
def _points(states: States, quarters: Quarters, x: float, y: float, reach: float) -> Floats:
    points, count = np.empty((int(4 * (reach**2 + 3 * DETAIL_M**2) / CELL_M**2), 2)), 0
    for row in range(cell_of(y - reach), cell_of(y + reach) + 1):
        dy = (row + 0.5) * CELL_M - y
        half = math.sqrt(max(reach * reach - dy * dy, 0.0))
        for column in range(cell_of(x - half), cell_of(x + half) + 1):
            if states[row & MASK, column & MASK] <= 0:
                continue
            if dy * dy + ((column + 0.5) * CELL_M - x) ** 2 > DETAIL_M**2:
                points[count, 0], points[count, 1] = obstacle_in(quarters, row, column)
                count += 1
                continue
            for j in range(2 * row, 2 * row + 2):
                for i in range(2 * column, 2 * column + 2):
                    if _is_surface(quarters, j, i):
                        r, c = j & QUARTER_MASK, i & QUARTER_MASK
                        points[count, 0] = i * QUARTER_M + quarters[r, c, 1]
                        points[count, 1] = j * QUARTER_M + quarters[r, c, 2]
                        count += 1
    return points[:count].copy()


@njit(cache=True)
def _is_surface(quarters: Quarters, row: int, column: int) -> bool:
    """A few returns beside very many are range noise, which would narrow every door."""
    limit = quarters[row & QUARTER_MASK, column & QUARTER_MASK, 0] / STRAY_SHARE
    if limit == 0:
        return False
    for j in range(row - 1, row + 2):
        for i in range(column - 1, column + 2):
            if quarters[j & QUARTER_MASK, i & QUARTER_MASK, 0] > limit:
                return False
    return True
