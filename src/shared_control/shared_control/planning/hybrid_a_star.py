"""Hybrid A* (Dolgov et al., 2010) for the chair's rectangle, with turns on the spot and reverse.

Poses are continuous and are tested against the obstacle points themselves; a grid over place and
heading only prunes. The search stops and resumes, so that no cycle takes long.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from shared_control.footprint import advance
from shared_control.planning.costmap import CELL_M, GridRegion, cost_factor
from shared_control.planning.heap import ITEM, POSITION, Heap, empty_heap, put, remove, size
from shared_control.planning.primitives import (
    BIN_M,
    CLEARANCE,
    COST,
    HEADING_STEP_RAD,
    HEADINGS,
    HEURISTIC,
    MOVE,
    PARENT,
    PER_RADIAN,
    PER_STEER,
    PER_STOP,
    PRIMITIVES,
    REVERSE,
    STEP_M,
    YAW,
    X,
    Y,
)
from shared_control.planning.run_in import MAX_RUN_IN_NODES, detour_m, run_in
from shared_control.planning.swept_area import (
    Buckets,
    bucket_points,
    clearance_at,
    enters_unsensed,
    unseen_cost,
)
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import NO_POINTS, Outline, Pose

REACH_M = 3.6
"""The search stays this near its start, within what the mapper reports in detail."""
HEURISTIC_WEIGHT = 1.6
"""Weighted A*: above 1, the search is quicker and its path may be dearer than the best."""
STRIDE_FROM_M = 0.2
"""With this much room, moves are twice as long and bins coarser."""
ANY_DIRECTION = 2
MAX_NODES = 60_000
EXPANSIONS_PER_CYCLE = 600
IMPROVING_EXPANSIONS = 3 * EXPANSIONS_PER_CYCLE
"""Once there is a run in to the target, a cheaper one is sought for this long."""

COUNT, BEST, AT_FRONTIER, RUN_IN, IMPROVED_FOR = range(5)
SEARCHING, FOUND, EXHAUSTED = 0, 1, 2


@dataclass(frozen=True)
class Target:
    """Where a search ends: within `within_m` of (x, y)."""

    x: float
    y: float
    within_m: float
    yaw: float = math.nan
    """The heading to end with; NaN for any."""
    entries_m: tuple[float, float] | None = None
    """Given, the path ends with a run along the target's axis, at most `within_m` beside it. These
    are two good places to join the axis: how far ahead of the target, or behind it if negative."""


class Frontier(NamedTuple):
    """Where the cleared floor ends, the sensors' fields of view, and how far to keep off."""

    points: Floats
    views: Floats
    margin_m: float


NO_FRONTIER = Frontier(NO_POINTS, np.empty((0, 4)), 0.0)


