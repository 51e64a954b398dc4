"""The floor that a sensor has cleared or the chair has stood on, and the frontier where it ends.

The gate keeps the chair inside the frontier. Obstacles are the other grids' business: this one
only tells floor that has been looked at from floor that has not.

A laser clears floor for good. Sonars clear it only for the moment, as `sonar_ring` explains.
"""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from shared_control.footprint import signed_distance
from shared_control.mapping.laser_grid import DETAIL_M
from shared_control.mapping.placed_scan import BeamFan, PlacedScan
from shared_control.mapping.rolling_window import RollingWindow
from shared_control.mapping.sonar_grid import Cone
from shared_control.mapping.sonar_ring import REACH_M, SonarRing, X, Y, is_heard_clear
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Outline, Pose

CELL_M = 0.025
SIZE = 1024
MASK = SIZE - 1
UNKNOWN, HIDDEN, CLEARED = range(3)
"""HIDDEN floor lay behind something when a laser faced it. That is where the rest of an obstacle
is, which sonars are too coarse to tell, so only a laser clears it."""
START_SLACK_M = 0.015
"""The chair is taken to start this far from everything. With none, it could never steer."""
UNDER_M = 0.01
"""Floor counts as stood on from this far inside the outline, so that brushing gains no ground."""
BLOCK = 4
"""Beyond DETAIL_M, the frontier has one point for each square of this many cells a side."""

States = NDArray[np.uint8]


class CoverageGrid:
    """A rolling grid in `map`, for a chair with that `outline` that looks `sight_m` ahead."""

    def __init__(self, outline: Outline, sight_m: float) -> None:
        self._states: States = np.zeros((SIZE, SIZE), np.uint8)
        self._window = RollingWindow(CELL_M, self._states)
        self._outline, self._sight_m = outline, sight_m
        self._slack_m = START_SLACK_M
        self._sonars = SonarRing()

    def clear(self) -> None:
        """Start again, with no floor cleared."""
        self._window.clear()
        self._slack_m = START_SLACK_M

    def stand_at(self, pose: Pose) -> None:
        """Note that the chair is at `pose`, in `map`."""
        self._window.follow(pose.x, pose.y)
        _stand(self._states, self._outline, *pose, self._slack_m)
        self._slack_m = -UNDER_M

    def add_scan(self, placed: PlacedScan) -> None:
        ranges, step = placed.ranges, abs(placed.fan[3])
        if (len(ranges) + 0.5) * step > math.tau:  # all the way round, to the first beam again
            ranges = np.append(ranges, ranges[:1])
        _sweep(self._states, placed.fan, ranges, self._sight_m + 2 * CELL_M)

    def add_echo(self, name: str, cone: Cone, range_m: float) -> None:
        self._sonars.add(name, cone, range_m)

    def frontier(self, pose: Pose) -> Floats:
        """The cells within sight that are not cleared, but touch one that is. (N, 2) in `map`."""
        heard = _heard_cells(self._states, self._sonars.echoes())
        self._states.flat[heard] = CLEARED
        frontier = _frontier(self._states, pose.x, pose.y, self._sight_m)
        self._states.flat[heard] = UNKNOWN
        return frontier


@njit(cache=True, inline="always")
def _cell(metres: float) -> int:
    return math.floor(metres * (1 / CELL_M))


@njit(cache=True)
def _stand(states: States, outline: Outline, x: float, y: float, yaw: float, slack: float) -> None:
    cos, sin = math.cos(yaw), math.sin(yaw)
    reach = math.hypot(max(-outline[0], outline[1]), outline[2]) + CELL_M
    for row in range(_cell(y - reach), _cell(y + reach) + 1):
        for column in range(_cell(x - reach), _cell(x + reach) + 1):
            if states[row & MASK, column & MASK] != CLEARED:
                dx, dy = (column + 0.5) * CELL_M - x, (row + 0.5) * CELL_M - y
                if signed_distance(outline, cos * dx + sin * dy, cos * dy - sin * dx) < slack:
                    states[row & MASK, column & MASK] = CLEARED


