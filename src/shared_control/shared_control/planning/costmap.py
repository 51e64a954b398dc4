"""The costmap: the chair's clearance in each cell of the map, and the cost of driving there.

The chair is taken as a disc as wide as itself. A cell is (row, column), with rows along y.
"""

import copy
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numba import njit
from numpy.typing import NDArray

from shared_control.planning.dstar_lite import BLOCKED, Cell, Weights
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import NO_POINTS, Pose
from wheelchair_common.topics.navigation import SAVED_FREE, SAVED_OCCUPIED, UNKNOWN, Grid

CELL_M = 0.1
AMPLE_CLEARANCE_M = 0.5
"""Clearance beyond this does not lower the cost."""
TIGHT_CLEARANCE_M = 0.07
"""Below this clearance the cost rises steeply."""
OPEN_WEIGHT = 4
"""The weight of a cell on open floor. Weights are integers, so this sets their resolution."""
UNKNOWN_WEIGHT = 4 * OPEN_WEIGHT
"""Where there is a saved map, what it does not show is more often a wall than a short cut."""
OCCUPIED_FROM = 65
"""In per cent: the usual `occupied_thresh` of map_server."""

ClearanceGrid = NDArray[np.float32]
"""The disc's clearance in metres, up to AMPLE_CLEARANCE_M; negative where it does not fit."""


@dataclass(frozen=True)
class GridRegion:
    """A block of the endless grid of CELL_M cells that has a corner at the origin of `map`."""

    top: int
    left: int
    rows: int
    columns: int

    @classmethod
    def around(cls, positions: Floats, margin_m: float) -> Self:
        """The region that covers `positions`, (N, 2) in `map`, and `margin_m` on every side."""
        left, top = np.floor((positions.min(axis=0) - margin_m) / CELL_M).astype(int).tolist()
        right, bottom = np.floor((positions.max(axis=0) + margin_m) / CELL_M).astype(int).tolist()
        return cls(top, left, bottom - top + 1, right - left + 1)

    def cell(self, x: float, y: float) -> Cell:
        """The cell that holds a point in `map`. It may lie outside the region."""
        return math.floor(y / CELL_M) - self.top, math.floor(x / CELL_M) - self.left

    def centres(self, cells: NDArray[np.int64]) -> Floats:
        """The centres in `map` of `cells`. Both have shape (N, 2)."""
        return (cells[:, ::-1] + (self.left + 0.5, self.top + 0.5)) * CELL_M

    @property
    def corner(self) -> tuple[float, float]:
        """The least x and y of the region, in `map`."""
        return self.left * CELL_M, self.top * CELL_M

    def overlap(self, other: "GridRegion") -> "GridRegion":
        """The intersection, which may have no rows or no columns."""
        top, left = max(self.top, other.top), max(self.left, other.left)
        bottom = min(self.top + self.rows, other.top + other.rows)
        right = min(self.left + self.columns, other.left + other.columns)
        return GridRegion(top, left, max(bottom - top, 0), max(right - left, 0))

    def within(self, outer: "GridRegion") -> tuple[slice, slice]:
        """The slices that select this region from an array that covers `outer`."""
        top, left = self.top - outer.top, self.left - outer.left
        return slice(top, top + self.rows), slice(left, left + self.columns)


