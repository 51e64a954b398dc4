"""Keep-out zones as obstacles, so that the planners and the gate avoid them as they do walls."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import NO_POINTS, Pose
from wheelchair_common.settings.chair import Chair
from wheelchair_common.topics.home import Home
from wheelchair_common.topics.navigation import OCCUPIED, Grid
from wheelchair_common.topics.people import Surroundings

MARGIN_M = 0.1
"""A zone is grown by this, for the error in the chair's position."""
SPACING_M = 0.02


class KeepOut:
    def __init__(self, chair: Chair) -> None:
        self._chair = chair
        self._border: Floats = NO_POINTS

    def on_home(self, home: Home) -> None:
        zones = [shapely.Polygon(zone.corners).buffer(MARGIN_M) for zone in home.keep_out]
        border = shapely.union_all(zones).boundary if zones else None
        self._border = shapely.get_coordinates(shapely.segmentize(border, SPACING_M))

    def add_to(self, known: Surroundings, poses: Sequence[Pose]) -> Surroundings:
        """`known` with the zones among its points. `poses` are where the chair may be on the saved
        map: one if that is known, and otherwise a few or none."""
        points = [known.points]
        for pose in poses if len(self._border) else ():
            near = np.hypot(*(self._border - pose[:2]).T) < self._chair.sight_m
            points.append(known.pose.compose(pose.inverse()).transform(self._border[near]))
        return replace(known, points=np.vstack(points))

    def mark(self, grid: Grid) -> Grid:
        """`grid`, which is in the saved map's frame, with the zones' borders occupied."""
        if not len(self._border):
            return grid
        cells = grid.cells.copy()
        index = np.floor(grid.origin.inverse().transform(self._border) / grid.resolution)
        inside = ((index >= 0) & (index < cells.shape[::-1])).all(axis=1)
        cells[*index[inside].astype(int).T[::-1]] = OCCUPIED
        return replace(grid, cells=cells)