@njit(cache=True)
def _sweep(states: States, fan: BeamFan, ranges: Floats, sight: float) -> None:
    """Clear the floor between each two beams, as far as the shorter. One lost beam is bridged."""
    x, y, first, step = fan
    stride = 0.7 * CELL_M
    rays = math.ceil(abs(step) * (len(ranges) - 1) * sight / stride)
    for ray in range(rays):
        beam = (ray + 0.5) / rays * (len(ranges) - 1)
        before, after = int(beam), int(beam) + 1
        left = ranges[before] or ranges[max(before - 1, 0)]
        right = ranges[after] or ranges[min(after + 1, len(ranges) - 1)]
        if not (left and right):
            continue
        cos, sin = math.cos(first + beam * step), math.sin(first + beam * step)
        # Rays crowd together near the laser, so there only each second, or fourth, is needed.
        start = 0.0 if ray % 4 == 0 else sight / 4 if ray % 2 == 0 else sight / 2
        clear = min(left, right)
        for k in range(int(start / stride), int(sight / stride)):
            away = k * stride
            r, c = _cell(y + away * sin) & MASK, _cell(x + away * cos) & MASK
            states[r, c] = max(states[r, c], CLEARED if away < clear else HIDDEN)


@njit(cache=True)
def _heard_cells(states: States, echoes: Floats) -> NDArray[np.int64]:
    """The flat indices of the UNKNOWN cells that the sonars clear."""
    if not len(echoes):
        return np.empty(0, np.int64)
    xs, ys, cells = echoes[:, X], echoes[:, Y], []
    for row in range(_cell(ys.min() - REACH_M), _cell(ys.max() + REACH_M) + 1):
        for column in range(_cell(xs.min() - REACH_M), _cell(xs.max() + REACH_M) + 1):
            x, y = (column + 0.5) * CELL_M, (row + 0.5) * CELL_M
            if states[row & MASK, column & MASK] == UNKNOWN and is_heard_clear(echoes, x, y):
                cells.append((row & MASK) * SIZE + (column & MASK))
    return np.array(cells, np.int64)


@njit(cache=True, inline="always")
def _on_frontier(states: States, row: int, column: int) -> bool:
    r, c = row & MASK, column & MASK
    if states[r, c] == CLEARED:
        return False
    rows = max(states[(r - 1) & MASK, c], states[(r + 1) & MASK, c])
    return bool(max(rows, states[r, (c - 1) & MASK], states[r, (c + 1) & MASK]) == CLEARED)


@njit(cache=True)
def _frontier(states: States, x: float, y: float, sight: float) -> Floats:
    blocks = (2 * sight / CELL_M / BLOCK + 2) ** 2
    points, count = np.empty((int(blocks + 4 * (DETAIL_M / CELL_M + BLOCK) ** 2), 2)), 0
    for top in range(_cell(y - sight) // BLOCK * BLOCK, _cell(y + sight) + 1, BLOCK):
        for left in range(_cell(x - sight) // BLOCK * BLOCK, _cell(x + sight) + 1, BLOCK):
            squared = ((left + BLOCK / 2) * CELL_M - x) ** 2 + ((top + BLOCK / 2) * CELL_M - y) ** 2
            if squared > sight * sight:
                continue
            nearest = math.inf
            for row in range(top, top + BLOCK):
                for column in range(left, left + BLOCK):
                    if not _on_frontier(states, row, column):
                        continue
                    at_x, at_y = (column + 0.5) * CELL_M, (row + 0.5) * CELL_M
                    away = (at_x - x) ** 2 + (at_y - y) ** 2
                    if squared < DETAIL_M**2:
                        points[count, 0], points[count, 1] = at_x, at_y
                        count += 1
                    elif away < nearest:
                        points[count, 0], points[count, 1], nearest = at_x, at_y, away
            count += nearest < math.inf
    return points[:count].copy()