class Costmap:
    """Clearances from one occupancy grid, for a disc of radius `half_width_m`.

    Unknown space counts as free: the chair finds out by going there.
    """

    def __init__(self, grid: Grid, half_width_m: float) -> None:
        # A grid that came from ROS may be read-only, which a compiled loop takes for a new type.
        self._grid = replace(grid, cells=np.require(grid.cells, np.int8, ["C", "W"]))
        self._half_width_m = half_width_m
        self._obstacles: Floats | None = None
        self._to_grid = grid.origin.inverse()

    @property
    def obstacles(self) -> Floats:
        """The centres of the occupied cells, (N, 2) in `map`."""
        if self._obstacles is None:
            self._obstacles = self._centres(self._grid.cells >= OCCUPIED_FROM)
        return self._obstacles

    @cached_property
    def saved_obstacles(self) -> Floats:
        """Those that only the saved map shows, since no sensor has covered them yet."""
        return self._centres(self._grid.cells == SAVED_OCCUPIED)

    @cached_property
    def sensed_obstacles(self) -> Floats:
        """Those that a sensor has shown in this run."""
        cells = self._grid.cells
        return self._centres((cells >= OCCUPIED_FROM) & (cells != SAVED_OCCUPIED))

    @cached_property
    def has_saved_floor(self) -> bool:
        return bool((self._grid.cells == SAVED_FREE).any())

    def with_obstacles(self, obstacles: Floats) -> Self:
        """The same map for a planner that believes in other `obstacles`."""
        changed = copy.copy(self)
        changed._obstacles, changed.saved_obstacles = obstacles, NO_POINTS
        return changed

    def _centres(self, chosen: NDArray[np.bool_]) -> Floats:
        rows, columns = np.divmod(np.flatnonzero(chosen), max(chosen.shape[1], 1))
        centres = (np.column_stack((columns, rows)) + 0.5) * self._grid.resolution
        return self._grid.origin.transform(centres)

    def weights(self, region: GridRegion, clearance: ClearanceGrid) -> Weights:
        """D* Lite's weight for each cell of `region`, whose `clearance` is given."""
        weights = cell_weights(clearance)
        if self.has_saved_floor:
            corner = self._to_grid.compose(Pose(*region.corner))
            _weigh_unknown(weights, self._grid.cells, self._grid.resolution, *corner)
        return weights

    def seen(self, positions: Floats) -> NDArray[np.bool_]:
        """Whether each of `positions`, (N, 2) in `map`, has been observed. Shape (N,).

        Far beams leave gaps, so a position counts as seen if a cell beside it was.
        """
        return _seen(
            self._grid.cells, self._to_grid.transform(positions) / self._grid.resolution, 1
        )

    def unseen(self, positions: Floats, pose: Pose) -> Floats:
        """Those of `positions` that were never observed.

        They have shape (N, 2), in the `base_link` of a chair at `pose`.
        """
        cells = self._to_grid.compose(pose).transform(positions) / self._grid.resolution
        return positions[~_seen(self._grid.cells, cells, 0)]

    def clearance_grid(self, region: GridRegion) -> ClearanceGrid:
        """The clearance in each cell of `region`, shape (rows, columns)."""
        return _clearance_grid(
            self.obstacles, *region.corner, region.rows, region.columns, self._half_width_m
        )

    def clearance_grid_from(self, corner: Pose, rows: int, columns: int) -> ClearanceGrid:
        """The same on a rotated grid, which starts at `corner` and counts columns along its x."""
        points = corner.inverse().transform(self.obstacles)
        return _clearance_grid(points, 0.0, 0.0, rows, columns, self._half_width_m)


@njit(cache=True)
def _seen(cells: NDArray[np.int8], positions: Floats, span: int) -> NDArray[np.bool_]:
    seen = np.zeros(len(positions), np.bool_)
    for i in range(len(positions)):
        column, row = math.floor(positions[i, 0]), math.floor(positions[i, 1])
        for y in range(max(row - span, 0), min(row + span + 1, cells.shape[0])):
            for x in range(max(column - span, 0), min(column + span + 1, cells.shape[1])):
                seen[i] |= cells[y, x] not in (UNKNOWN, SAVED_FREE, SAVED_OCCUPIED)
    return seen


@njit(cache=True)
def _weigh_unknown(
    weights: Weights, cells: NDArray[np.int8], resolution: float, x0: float, y0: float, yaw: float
) -> None:
    """`weights` has its corner at the pose (x0, y0, yaw) in the frame of `cells`."""
    cos, sin = math.cos(yaw), math.sin(yaw)
    for row in range(weights.shape[0]):
        for column in range(weights.shape[1]):
            x, y = (column + 0.5) * CELL_M, (row + 0.5) * CELL_M
            i = math.floor((y0 + sin * x + cos * y) / resolution)
            j = math.floor((x0 + cos * x - sin * y) / resolution)
            known = 0 <= i < cells.shape[0] and 0 <= j < cells.shape[1] and cells[i, j] != UNKNOWN
            if not known and weights[row, column] != BLOCKED:
                weights[row, column] = max(weights[row, column], UNKNOWN_WEIGHT)


