"""Redraws an occupancy grid in another frame, on axis-aligned cells of the mapper's size."""

import math
from dataclasses import replace

import numpy as np
from numba import njit
from numpy.typing import NDArray

from shared_control.mapping.fusion import Cells
from shared_control.mapping.laser_grid import CELL_M
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose
from wheelchair_common.topics.navigation import OCCUPIED, UNKNOWN, Grid


def cropped(grid: Grid, keep: NDArray[np.bool_]) -> Grid:
    """The least part of `grid` that holds the cells that `keep` marks. There must be one."""
    rows, columns = np.flatnonzero(keep.any(axis=1)), np.flatnonzero(keep.any(axis=0))
    corner = Pose(float(columns[0] * grid.resolution), float(rows[0] * grid.resolution))
    cells = grid.cells[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    return replace(grid, origin=grid.origin.compose(corner), cells=np.ascontiguousarray(cells))


def extent(grid: Grid, lattice: Pose) -> tuple[Pose, tuple[int, int]]:
    """The origin and shape of the axis-aligned grid round `grid` that has a corner at `lattice`."""
    corners = np.array([[0, 0], [0, 1], [1, 0], [1, 1]]) * grid.cells.shape[::-1] * grid.resolution
    in_cells = ((grid.origin.transform(corners) - lattice[:2]) / CELL_M).round(6)
    low, high = np.floor(in_cells.min(axis=0)), np.ceil(in_cells.max(axis=0))
    columns, rows = (high - low).astype(int).tolist()
    return Pose(*(low * CELL_M + lattice[:2]).tolist()), (rows, columns)


def resampled(grid: Grid, lattice: Pose, outside: int = UNKNOWN) -> Grid:
    """`grid` on that `extent`. Each cell takes the value at its centre, so no wall grows."""
    origin, shape = extent(grid, lattice)
    cells = np.full(shape, outside, np.int8)
    _sample(grid.cells, *grid.origin.relative(origin), float(grid.resolution), cells)
    return Grid(grid.stamp, origin, CELL_M, cells)


def obstacles(grid: Grid) -> Floats:
    """The centres of the occupied cells, (N, 2), in the frame that `grid.origin` is given in."""
    rows, columns = np.divmod(np.flatnonzero(grid.cells == OCCUPIED), grid.cells.shape[1])
    return grid.origin.transform((np.column_stack((columns, rows)) + 0.5) * grid.resolution)


def cells_at(grid: Grid, points: Floats) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The rows and columns of `points`, (N, 2), which lie on the axis-aligned `grid`."""
    columns, rows = np.floor((points - grid.origin[:2]) / grid.resolution).astype(np.int64).T
    return rows.clip(0, grid.cells.shape[0] - 1), columns.clip(0, grid.cells.shape[1] - 1)


@njit(cache=True)
def _sample(source: Cells, x: float, y: float, yaw: float, resolution: float, cells: Cells) -> None:
    """(x, y, yaw) is the corner of `cells` as the corner of `source` sees it."""
    cos, sin = math.cos(yaw) * CELL_M / resolution, math.sin(yaw) * CELL_M / resolution
    for j in range(cells.shape[0]):
        for i in range(cells.shape[1]):
            column = x / resolution + cos * (i + 0.5) - sin * (j + 0.5)
            row = y / resolution + sin * (i + 0.5) + cos * (j + 0.5)
            if 0 <= row < source.shape[0] and 0 <= column < source.shape[1]:
                cells[j, i] = source[int(row), int(column)]
