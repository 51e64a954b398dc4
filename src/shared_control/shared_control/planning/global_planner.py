"""The global planner: the route to one goal, repaired by D* Lite as the map changes."""

from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.typing import NDArray

from shared_control.planning.costmap import (
    AMPLE_CLEARANCE_M,
    CELL_M,
    OPEN_WEIGHT,
    ClearanceGrid,
    Costmap,
    GridRegion,
    cell_weights,
    min_clearance_on_line,
    nearest_open,
)
from shared_control.planning.dstar_lite import BLOCKED, Cell, DStarLite, Weights
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose

EXPANSIONS_PER_CYCLE = 20_000
"""A longer search is spread over several cycles, so that none runs late."""
REFRESHED_M = 10.0
"""A new map is read this far around the chair. Changes beyond are picked up on the way."""
SIGHT_CELLS = 80
"""How far along the route `Route.last_visible` is looked for."""
CLOSED_CELLS = 2
"""`GlobalPlanner.close` blocks this many cells to each side."""
START_WITHIN_M = 0.5


@dataclass(frozen=True)
class Route:
    """A path of grid cells for the disc that stands for the chair."""

    positions: Floats
    """N x 2 in `map`, from the chair to the goal; empty when there is no way."""
    along_m: Floats
    """The distance along the route to each position, shape (N,)."""
    clearance_m: ClearanceGrid
    """The disc's clearance at each position, shape (N,)."""
    last_visible: int
    """The index of the farthest position to which a straight line is about as clear."""

    @property
    def poses(self) -> Floats:
        """The positions with the direction of travel into each, shape (N, 3)."""
        steps = np.diff(self.positions, axis=0, prepend=self.positions[:1])
        return np.column_stack((self.positions, np.arctan2(steps[:, 1], steps[:, 0])))

    def index(self, distance_m: float) -> int:
        """The index of the first position at least that far along, or else of the last."""
        return min(int(self.along_m.searchsorted(distance_m)), len(self.positions) - 1)


NO_ROUTE = Route(np.empty((0, 2)), np.empty(0), np.empty(0, np.float32), 0)