@njit(cache=True)
def _clearance_grid(
    points: Floats, x0: float, y0: float, rows: int, columns: int, half_width: float
) -> ClearanceGrid:
    # Each cell takes the best of four samples, or a door would close whenever its middle fell
    # between two cells' centres.
    step, far = CELL_M / 2, half_width + AMPLE_CLEARANCE_M
    span = math.ceil(far / step)
    squares = np.empty((2 * rows, 2 * columns), np.float32)
    squares[:] = far * far
    across = np.empty(2 * span + 1, np.float32)
    for i in range(len(points)):
        x, y = points[i, 0] - x0, points[i, 1] - y0
        column, row = math.floor(x / step), math.floor(y / step)
        first, count = max(column - span, 0), min(column + span + 1, 2 * columns)
        count -= first
        if count <= 0 or not -span <= row < 2 * rows + span:
            continue
        for k in range(count):
            across[k] = ((first + k + 0.5) * step - x) ** 2
        for at in range(max(row - span, 0), min(row + span + 1, 2 * rows)):
            down, line = np.float32(((at + 0.5) * step - y) ** 2), squares[at, first:]
            for k in range(count):
                line[k] = min(line[k], down + across[k])
    clearance = np.empty((rows, columns), np.float32)
    for row in range(rows):
        upper, lower = squares[2 * row], squares[2 * row + 1]
        for column in range(columns):
            k = 2 * column
            best = max(max(upper[k], upper[k + 1]), max(lower[k], lower[k + 1]))
            clearance[row, column] = math.sqrt(best) - half_width
    return clearance


@njit(cache=True)
def cost_factor(clearance: float) -> float:
    """The cost of a metre driven with `clearance` metres to spare, in metres of open floor."""
    near, squeezed = (
        max(1 - clearance / AMPLE_CLEARANCE_M, 0.0),
        max(1 - clearance / TIGHT_CLEARANCE_M, 0.0),
    )
    return 1 + 1.5 * near * near + 8 * squeezed


@njit(cache=True)
def cell_weights(clearance: ClearanceGrid) -> Weights:
    """D* Lite's weight for each cell: BLOCKED where the disc does not fit."""
    weights = np.empty(clearance.shape, np.uint8)
    for row in range(clearance.shape[0]):
        for column in range(clearance.shape[1]):
            spare = float(clearance[row, column])
            weights[row, column] = (
                BLOCKED if spare < 0 else int(OPEN_WEIGHT * cost_factor(spare) + 0.5)
            )
    return weights


@njit(cache=True)
def min_clearance_on_line(clearance: ClearanceGrid, start: Cell, end: Cell) -> float:
    """The least clearance on the straight line between two cells, the start excepted."""
    down, across = end[0] - start[0], end[1] - start[1]
    steps, least = max(abs(down), abs(across)), AMPLE_CLEARANCE_M
    for step in range(1, steps + 1):
        row, column = start[0] + down * step / steps, start[1] + across * step / steps
        least = min(least, clearance[int(row + 0.5), int(column + 0.5)])
    return least


def nearest_open(weights: Weights, cell: Cell, within_m: float) -> Cell | None:
    """The unblocked cell nearest `cell`, which may be itself; None if none is `within_m`."""
    if weights[cell] != BLOCKED:
        return cell
    span = round(within_m / CELL_M)
    top, left = max(cell[0] - span, 0), max(cell[1] - span, 0)
    rows, columns = np.nonzero(weights[top : cell[0] + span + 1, left : cell[1] + span + 1])
    distances = np.hypot(rows + top - cell[0], columns + left - cell[1])
    if not len(distances) or distances.min() > span:
        return None
    best = distances.argmin()
    return int(rows[best]) + top, int(columns[best]) + left
