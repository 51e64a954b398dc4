"""Aligns points to a saved map, and measures how well they fit it.

A `frame` is the mapper's own frame as the saved map sees it.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray
from scipy import ndimage

from shared_control.localisation.submap import FROM_X, FROM_Y, SPACING_M
from shared_control.mapping.features import (
    NORMAL_VARIANCE,
    NORMAL_X,
    NORMAL_Y,
    TANGENT_WEIGHT,
    X,
    Y,
)
from shared_control.mapping.laser_grid import CELL_M
from shared_control.mapping.scan_matcher import (
    MIN_MATCHES,
    accumulate,
    hold_unobserved,
    solve,
)
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose
from wheelchair_common.topics.navigation import FREE, OCCUPIED, Grid

MARGIN = 8
"""Cells of unknown that are added on every side."""
WALLED_SHARE = 0.3
"""A map draws its walls if more of its floor's edge than this is occupied."""
WIDE_M, NARROW_M = 0.3, 0.04
"""The robust kernel's scale, which shrinks from the first to the second as ICP converges."""
MAX_ITERATIONS = 12
MAX_FURNITURE_M2, FURNITURE_WEIGHT = 4.0, 0.1
"""What stands free and is no larger may have been nudged, so walls count for more in alignment."""
DAMPING = 0.3
INSET_POINTS, FIXED = 5.0, 1e9
"""The last value of `MapMatcher._inset_m` counts as this many points."""
CORNER_WEIGHT = 0.2
"""A corner has no normal of its own, so it is matched along its beam."""
NEAR_M, NEAR_SHARE = 0.08, 0.008
"""A point matches a surface with this standard deviation: a floor, and a share of its range."""
CLEAR_M = 0.15
"""A beam must end this far beyond a wall to count as having passed through it."""
HASH_SIDE = 128
THROUGH_COST, BLOCKED_COST = 2.0, 0.15
"""Furniture may appear anywhere, and costs nothing. An obstacle that is not there costs by its
size, and hardly by the beams through it: one moved chair near the laser may stand in most."""

Bytes = NDArray[np.uint8]


class Fit(NamedTuple):
    """How points lie on the map. Each point stands for about SPACING_M of surface."""

    points: int
    matched: float
    """The points on a surface of the map."""
    unmapped: float
    """The points where the map knows nothing, and has nothing in the way."""
    blocked: float
    """The points whose beams passed through an obstacle of the map."""
    seen_through: float
    """The squares of SPACING_M in which those beams met it."""

    @property
    def mapped(self) -> float:
        """The points that the map should explain."""
        return self.points - self.unmapped

    @property
    def score(self) -> float:
        return self.matched - THROUGH_COST * self.seen_through - BLOCKED_COST * self.blocked


class Hypothesis(NamedTuple):
    frame: Pose
    fit: Fit


class MapMatcher:
    """In a map that draws no walls, every edge of the floor is a surface. In others, an edge with
    no wall is just where mapping ended. Only occupied cells stop a beam."""

    def __init__(self, saved: Grid) -> None:
        """`saved` is from `saved_map.normalised`."""
        self.origin = saved.origin.compose(Pose(-MARGIN * CELL_M, -MARGIN * CELL_M))
        free, occupied = (np.pad(saved.cells == each, MARGIN) for each in (FREE, OCCUPIED))
        self.floor, surfaces = _without_slivers(free, occupied), occupied
        edges = _edges(self.floor)
        walled = int(np.count_nonzero(edges & occupied))
        if walled < WALLED_SHARE * np.count_nonzero(edges):
            self.floor, surfaces = free, occupied | _edges(free)
        self.to_surface_cm = _distances_cm(surfaces)
        self.to_obstacle_cm = _distances_cm(occupied)
        self._off_floor = (~self.floor).astype(np.uint8)
        self._solid = (~self.floor & (self.to_surface_cm < 200 * CELL_M)).astype(np.uint8)
        self._furniture = _near_furniture(self.floor)
        thickness = int(np.count_nonzero(occupied)) / max(walled, 1)
        self._max_inset_m = CELL_M * min(max(thickness, 1.0), 2.0) / 2
        """The middle of the walls."""
        self._inset_m = CELL_M / 4
        """How far inside their cells the real surfaces lie: 0 in a drawing, and half a cell or more
        in a map made from scans. It is learnt, or facing one wall would shift the chair."""

    def align(self, points: Floats, frame: Pose, pivot: Pose) -> Pose:
        """The frame within about WIDE_M of `frame` at which `points` fit best. `pivot` is the
        chair, in the mapper's own frame."""
        return self._align(points, frame, pivot, WIDE_M, FURNITURE_WEIGHT, INSET_POINTS)[0]

    def follow(self, points: Floats, frame: Pose, pivot: Pose) -> Pose:
        """`align` from a frame that is nearly right. Only walls teach the inset, or it would
        explain away furniture that was nudged."""
        frame, inset_m = self._align(points, frame, pivot, WIDE_M / 2, 0.0, INSET_POINTS)
        self._inset_m += 0.5 * (inset_m - self._inset_m)
        return self._align(points, frame, pivot, NARROW_M, FURNITURE_WEIGHT, FIXED)[0]

    def _align(
        self,
        points: Floats,
        frame: Pose,
        pivot: Pose,
        scale_m: float,
        furniture_weight: float,
        inset_points: float,
    ) -> tuple[Pose, float]:
        at = Pose(float(pivot.x), float(pivot.y))
        x, y, yaw = self.origin.relative(frame).compose(at)
        furniture = self._furniture, furniture_weight
        inset = self._inset_m, inset_points, self._max_inset_m
        x, y, yaw, inset_m = _align(
            self._solid, *furniture, points, at.x, at.y, x, y, yaw, scale_m, *inset
        )
        return self.origin.compose(Pose(x, y, yaw)).compose(at.inverse()), inset_m

    def test(self, points: Floats, frame: Pose) -> Hypothesis:
        """How `points` fit at exactly that frame."""
        fields = self.to_surface_cm, self.to_obstacle_cm, self._off_floor
        counts = _fit(*fields, points, *self.origin.relative(frame))
        return Hypothesis(frame, Fit(len(points), *counts))


