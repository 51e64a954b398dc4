"""Stitches the mapper's rolling windows into one map."""

import numpy as np
from numpy.typing import NDArray

from shared_control.mapping.laser_grid import CELL_M
from wheelchair_common.errors import InputError
from wheelchair_common.geometry import Pose
from wheelchair_common.map_server import MAX_CELLS
from wheelchair_common.topics.navigation import UNKNOWN, Grid

PASTE_EVERY_M = 3.0
"""Well within what the window keeps beyond the laser's reach."""


class MapStitcher:
    """An occupancy grid that grows to hold every grid pasted into it.

    All have cells of CELL_M, are axis-aligned, and line up with the first one's cells.
    """

    def __init__(self) -> None:
        self._cells = np.empty((0, 0), np.int8)
        self._origin = np.zeros(2)
        """The y and x of the corner."""

    def paste(self, grid: Grid, where: NDArray[np.bool_] | None = None) -> None:
        """Overwrite with the cells of `grid` that `where` marks, by default its known ones.

        Raises InputError beyond MAX_CELLS.
        """
        origin = np.array([grid.origin.y, grid.origin.x])
        if not self._cells.size:
            self._origin = origin
        corner = np.rint((origin - self._origin) / CELL_M).astype(int)
        before = np.maximum(-corner, 0)
        after = np.maximum(corner + grid.cells.shape - self._cells.shape, 0)
        if np.prod(before + self._cells.shape + after) > MAX_CELLS:
            raise InputError(f"the map would have more than the {MAX_CELLS:,} cells allowed")
        if before.any() or after.any():
            self._cells = np.pad(self._cells, np.c_[before, after], constant_values=UNKNOWN)
            self._origin = self._origin - before * CELL_M
        (top, left), (rows, columns) = corner + before, grid.cells.shape
        block = self._cells[top : top + rows, left : left + columns]
        np.copyto(block, grid.cells, where=grid.cells != UNKNOWN if where is None else where)

    def grid(self, stamp: float = 0.0) -> Grid:
        """All that was pasted. Its cells are the stitcher's own, which the next paste changes."""
        y, x = self._origin.tolist()
        return Grid(stamp, Pose(x, y), CELL_M, self._cells)


def stitched(*grids: Grid, stamp: float = 0.0) -> Grid:
    """A new grid, with the known cells of each of `grids` over those of the ones before."""
    stitcher = MapStitcher()
    for grid in grids:
        if grid.cells.size:
            stitcher.paste(grid)
    return stitcher.grid(stamp)
