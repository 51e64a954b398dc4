"""Finds the doorways, gaps, corners and corridor ends that can be seen from a pose on the map.

Each break in depth of a scan made on the map is the edge of something. The nearest obstacle across
from it makes a gap, as in the closest gap method of Mujahad et al. (2010).
"""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose
from wheelchair_common.settings.chair import Chair
from wheelchair_common.topics.navigation import Opening

SIGHT_M, BEAMS = 7.0, 720
FIELD_RAD = math.radians(100)
"""To either side."""
POINT_RADIUS_M = 0.08
"""Obstacle points are widened to close the holes that far beams leave in a wall."""
BREAK_M = 0.9
"""A step in depth with room for the chair behind it."""
POST_M = 0.3
"""An obstacle smaller than this, such as a table's leg, is driven round and is no landmark."""
SPARE_M, DOORWAY_M, GAP_M = 0.1, 1.5, 2.4
"""An opening is this much wider than the chair; a doorway and a gap are at most so wide."""
APART_M = 0.9
CORRIDOR_WIDTH_M, CORRIDOR_LENGTH_M, WALLED_SHARE = 3.2, 3.0, 0.6
CORRIDOR_SIGHT_M, STATION_M = 10.0, 0.5
CORRIDOR_BEARINGS = np.radians(np.arange(-100, 101, 2.5))
CORRIDOR_END, DOWN_THE_CORRIDOR = "Corridor end", "Down the corridor"


class Landmark(NamedTuple):
    kind: str
    pose: Pose
    """Its middle, with the heading that goes through it or along it."""
    width_m: float = 0.0
    """Of an opening."""


def find_landmarks(obstacles: Floats, origin: Pose, chair: Chair) -> list[Landmark]:
    """The most useful first. `obstacles`, shape (N, 2), `origin` and the result are in `map`."""
    points = origin.inverse().transform(obstacles)
    points = points[np.hypot(*points.T) < CORRIDOR_SIGHT_M]
    openings = sorted(
        _openings(points[np.hypot(*points.T) < SIGHT_M], chair.width_m),
        key=lambda each: (list(Opening).index(Opening(each.kind)), math.hypot(*each.pose[:2])),
    )
    kept: list[Landmark] = []
    for found in (*openings, *_corridors(points, chair)):
        in_field = abs(math.atan2(found.pose.y, found.pose.x)) <= FIELD_RAD
        if in_field and all(found.pose.distance(other.pose) > APART_M for other in kept):
            kept.append(found)
    kept.sort(key=lambda each: each.kind in set(Opening))
    return [each._replace(pose=origin.compose(each.pose)) for each in kept]


def _openings(points: Floats, width_m: float) -> Iterator[Landmark]:
    ranges_m, nearest = _scan(np.ascontiguousarray(points))
    places = points[:, 0] + 1j * points[:, 1]
    for side in (1, -1):  # the opening is to the left of the edge, and then to its right
        depths_m = np.roll(ranges_m, -side) - ranges_m
        for beam in np.flatnonzero((depths_m > BREAK_M) & (nearest >= 0)):
            edge = complex(places[nearest[beam]])
            sight = edge / abs(edge)
            # From the edge: away from the chair, and across towards the opening.
            offsets = (places - edge) / sight
            apart_m = np.abs(offsets)
            if apart_m[apart_m < 1.5 * POST_M].max() < POST_M:
                continue
            across = (side * offsets.imag > POINT_RADIUS_M) & (offsets.real > -0.7 * apart_m)
            across &= apart_m > 2 * POINT_RADIUS_M
            wide_m = float(apart_m[across].min(initial=math.inf))
            if wide_m > GAP_M:
                span, kind = sight * min(float(depths_m[beam]), 2 * BREAK_M), Opening.CORNER
            elif wide_m >= width_m + SPARE_M:
                span = complex(places[across][apart_m[across].argmin()]) - edge
                kind = Opening.DOORWAY if wide_m <= DOORWAY_M else Opening.GAP
            else:
                continue
            middle, through = edge + span / 2, -1j * side * span
            yield Landmark(kind, Pose(middle.real, middle.imag, cmath.phase(through)), abs(span))


@njit(cache=True)
def _scan(points: Floats) -> tuple[Floats, NDArray[np.int64]]:
    """For each beam from the origin: its range, and the index of the point that it meets, or -1."""
    ranges, nearest = np.full(BEAMS, SIGHT_M), np.full(BEAMS, -1)
    step = math.tau / BEAMS
    for i in range(len(points)):
        distance = math.hypot(points[i, 0], points[i, 1])
        middle = math.atan2(points[i, 1], points[i, 0]) / step
        half = math.atan2(POINT_RADIUS_M, distance) / step
        for beam in range(round(middle - half), round(middle + half) + 1):
            if distance < ranges[beam % BEAMS]:
                ranges[beam % BEAMS], nearest[beam % BEAMS] = distance, i
    return ranges, nearest


def _corridors(points: Floats, chair: Chair) -> Iterator[Landmark]:
    """The longest straight runs that have a wall on both sides for most of their length."""
    turned = (points[:, 0] + 1j * points[:, 1]) * np.exp(-1j * CORRIDOR_BEARINGS)[:, None]
    in_lane = (np.abs(turned.imag) < chair.width_m / 2) & (turned.real > 0)
    runs_m = np.where(in_lane, turned.real, CORRIDOR_SIGHT_M).min(axis=1, initial=CORRIDOR_SIGHT_M)
    while (run_m := float(runs_m.max())) >= CORRIDOR_LENGTH_M:
        longest = np.flatnonzero(runs_m >= run_m - STATION_M / 2)
        longest = longest[np.abs(CORRIDOR_BEARINGS[longest] - CORRIDOR_BEARINGS[longest[0]]) < 0.5]
        index = int(longest[len(longest) // 2])
        bearing = float(CORRIDOR_BEARINGS[index])
        runs_m[np.abs(CORRIDOR_BEARINGS - bearing) < math.pi / 4] = 0
        if _is_walled(turned[index], run_m):
            kind = CORRIDOR_END if run_m < CORRIDOR_SIGHT_M else DOWN_THE_CORRIDOR
            yield Landmark(kind, Pose(yaw=bearing).compose(Pose(run_m - chair.reach_m - POST_M)))


def _is_walled(places: NDArray[np.complex128], length_m: float) -> bool:
    """`places` are obstacles, with the run along their real axis."""
    stations = int(length_m / STATION_M)
    station = np.floor(places.real / STATION_M).astype(int)
    widths_m = np.zeros(stations)
    for side in (1, -1):
        beside = (side * places.imag > 0) & (station >= 0) & (station < stations)
        wall_m = np.full(stations, math.inf)
        np.minimum.at(wall_m, station[beside], np.abs(places.imag[beside]))
        widths_m += wall_m
    return bool((widths_m < CORRIDOR_WIDTH_M).mean() >= WALLED_SHARE)