class HybridAStar:
    """One search. Call `advance` until it returns True, then read `found` and `path`."""

    def __init__(
        self,
        points: Floats,
        unseen: Floats,
        outline: Outline,
        margin_m: float,
        start: Pose,
        direction: int,
        target: Target,
        cost_to_go: tuple[Floats | None, GridRegion],
        barred: int = ANY_DIRECTION,
        frontier: Frontier = NO_FRONTIER,
    ) -> None:
        """Prepare a search from `start` that keeps the `outline` `margin_m` clear of `points`.

        `points` are obstacles, and `unseen` are positions that no sensor has covered, which are
        costly to sweep over. Both have shape (N, 2), in the frame of `start` and `target`.

        `direction` is how the chair moves now: 1, -1 or 0. The path will not begin in the `barred`
        direction. `cost_to_go` is the heuristic: a disc's distance to the target in metres from
        each cell of a region that covers `area`, or None for zeros, and that region.

        `frontier` is crossed only where a sensor will have faced it on the way.
        """
        self.points = points
        self.found = False
        lengths, region = cost_to_go
        if lengths is None:
            lengths = np.zeros((region.rows, region.columns))
        self._cost_to_go = lengths, *region.corner
        entries_m = target.entries_m or (math.nan, math.nan)
        self._target = tuple(
            map(float, (target.x, target.y, target.within_m, target.yaw, *entries_m))
        )
        self._body = outline, margin_m, barred
        reach_m = REACH_M + (outline[1] - outline[0]) + 0.5
        self._buckets = (
            bucket_points(points, start, reach_m),
            bucket_points(unseen, start, reach_m),
            (bucket_points(frontier.points, start, reach_m), frontier.views, frontier.margin_m),
        )
        side = 2 * math.ceil(REACH_M / BIN_M) + 5
        self._bins = np.zeros((side, side, HEADINGS), np.int32)
        self._nodes = np.empty((MAX_NODES, 8))
        self._heap = empty_heap(MAX_NODES)
        self._counters = np.array([2, 1, 0, 0, 0])
        # Node 0 stands for "none", so that the bins can start as untouched zeros.
        clearance = clearance_at(self._buckets[0], outline, *start)
        move = PRIMITIVES.index((-1, 0)) if direction < 0 else 0
        self._nodes[1] = (*start, 0.0, clearance, 0, move, np.inf)
        put(self._heap, 1, 0)

    @staticmethod
    def area(near_start: Pose) -> GridRegion:
        """The region that the heuristic must cover, for a search that starts near that pose."""
        return GridRegion.around(np.array([near_start[:2]]), REACH_M + 1.3)

    def advance(self) -> bool:
        """Search for one cycle. True when it has ended, with the target `found` or not."""
        state = self._nodes, self._bins, self._heap, self._counters
        outline, margin_m, barred = self._body
        status = _expand(
            *state, *self._buckets, outline, margin_m, barred, self._cost_to_go, self._target
        )
        self.found = status == FOUND
        return status != SEARCHING

    @property
    def met_frontier(self) -> bool:
        """Whether any move was ruled out by the frontier alone."""
        return bool(self._counters[AT_FRONTIER])

    def path(self) -> Floats:
        """The path to the target, or else as near as the search came.

        Shape (N, 4): x, y, yaw, and the direction into that pose: 1, -1, or 0 for a pivot.
        """
        chain = [int(self._counters[RUN_IN] or self._counters[BEST])]
        while parent := int(self._nodes[chain[-1], PARENT]):
            chain.append(parent)
        nodes = self._nodes[chain[::-1]]
        directions = [PRIMITIVES[int(move)][0] for move in nodes[:, MOVE]]
        return np.column_stack((nodes[:, :3], directions))


@njit(cache=True)
def _heuristic(
    cost_to_go: tuple[Floats, float, float],
    target: tuple[float, ...],
    x: float,
    y: float,
    yaw: float,
) -> float:
    """The disc's distance to the target, plus the cost of turning to face along its path."""
    runs_in = not math.isnan(target[4])
    if not (runs_in or math.isnan(target[3])):
        return PER_RADIAN * abs((target[3] - yaw + math.pi) % math.tau - math.pi)
    lengths, x0, y0 = cost_to_go
    row, column = int((y - y0) / CELL_M), int((x - x0) / CELL_M)
    here = lowest = math.inf
    down = across = 0
    for i in range(-1, 2):
        for j in range(-1, 2):
            off_x, off_y = (column + j + 0.5) * CELL_M + x0 - x, (row + i + 0.5) * CELL_M + y0 - y
            here = min(here, lengths[row + i, column + j] + 2 * math.sqrt(off_x**2 + off_y**2))
            ahead = lengths[row + 4 * i, column + 4 * j] + 4 * CELL_M * math.sqrt(i * i + j * j)
            if (i or j) and ahead < lowest:
                lowest, down, across = ahead, i, j
    if runs_in:
        return here + detour_m(target, x, y, yaw)
    if here < 0.5 or lowest == math.inf:
        return here
    off = abs((math.atan2(down, across) - yaw + math.pi) % math.tau - math.pi)
    return here + PER_RADIAN * max(off - math.pi / 4, 0.0)