class GlobalPlanner:
    """Plans from the moving chair to one goal.

    Its grid is fixed for the mission, so it remembers walls that leave the travelling map.
    """

    def __init__(
        self, costmap: Costmap, pose: Pose, goal: Pose, tolerance_m: float, margin_m: float
    ) -> None:
        """The grid covers `pose` and `goal`, both in `map`, and `margin_m` round them.

        If the goal is blocked, the route ends at the nearest free cell within `tolerance_m`.
        """
        self._ends = np.array([pose[:2], goal[:2]])
        self.region = GridRegion.around(self._ends, margin_m)
        self._goal, self._tolerance_m = goal, tolerance_m
        self._costmap = costmap
        shape = self.region.rows, self.region.columns
        self._clearance = np.full(shape, AMPLE_CLEARANCE_M, np.float32)
        self._weights = np.full(shape, OPEN_WEIGHT, np.uint8)
        self._closed: list[tuple[float, float]] = []
        self._planner: DStarLite | None = None
        self._end: Cell | None = None
        self._found: tuple[Cell, Route] | None = None
        self._update_all()

    def widen(self, margin_m: float) -> None:
        """Enlarge the grid to that margin, keeping what is remembered."""
        before, self.region = self.region, GridRegion.around(self._ends, margin_m)
        clearance = np.full((self.region.rows, self.region.columns), AMPLE_CLEARANCE_M, np.float32)
        remembered, self._clearance, self._weights = (
            self._clearance,
            clearance,
            cell_weights(clearance),
        )
        self._planner = self._end = self._found = None
        self._update_all()
        clearance[before.within(self.region)] = remembered
        self._weights = self._costmap.weights(self.region, clearance)

    @property
    def goal_is_free(self) -> bool:
        """Whether the last `route` found a free cell at or near the goal."""
        return self._planner is not None

    def route(self, costmap: Costmap, pose: Pose) -> Route | None:
        """The route from `pose`: NO_ROUTE if there is none, None while the search goes on."""
        if costmap is not self._costmap:
            self._costmap = costmap
            self._update_region(GridRegion.around(np.array([pose[:2]]), REFRESHED_M))
        cell = row, column = self.region.cell(pose.x, pose.y)
        if self._found and self._found[0] == cell:
            return self._found[1]
        self._ensure_planner()
        inside = 0 <= row < self.region.rows and 0 <= column < self.region.columns
        start = nearest_open(self._weights, cell, START_WITHIN_M) if inside else None
        if start is None or self._planner is None:
            return NO_ROUTE
        if not self._planner.search(start, EXPANSIONS_PER_CYCLE):
            return None
        self._found = cell, self._to_route(self._planner.path())
        return self._found[1]

    def close(self, x: float, y: float) -> None:
        """Block the cells round a point in `map` that the disc would pass but the chair cannot."""
        self._closed.append((x, y))
        self._update_region(GridRegion.around(np.array([[x, y]]), (CLOSED_CELLS + 1) * CELL_M))

    def reopen(self) -> None:
        """Undo every `close`."""
        closed, self._closed = self._closed, []
        if closed:
            self._update_region(GridRegion.around(np.array(closed), AMPLE_CLEARANCE_M))

    def cost_to_go_m(self, x: float, y: float, region: GridRegion) -> Floats:
        """The weighted length in metres from each cell of `region` to (x, y), staying inside it.

        Shape (rows, columns); inf where there is no path. This is Hybrid A*'s heuristic.
        """
        weights = np.zeros((region.rows, region.columns), np.uint8)
        shared = region.overlap(self.region)
        weights[shared.within(region)] = self._weights[shared.within(self.region)]
        return lengths_to(x, y, weights, region)

    def _update_all(self) -> None:
        if self._costmap.has_saved_floor:
            self._update_region(self.region)
        elif len(self._costmap.obstacles):
            self._update_region(GridRegion.around(self._costmap.obstacles, 2 * AMPLE_CLEARANCE_M))

    def _update_region(self, region: GridRegion) -> None:
        region = region.overlap(self.region)
        if not (region.rows and region.columns):
            return
        block = region.within(self.region)
        self._clearance[block] = clearance = self._costmap.clearance_grid(region)
        self._weights[block] = self._costmap.weights(region, clearance)
        for position in self._closed:
            row, column = self.region.cell(*position)
            rows = slice(max(row - CLOSED_CELLS, 0), row + CLOSED_CELLS + 1)
            columns = slice(max(column - CLOSED_CELLS, 0), column + CLOSED_CELLS + 1)
            self._weights[rows, columns], self._clearance[rows, columns] = BLOCKED, -1
        if self._planner:
            self._planner.update((block[0].start, block[1].start), self._weights[block])
        self._found = None

    def _ensure_planner(self) -> None:
        """Search from the goal, or from the nearest place to it where there is room."""
        if self._end is None or self._weights[self._end] == BLOCKED:
            goal = self.region.cell(self._goal.x, self._goal.y)
            self._end = nearest_open(self._weights, goal, self._tolerance_m)
            self._planner = DStarLite(self._weights, self._end, OPEN_WEIGHT) if self._end else None

    def _to_route(self, cells: NDArray[np.int64]) -> Route:
        if not len(cells):
            return NO_ROUTE
        along_m, clearance_m, last_visible = _measure_path(self._clearance, cells)
        positions = self.region.centres(cells)
        if self._end == self.region.cell(self._goal.x, self._goal.y):
            positions[-1] = self._goal[:2]
        return Route(positions, along_m, clearance_m, last_visible)


def lengths_to(x: float, y: float, weights: Weights, region: GridRegion) -> Floats:
    """The weighted length in metres to (x, y) from each cell of `region`; inf without a path."""
    cell = row, column = region.cell(x, y)
    if not (0 <= row < region.rows and 0 <= column < region.columns):
        return np.full(weights.shape, np.inf)
    end = nearest_open(weights, cell, START_WITHIN_M) or cell
    return DStarLite(weights, end, OPEN_WEIGHT).flood() * CELL_M


@njit(cache=True)
def _measure_path(
    clearance: ClearanceGrid, cells: NDArray[np.int64]
) -> tuple[Floats, ClearanceGrid, int]:
    along, spare = np.zeros(len(cells)), np.empty(len(cells), np.float32)
    last_visible, narrowest = 0, AMPLE_CLEARANCE_M - CELL_M / 2
    start = cells[0, 0], cells[0, 1]
    for i in range(len(cells)):
        cell = cells[i, 0], cells[i, 1]
        spare[i] = clearance[cell]
        if i:
            diagonal = cell[0] != cells[i - 1, 0] and cell[1] != cells[i - 1, 1]
            along[i] = along[i - 1] + CELL_M * (2**0.5 if diagonal else 1.0)
        if i <= SIGHT_CELLS:
            narrowest = min(narrowest, spare[i])
            if min_clearance_on_line(clearance, start, cell) >= max(narrowest - CELL_M / 2, 0.0):
                last_visible = i
    return along, spare, last_visible
