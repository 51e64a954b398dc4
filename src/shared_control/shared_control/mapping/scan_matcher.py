"""Scan matching: point-to-line ICP (Censi 2008) against the surfaces seen so far."""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from shared_control.mapping.features import (
    NORMAL_VARIANCE,
    NORMAL_X,
    NORMAL_Y,
    TANGENT_WEIGHT,
    X,
    Y,
)
from shared_control.mapping.rolling_window import RollingWindow
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose, wrap

CELL_M = 0.1
SIZE = 512
MASK = SIZE - 1
WEIGHT, SEEN_AT = 4, 5
"""A cell is a mean feature, placed from its corner, with these in its last two columns."""

MAX_WEIGHT = 50
MEMORY_M = 30.0
"""A surface last seen more than this much travel ago is no longer matched."""
GATE_M = 0.3
"""The greatest distance between a feature and its match."""
NEIGHBOURS = np.array(
    sorted(((j, i) for j in range(-3, 4) for i in range(-3, 4)), key=lambda cell: math.hypot(*cell))
)[:37]
CLOSEST_SQUARED = (np.maximum(np.hypot(*NEIGHBOURS.T) - 1.0, 0) * CELL_M) ** 2

WIDE_M, NARROW_M = 0.2, 0.05
"""The robust kernel's scale, which shrinks from the first to the second as ICP converges."""
MAX_ITERATIONS = 20
MATCH_SIGMA_M = 0.05
MIN_MATCHES = 8
RETRY_BELOW = 0.8
"""A fit below this fraction of the usual one is tried again from each of RETRY_TURNS (rad)."""
RETRY_TURNS = (0.06, -0.06, 0.15, -0.15, 0.3, -0.3)
MIN_INFORMATION = 0.3
MIN_NORMAL_COSINE = 0.3

Cells = NDArray[np.float32]
Triple = tuple[float, float, float]


class ScanMatcher:
    """Aligns scans to a rolling map of surface points and normals, which `add` builds."""

    def __init__(self) -> None:
        self._cells: Cells = np.zeros((SIZE, SIZE, 6), np.float32)
        self.window = RollingWindow(CELL_M, self._cells)
        self._travelled_m = 0.0
        self._last: Pose | None = None
        self._usual_fit = 0.0
        self.measured = False
        """Whether the last scan fixed the pose in every direction."""

    def align(self, features: Floats, guess: Pose, sigma_m: float, sigma_rad: float) -> Pose:
        """The chair's pose in `map` that best fits `features` to the map.

        `features` is from `features.extract`, on a scan placed at `guess`. `sigma_m` and
        `sigma_rad` are the guess's standard deviations. With too few matches the guess is returned.
        """
        since_m = self._travelled_m - MEMORY_M
        problem = self._cells, since_m, features, guess.x, guess.y, sigma_m, sigma_rad
        *shift, fit, self.measured = _align(*problem, 0.0)
        if fit < RETRY_BELOW * self._usual_fit:
            to_beat = 1.15 * fit + 0.03
            for turn in RETRY_TURNS:
                if abs(turn) < 4 * sigma_rad and (other := _align(*problem, turn))[3] > to_beat:
                    *shift, fit, self.measured = other
                    to_beat = fit
        self._usual_fit += 0.3 * (fit - self._usual_fit)
        return Pose(guess.x + shift[0], guess.y + shift[1], wrap(guess.yaw + shift[2]))

    def add(self, features: Floats, pose: Pose) -> None:
        """Merge `features`, shape (M, 6) in `map`, seen by the chair at `pose`, into the map."""
        self._travelled_m += pose.distance(self._last or pose)
        self._last = pose
        self.window.follow(pose.x, pose.y)
        _add(self._cells, self._travelled_m, features)


@njit(cache=True)
def _add(cells: Cells, travelled: float, features: Floats) -> None:
    for i in range(len(features)):
        x, y = features[i, X], features[i, Y]
        normal_x, normal_y = features[i, NORMAL_X], features[i, NORMAL_Y]
        row, column = math.floor(y / CELL_M), math.floor(x / CELL_M)
        r, c = row & MASK, column & MASK
        facing = normal_x * cells[r, c, NORMAL_X] + normal_y * cells[r, c, NORMAL_Y]
        if cells[r, c, SEEN_AT] < travelled - MEMORY_M or facing < -0.5:
            cells[r, c, WEIGHT] = 0
        weight = min(cells[r, c, WEIGHT] + 1, MAX_WEIGHT)
        for k, value in enumerate((x - column * CELL_M, y - row * CELL_M, normal_x, normal_y)):
            cells[r, c, k] += (value - cells[r, c, k]) / weight
        cells[r, c, WEIGHT], cells[r, c, SEEN_AT] = weight, travelled


