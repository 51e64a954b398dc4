"""Keep-out zones as obstacles, so that the planners and the gate avoid them as they do walls.

A zone that overlaps the chair shrinks until it just clears the outline, and grows back as the chair
leaves. So the chair may make any move that goes no deeper.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from shared_control.home.zones import (
    MARGIN_M,
    footprint,
    inset_for_way_out,
    inset_to_clear,
    shrunk,
)
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import NO_POINTS, Pose
from wheelchair_common.settings import Settings
from wheelchair_common.topics.home import Home
from wheelchair_common.topics.navigation import OCCUPIED, UNKNOWN, Grid
from wheelchair_common.topics.people import Surroundings

SPACING_M = 0.02
STEERING_ROOM_M = 0.04
"""Beyond the gate's margin: the tail swings out this far as the chair steers away from a zone."""
JUMP_M = 0.15
"""A chair whose outline is this far from where its wheels took it has been placed anew."""
BEYOND_GRID_M = 5.0
"""A grid is widened by up to this, so that the planner knows a zone before the sensors reach it."""


class _Standing(NamedTuple):
    """One pose that the chair may have, and how far each zone has shrunk for it."""

    pose: Pose
    insets_m: dict[BaseGeometry, float]


class KeepOut:
    def __init__(self, settings: Settings) -> None:
        self._chair, self._gap_m = settings.chair, settings.safety.margin_m + STEERING_ROOM_M
        self._zones: list[BaseGeometry] = []
        self._standings: list[_Standing] = []
        self._odometry = Pose()
        self._ways_out_m: dict[BaseGeometry, float] = {}

    def on_home(self, home: Home) -> None:
        self._zones = [shapely.Polygon(zone.corners).buffer(MARGIN_M) for zone in home.keep_out]

    def add_to(self, known: Surroundings, poses: Sequence[Pose]) -> Surroundings:
        """`known` with the zones among its points. `poses` are where the chair may be on the saved
        map: one if that is known, and otherwise a few or none."""
        odometry = known.correction.relative(known.pose)
        moved, self._odometry = self._odometry.relative(odometry), odometry
        self._standings = [self._standing(pose, moved) for pose in poses if self._zones]
        if not self._standings:
            return known
        points, sight_m = [known.points], self._chair.sight_m
        for standing in self._standings:
            # Such a guess is unlikely, and a few of them could forbid every move between them.
            if len(poses) > 1 and any(standing.insets_m.values()):
                continue
            centre = np.array(standing.pose[:2])
            border = self._border(standing.insets_m, centre - sight_m, centre + sight_m)
            points.append(known.pose.compose(standing.pose.inverse()).transform(border))
        return replace(known, points=np.vstack(points))

    def mark(self, grid: Grid) -> Grid:
        """`grid`, which is in the saved map's frame, with the zones' borders occupied."""
        if not self._zones:
            return grid
        pose, insets_m = self._standings[0] if len(self._standings) == 1 else (Pose(), {})
        self._ways_out_m = {
            zone: inset_for_way_out(zone, self._chair, pose, grid) for zone in insets_m
        }
        size, shape = grid.resolution, np.array(grid.cells.shape[::-1])
        corners = grid.origin.transform(size * shape * np.array([(0, 0), (1, 0), (0, 1), (1, 1)]))
        low, high = corners.min(axis=0) - BEYOND_GRID_M, corners.max(axis=0) + BEYOND_GRID_M
        border = grid.origin.inverse().transform(self._border(insets_m, low, high))
        index = np.floor(border / size).astype(int)
        before = -index.min(axis=0, initial=0)
        after = (index.max(axis=0, initial=-1) + 1 - shape).clip(0)
        cells = np.pad(grid.cells, np.column_stack((before, after))[::-1], constant_values=UNKNOWN)
        cells[*(index + before).T[::-1]] = OCCUPIED
        origin = grid.origin.compose(Pose(*(-size * before).tolist()))
        return replace(grid, origin=origin, cells=cells)

    def _standing(self, pose: Pose, moved: Pose) -> _Standing:
        """A zone gives way only when it or the pose is new, so that no push wears it down."""
        body, insets_m = footprint(self._chair, pose), {}
        earlier: dict[BaseGeometry, float] = {}
        for standing in self._standings:
            x, y, yaw = standing.pose.compose(moved).relative(pose)
            if np.hypot(x, y) + abs(yaw) * self._chair.reach_m < JUMP_M:
                earlier = standing.insets_m
        for zone in self._zones:
            inset_m = inset_to_clear(zone, body, self._gap_m)
            if inset_m and zone in earlier:
                inset_m = max(min(inset_m, earlier[zone]), inset_to_clear(zone, body, 0.0))
            insets_m[zone] = inset_m and max(inset_m, self._ways_out_m.get(zone, 0.0))
        return _Standing(pose, insets_m)

    def _border(self, insets_m: dict[BaseGeometry, float], low: Floats, high: Floats) -> Floats:
        """Points along the zones' borders between the corners `low` and `high`, shape (N, 2)."""
        borders = shapely.boundary([shrunk(zone, insets_m.get(zone, 0.0)) for zone in self._zones])
        near = shapely.intersection(borders, shapely.box(*low, *high))
        return np.vstack((NO_POINTS, shapely.get_coordinates(shapely.segmentize(near, SPACING_M))))
