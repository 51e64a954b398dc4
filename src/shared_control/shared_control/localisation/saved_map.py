"""A saved map as the chair uses it: cropped, axis-aligned, and in cells of the mapper's size."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from shared_control.mapping.laser_grid import CELL_M
from shared_control.mapping.resampling import cells_at, cropped, extent, obstacles, resampled
from wheelchair_common.errors import InputError
from wheelchair_common.map_server import read_grid
from wheelchair_common.settings.run import RunSettings
from wheelchair_common.topics.navigation import FREE, OCCUPIED, UNKNOWN, Grid

MAX_AREA_M2 = 10_000
"""Of the rectangle round all that is known. `/map` is then 4 MB, and is sent once a second."""
FREE_UP_TO, OCCUPIED_FROM = 25, 65
"""In per cent, for a grid that another node publishes: the thresholds of Nav2's map saver."""


def saved_map_of(run: RunSettings) -> Grid | None:
    """The map that a run was given, if any. Raises InputError if the chair cannot use it."""
    if run.map is None:
        return None
    if run.sensors == "sonar" and run.localiser == "builtin":
        raise InputError("finding the chair on a map needs the laser; leave out sensors:=sonar")
    return read_saved_map(run.map)


def read_saved_map(path: Path) -> Grid:
    """The map_server map at `path`. Raises InputError."""
    grid = read_grid(path)
    try:
        return normalised(grid)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def normalised(grid: Grid) -> Grid:
    """`grid` with each cell FREE, OCCUPIED or UNKNOWN. Raises InputError if it is too large."""
    table = np.full(256, UNKNOWN, np.int8)
    table[: FREE_UP_TO + 1], table[OCCUPIED_FROM : OCCUPIED + 1] = FREE, OCCUPIED
    cells = table[grid.cells.view(np.uint8)]
    if not (np.isfinite(grid.origin).all() and 0 < grid.resolution < np.inf):
        raise InputError("its origin or resolution is not a number")
    if not (cells == FREE).any():
        raise InputError("no cell is free")
    known = cropped(replace(grid, cells=cells), cells != UNKNOWN)
    length_m, width_m = np.array(extent(known, known.origin)[1]) * CELL_M
    if length_m * width_m > MAX_AREA_M2:
        raise InputError(
            f"it spans {width_m:.0f} by {length_m:.0f} m, more than the {MAX_AREA_M2:,} m² allowed"
        )
    aligned = resampled(known, known.origin)
    _restore_thin_obstacles(aligned, known)
    return aligned


def _restore_thin_obstacles(aligned: Grid, source: Grid) -> None:
    """Mark what fell between the new cells' centres. Marking every cell that an obstacle touches
    would narrow each door."""
    rows, columns = cells_at(aligned, obstacles(source))
    padded = np.pad(aligned.cells == OCCUPIED, 1)
    near = np.any([padded[rows + j, columns + i] for j in range(3) for i in range(3)], axis=0)
    aligned.cells[rows[~near], columns[~near]] = OCCUPIED
