"""Correlative scan matching (Olson 2009) over a whole map, at every heading.

It is exhaustive on a coarse grid. Branch and bound would prune the runners-up, and they are wanted.
"""

import math
from collections.abc import Iterator

import numpy as np
from numba import njit
from numpy.typing import NDArray
from scipy.spatial import KDTree

from shared_control.localisation.map_matcher import MapMatcher
from shared_control.localisation.submap import FROM_X, FROM_Y
from shared_control.mapping.laser_grid import CELL_M
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose

BLOCK = 4
STEP_M = BLOCK * CELL_M
HEADINGS = 180
REACH_M = 12.0
"""At this range, half a step of heading moves a point by STEP_M."""
PAD = math.ceil(REACH_M / STEP_M) + 1
MAX_HITS, MAX_GAPS = 200, 80
"""How many points on surfaces are tried, and how many in the free space before them."""
GAP_M = 0.45
"""A point in free space is this far from every surface."""
FULL_MARKS = 16
PEAKS_PER_HEADING = 24
CHUNK = 4096

Scores = NDArray[np.int16]
Offsets = NDArray[np.int64]


class CorrelativeSearch:
    """The tables are flat, with PAD empty cells between rows, so that a shift is one offset."""

    def __init__(self, matcher: MapMatcher) -> None:
        middles = np.s_[BLOCK // 2 :: BLOCK, BLOCK // 2 :: BLOCK]
        to_surface_m = matcher.to_surface_cm[middles] / 100
        to_obstacle_m = matcher.to_obstacle_cm[middles] / 100
        self._corner = matcher.origin.compose(Pose(*[(BLOCK // 2 + 0.5) * CELL_M] * 2))
        self._width = to_surface_m.shape[1] + PAD
        self._hits = _table(FULL_MARKS * np.exp(-0.5 * (to_surface_m / STEP_M) ** 2))
        self._gaps = _table(-FULL_MARKS * np.exp(-0.5 * (2 * to_obstacle_m / STEP_M) ** 2))
        self._floor = _table(matcher.floor[middles])
        self._first = (PAD + 1) * self._width
        self._count = to_surface_m.shape[0] * self._width

    def sweep(self, points: Floats, chair: Pose, peaks: list[Floats]) -> Iterator[int]:
        """Append to `peaks` rows of a score and the x, y and yaw of `chair` on the map.

        `points` and `chair` are in the mapper's own frame. Yields the additions of each heading.
        """
        hits, gaps = (chair.inverse().transform(each) for each in (points[:, :2], _gaps(points)))
        hits, gaps = _some(hits, MAX_HITS), _some(gaps, MAX_GAPS)
        scores = np.empty(self._count, np.int16)
        for yaw in np.linspace(-math.pi, math.pi, HEADINGS, endpoint=False).tolist():
            scores.fill(0)
            for table, sample in ((self._hits, hits), (self._gaps, gaps)):
                shifts = np.rint(Pose(0, 0, yaw).transform(sample) / STEP_M).astype(np.int64)
                _correlate(table, self._first + shifts[:, 1] * self._width + shifts[:, 0], scores)
            best = _peaks(scores, self._floor[self._first :], self._width)
            rows, columns = np.divmod(best, self._width)
            x, y = self._corner.x + columns * STEP_M, self._corner.y + rows * STEP_M
            peaks.append(np.column_stack((scores[best], x, y, np.full(len(best), yaw))))
            yield self._count * (len(hits) + len(gaps))


def _table(values: NDArray[np.floating] | NDArray[np.bool_]) -> NDArray[np.int8]:
    return np.pad(np.rint(values).astype(np.int8), ((PAD + 1, PAD + 1), (0, PAD))).ravel()


def _some(points: Floats, most: int) -> Floats:
    near: Floats = points[np.hypot(*points.T) < REACH_M]
    return near.take(np.linspace(0, len(near) - 1, min(most, len(near))).astype(int), axis=0)


def _gaps(points: Floats) -> Floats:
    """Places that beams passed through, spread along them by the golden ratio."""
    lasers, ends = points[:, [FROM_X, FROM_Y]], points[:, :2]
    along = np.sqrt(np.arange(len(points)) * 0.618 % 1)[:, None]
    places = lasers + along * (ends - lasers)
    clear: Floats = places[KDTree(ends).query(places)[0] > GAP_M]
    return clear


@njit(cache=True)
def _correlate(table: NDArray[np.int8], offsets: Offsets, scores: Scores) -> None:
    for start in range(0, len(scores), CHUNK):  # so that the sums stay in the processor's cache
        sums = scores[start : start + CHUNK]
        for offset in offsets:
            shifted = table[start + offset : start + offset + len(sums)]
            for i in range(len(sums)):
                sums[i] += shifted[i]


@njit(cache=True)
def _peaks(scores: Scores, floor: NDArray[np.int8], width: int) -> Offsets:
    """The indices of the highest local maxima that are on the floor."""
    for i in range(len(scores)):
        scores[i] *= floor[i]
    best, lowest = np.zeros(PEAKS_PER_HEADING, np.int64), 0
    heights = np.zeros(PEAKS_PER_HEADING, np.int16)
    for i in range(width, len(scores) - width):
        height = scores[i]
        if height > heights[lowest] and height >= max(
            scores[i - 1], scores[i + 1], scores[i - width], scores[i + width]
        ):
            best[lowest], heights[lowest] = i, height
            lowest = int(heights.argmin())
    return best[heights > 0]