@njit(cache=True)
def _expand(
    nodes: Floats,
    bins: NDArray[np.int32],
    heap: Heap,
    counters: NDArray[np.int64],
    buckets: Buckets,
    unseen: Buckets,
    frontier: tuple[Buckets, Floats, float],
    outline: Outline,
    margin: float,
    barred: int,
    cost_to_go: tuple[Floats, float, float],
    target: tuple[float, ...],
) -> int:
    middle, runs_in = bins.shape[0] // 2, not math.isnan(target[4])
    around, body = (buckets, unseen, frontier), (outline, margin, barred)
    for _ in range(EXPANSIONS_PER_CYCLE):
        full = counters[COUNT] + len(PRIMITIVES) + MAX_RUN_IN_NODES > len(nodes)
        if full or not size(heap) or counters[IMPROVED_FOR] >= IMPROVING_EXPANSIONS:
            return FOUND if counters[RUN_IN] else EXHAUSTED
        at = heap[ITEM, 1]
        remove(heap, at)
        x, y, yaw, clearance = nodes[at, X], nodes[at, Y], nodes[at, YAW], nodes[at, CLEARANCE]
        misaligned = abs((target[3] - yaw + math.pi) % math.tau - math.pi) > HEADING_STEP_RAD
        if runs_in:
            counters[IMPROVED_FOR] += counters[RUN_IN] > 0
            to_beat = nodes[counters[RUN_IN], COST] if counters[RUN_IN] else math.inf
            if nodes[at, COST] + math.hypot(target[0] - x, target[1] - y) >= to_beat:
                continue
            end = run_in(nodes, at, counters[COUNT], around, body, target, to_beat)
            if end:
                counters[RUN_IN], counters[COUNT] = end, max(counters[COUNT], end + 1)
        elif math.hypot(target[0] - x, target[1] - y) <= target[2] and not misaligned:
            counters[BEST] = at
            return FOUND
        if nodes[at, HEURISTIC] < nodes[counters[BEST], HEURISTIC]:
            counters[BEST] = at
        # A chair that stands too near something may move, as long as it comes no nearer.
        needed = min(margin, clearance - 1e-6)
        last_steps, last_turns = PRIMITIVES[int(nodes[at, MOVE])]
        far = math.hypot(target[0] - x, target[1] - y) > 0.45
        far = far and (runs_in or math.isnan(target[3]))
        stride = 2 if far and clearance >= STRIDE_FROM_M else 1
        for move in range(len(PRIMITIVES)):
            steps, turns = PRIMITIVES[move]
            if at == 1 and steps == barred:
                continue
            ahead, turn = stride * steps * STEP_M, stride * turns * HEADING_STEP_RAD
            to_x, to_y, to_yaw = advance(x, y, yaw, ahead, turn)
            east, north = to_x - nodes[1, X], to_y - nodes[1, Y]
            if east * east + north * north > REACH_M**2:
                continue
            bin_index = (
                middle + stride * round(north / BIN_M / stride),
                middle + stride * round(east / BIN_M / stride),
                stride**2
                * round((to_yaw - nodes[1, YAW]) / HEADING_STEP_RAD / stride**2)
                % HEADINGS,
            )
            effort = math.hypot(ahead * (REVERSE if steps < 0 else 1.0), turn * PER_RADIAN)
            cost = nodes[at, COST]
            if steps != last_steps or (steps == 0 and turns != last_turns):
                cost += PER_STOP
            else:
                cost += PER_STEER * abs(turns - last_turns)
            incumbent = bins[bin_index]
            if incumbent and (
                nodes[incumbent, COST] <= cost + effort or not heap[POSITION, incumbent]
            ):
                continue
            then = least = clearance_at(buckets, outline, to_x, to_y, to_yaw)
            # Between two poses a corner swings wide of both, unless they have room to spare.
            if clearance + then - 2 * needed < abs(turn) * outline[1]:
                for part in range(1, stride * abs(turns) + 1):
                    if least >= needed:
                        share = part / (stride * abs(turns) + 1)
                        between = advance(x, y, yaw, ahead * share, turn * share)
                        least = min(least, clearance_at(buckets, outline, *between))
            cost += effort * cost_factor(then)
            if least < needed:
                continue
            unsensed = enters_unsensed(frontier, outline, nodes, at, (to_x, to_y, to_yaw))
            if runs_in and turns and not unsensed:
                # The tail swings out at the start of an arc, and may be clear again by its end.
                early = advance(x, y, yaw, ahead / 4, turn / 4)
                unsensed = enters_unsensed(frontier, outline, nodes, at, early)
            if unsensed:
                counters[AT_FRONTIER] += 1
                continue
            if len(unseen[0]) and (turns or steps < 0):
                cost += unseen_cost(unseen, outline, (x, y, yaw), (to_x, to_y, to_yaw))
            if incumbent and nodes[incumbent, COST] <= cost:
                continue
            heuristic = _heuristic(cost_to_go, target, to_x, to_y, to_yaw)
            if heuristic == math.inf:
                continue
            new = incumbent or counters[COUNT]
            counters[COUNT] += not incumbent
            bins[bin_index] = new
            nodes[new, X], nodes[new, Y], nodes[new, YAW] = to_x, to_y, to_yaw
            nodes[new, COST], nodes[new, CLEARANCE], nodes[new, HEURISTIC] = cost, then, heuristic
            nodes[new, PARENT], nodes[new, MOVE] = at, move
            put(heap, new, int(1e6 * (cost + HEURISTIC_WEIGHT * heuristic)))
    return SEARCHING