def _edges(floor: NDArray[np.bool_]) -> NDArray[np.bool_]:
    return np.asarray(ndimage.binary_dilation(floor) & ~floor)


def _without_slivers(free: NDArray[np.bool_], occupied: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Far from the laser, single beams leave stripes of free and unknown, which are no surfaces."""
    square = np.ones((3, 3), np.bool_)
    filled = ndimage.binary_closing(free, square) & ~occupied
    floor: NDArray[np.bool_] = ndimage.binary_opening(filled | occupied, square) & filled
    return floor


def _near_furniture(floor: NDArray[np.bool_]) -> Bytes:
    pieces, _ = ndimage.label(~floor, np.ones((3, 3)))
    is_small = np.bincount(pieces.ravel()) * CELL_M**2 <= MAX_FURNITURE_M2
    return np.asarray(ndimage.maximum_filter((is_small[pieces] & ~floor).astype(np.uint8), 5))


def _distances_cm(marked: NDArray[np.bool_]) -> Bytes:
    if not marked.any():
        return np.full(marked.shape, 255, np.uint8)
    centimetres = ndimage.distance_transform_edt(~marked) * (100 * CELL_M)
    return np.asarray(centimetres.clip(0, 255).round(), np.uint8)


@njit(cache=True, inline="always")
def _at(field: Bytes, x: float, y: float, outside: float) -> float:
    """The field at a place in metres, interpolated between its cells' centres."""
    u, v = x * (1 / CELL_M) - 0.5, y * (1 / CELL_M) - 0.5
    if not (0 <= u < field.shape[1] - 1 and 0 <= v < field.shape[0] - 1):
        return outside
    i, j = int(u), int(v)
    u, v = u - i, v - j
    low = (1 - u) * field[j, i] + u * field[j, i + 1]
    return float((1 - v) * low + v * ((1 - u) * field[j + 1, i] + u * field[j + 1, i + 1]))


@njit(cache=True)
def _to_face(solid: Bytes, x: float, y: float, nx: float, ny: float, reach_m: float) -> float:
    """How far along the normal the nearest surface lies that faces the same way; NaN if none."""
    step = 0.7 * CELL_M
    ahead = behind = _at(solid, x, y, 0.0)
    for k in range(int(reach_m / step) + 1):
        away = (k + 1) * step
        further = _at(solid, x + away * nx, y + away * ny, 0.0)
        if ahead >= 0.5 > further:
            return away - step * (0.5 - further) / (ahead - further)
        deeper = _at(solid, x - away * nx, y - away * ny, 0.0)
        if deeper >= 0.5 > behind:
            return step * (deeper - 0.5) / (deeper - behind) - away
        ahead, behind = further, deeper
    return math.nan


@njit(cache=True)
def _align(
    solid: Bytes,
    furniture: Bytes,
    furniture_weight: float,
    points: Floats,
    pivot_x: float,
    pivot_y: float,
    x: float,
    y: float,
    yaw: float,
    scale: float,
    inset_m: float,
    inset_points: float,
    max_inset_m: float,
) -> tuple[float, float, float, float]:
    """Point-to-line ICP with matches found along the normals (Chen and Medioni 1992).

    The pivot lies at (x, y) on the map, and the points are turned by `yaw`. Returns those three,
    and how far inside the surfaces the points lie, which is expected to be `inset_m`.
    """
    system, coupling, expected_m = np.empty((3, 4)), np.empty(3), inset_m
    for _ in range(MAX_ITERATIONS):
        system.fill(0.0)
        coupling.fill(0.0)
        cos, sin = math.cos(yaw), math.sin(yaw)
        matches, normal_variance = 0, 0.0
        weights, errors = inset_points, inset_points * (inset_m - expected_m)
        for i in range(len(points)):
            dx, dy = points[i, X] - pivot_x, points[i, Y] - pivot_y
            dx, dy = cos * dx - sin * dy, sin * dx + cos * dy
            nx = cos * points[i, NORMAL_X] - sin * points[i, NORMAL_Y]
            ny = sin * points[i, NORMAL_X] + cos * points[i, NORMAL_Y]
            error = inset_m - _to_face(solid, x + dx, y + dy, nx, ny, 1.5 * scale + CELL_M)
            if math.isnan(error):
                continue
            weight = (scale**2 / (scale**2 + error**2)) ** 2
            weight *= CORNER_WEIGHT if points[i, TANGENT_WEIGHT] else 1.0
            weight *= furniture_weight if _at(furniture, x + dx, y + dy, 0.0) else 1.0
            lever = dx * ny - dy * nx
            accumulate(system, nx, ny, lever, error, weight)
            for axis, slope in enumerate((nx, ny, lever)):
                coupling[axis] += weight * slope
            normal_variance += weight * points[i, NORMAL_VARIANCE]
            matches, weights, errors = matches + 1, weights + weight, errors + weight * error
        if matches < MIN_MATCHES:
            break
        hold_unobserved(system, normal_variance, 0.0, 0.0, 0.0)
        # The inset is a fourth unknown, which is eliminated from the equations first.
        accumulate(system, coupling[0], coupling[1], coupling[2], errors, -1 / weights)
        for axis in range(3):
            system[axis, axis] += DAMPING
        step_x, step_y, step_yaw = solve(system)
        x, y, yaw = x - step_x, y - step_y, yaw - step_yaw
        errors -= coupling[0] * step_x + coupling[1] * step_y + coupling[2] * step_yaw
        inset_m = min(max(inset_m - errors / weights, 0.0), max_inset_m)
        step = abs(step_x) + abs(step_y) + 4 * abs(step_yaw)
        if scale == NARROW_M and step < 0.002:
            break
        if step < scale / 2:
            scale = max(scale / 2, NARROW_M)
    return x, y, yaw, inset_m


@njit(cache=True)
def _first_obstacle(to_obstacle_cm: Bytes, x: float, y: float, to_x: float, to_y: float) -> int:
    """A hash of the square of SPACING_M where the line first meets an obstacle; -1 if it does not.

    Each step is as long as the distance to the nearest obstacle.
    """
    length = math.hypot(to_x - x, to_y - y) + 1e-9
    dx, dy, along = (to_x - x) / length, (to_y - y) / length, CLEAR_M
    while along < length - CLEAR_M:
        column, row = (x + along * dx) * (1 / CELL_M), (y + along * dy) * (1 / CELL_M)
        if not (0 <= row < to_obstacle_cm.shape[0] and 0 <= column < to_obstacle_cm.shape[1]):
            return -1
        clear_cm = to_obstacle_cm[int(row), int(column)]
        if clear_cm == 0:
            side = SPACING_M / CELL_M
            return int(row / side) % HASH_SIDE * HASH_SIDE + int(column / side) % HASH_SIDE
        along += max(0.01 * clear_cm - CELL_M, CELL_M / 2)
    return -1


@njit(cache=True)
def _fit(
    to_surface_cm: Bytes,
    to_obstacle_cm: Bytes,
    off_floor: Bytes,
    points: Floats,
    x0: float,
    y0: float,
    yaw: float,
) -> tuple[float, float, float, float]:
    cos, sin = math.cos(yaw), math.sin(yaw)
    matched = unmapped = blocked = 0.0
    seen_through = np.zeros(HASH_SIDE**2, np.bool_)
    for point in points:
        x, y = x0 + cos * point[X] - sin * point[Y], y0 + sin * point[X] + cos * point[Y]
        from_x = x0 + cos * point[FROM_X] - sin * point[FROM_Y]
        from_y = y0 + sin * point[FROM_X] + cos * point[FROM_Y]
        # A beam that grazes a wall is aimed a little in front of it, or it would meet that wall.
        front_x = x + CLEAR_M * (cos * point[NORMAL_X] - sin * point[NORMAL_Y])
        front_y = y + CLEAR_M * (sin * point[NORMAL_X] + cos * point[NORMAL_Y])
        square = _first_obstacle(to_obstacle_cm, from_x, from_y, front_x, front_y)
        away_m = max(0.01 * _at(to_surface_cm, x, y, 255.0) - CELL_M / 2, 0.0)
        sigma_m = NEAR_M + NEAR_SHARE * math.hypot(x - from_x, y - from_y)
        match = math.exp(-0.5 * (away_m / sigma_m) ** 2)
        matched += match
        if square >= 0 and _first_obstacle(to_obstacle_cm, from_x, from_y, x, y) >= 0:
            blocked, seen_through[square] = blocked + 1, True
        else:
            unmapped += (1 - match) * _at(off_floor, x, y, 1.0)
    return matched, unmapped, blocked, float(seen_through.sum())