@njit(cache=True)
def _nearest(
    cells: Cells, since: float, x: float, y: float, normal_x: float, normal_y: float
) -> Triple:
    """The offset from the nearest surface that faces the same way, and its weight; 0 if none."""
    row, column = math.floor(y * (1 / CELL_M)), math.floor(x * (1 / CELL_M))
    best, found = GATE_M**2, (0.0, 0.0, 0.0)
    for k in range(len(NEIGHBOURS)):
        if CLOSEST_SQUARED[k] > best:
            break
        j, i = row + NEIGHBOURS[k, 0], column + NEIGHBOURS[k, 1]
        r, c = j & MASK, i & MASK
        if cells[r, c, WEIGHT] == 0 or cells[r, c, SEEN_AT] < since:
            continue
        dx, dy = x - i * CELL_M - cells[r, c, X], y - j * CELL_M - cells[r, c, Y]
        facing = normal_x * cells[r, c, NORMAL_X] + normal_y * cells[r, c, NORMAL_Y]
        if dx * dx + dy * dy < best and facing > MIN_NORMAL_COSINE:
            best, found = dx * dx + dy * dy, (dx, dy, float(cells[r, c, WEIGHT]))
    return found


@njit(cache=True)
def _align(
    cells: Cells,
    since: float,
    features: Floats,
    x0: float,
    y0: float,
    sigma_m: float,
    sigma_rad: float,
    turn: float,
) -> tuple[float, float, float, float, bool]:
    """Gauss-Newton on a shift and a turn about (x0, y0); the share of features that fit; and
    whether they constrain every direction."""
    shift_x = shift_y = fit = 0.0
    scale = WIDE_M
    system = np.empty((3, 4))
    for _ in range(MAX_ITERATIONS):
        system.fill(0.0)
        cos, sin = math.cos(turn), math.sin(turn)
        fit = normal_variance = 0.0
        matches = 0
        for i in range(len(features)):
            x = cos * (features[i, X] - x0) - sin * (features[i, Y] - y0)
            y = sin * (features[i, X] - x0) + cos * (features[i, Y] - y0)
            nx = cos * features[i, NORMAL_X] - sin * features[i, NORMAL_Y]
            ny = sin * features[i, NORMAL_X] + cos * features[i, NORMAL_Y]
            dx, dy, seen = _nearest(cells, since, x0 + shift_x + x, y0 + shift_y + y, nx, ny)
            if seen == 0:
                continue
            across, along, tangent_weight = (
                nx * dx + ny * dy,
                nx * dy - ny * dx,
                features[i, TANGENT_WEIGHT],
            )
            # Geman and McClure's kernel; a surface seen once or twice may have been a passer-by.
            inlier = (scale**2 / (scale**2 + across**2 + tangent_weight * along**2)) ** 2
            weight = inlier * seen / (seen + 2)
            accumulate(system, nx, ny, x * ny - y * nx, across, weight)
            if tangent_weight:
                accumulate(system, -ny, nx, x * nx + y * ny, along, weight * tangent_weight)
            fit, normal_variance, matches = (
                fit + inlier,
                normal_variance + weight * features[i, NORMAL_VARIANCE],
                matches + 1,
            )
        if matches < MIN_MATCHES:
            return 0.0, 0.0, 0.0, 0.0, False
        held = hold_unobserved(system, normal_variance, shift_x, shift_y, sigma_m)
        accumulate(system, 1.0, 0.0, 0.0, shift_x, (MATCH_SIGMA_M / sigma_m) ** 2)
        accumulate(system, 0.0, 1.0, 0.0, shift_y, (MATCH_SIGMA_M / sigma_m) ** 2)
        accumulate(system, 0.0, 0.0, 1.0, turn, (MATCH_SIGMA_M / sigma_rad) ** 2)
        step_x, step_y, step_turn = solve(system)
        shift_x, shift_y, turn = shift_x - step_x, shift_y - step_y, turn - step_turn
        step = abs(step_x) + abs(step_y) + 4 * abs(step_turn)
        if scale == NARROW_M and step < 0.001:
            break
        if step < scale / 8:
            scale = max(scale / 2, NARROW_M)
    return shift_x, shift_y, turn, fit / len(features), not held


@njit(cache=True)
def accumulate(system: Floats, a: float, b: float, c: float, error: float, weight: float) -> None:
    """Add one measurement, with the gradient (a, b, c), to the normal equations."""
    row = a, b, c, error
    for j in range(3):
        for i in range(4):
            system[j, i] += weight * row[j] * row[i]


@njit(cache=True)
def hold_unobserved(
    system: Floats, normal_variance: float, shift_x: float, shift_y: float, sigma_m: float
) -> bool:
    """Keep to odometry in a direction that only the normals' noise constrains: along a corridor."""
    xx, xy, yy = system[0, 0], system[0, 1], system[1, 1]
    least = (xx + yy) / 2 - math.sqrt((xx - yy) ** 2 / 4 + xy * xy)
    if least < 2 * normal_variance + MIN_INFORMATION:
        angle = math.atan2(2 * xy, xx - yy) / 2
        x, y = -math.sin(angle), math.cos(angle)
        accumulate(system, x, y, 0.0, x * shift_x + y * shift_y, 1e4)
        return True
    return False


@njit(cache=True)
def solve(system: Floats) -> Triple:
    """Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting."""
    for pivot in range(3):
        for j in range(3):
            if j != pivot:
                factor = system[j, pivot] / system[pivot, pivot]
                for i in range(4):
                    system[j, i] -= factor * system[pivot, i]
    return system[0, 3] / system[0, 0], system[1, 3] / system[1, 1], system[2, 3] / system[2, 2]
