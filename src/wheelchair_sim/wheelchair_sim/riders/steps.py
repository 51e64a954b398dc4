"""How a simulated rider chooses among step moves to follow its route."""

import cmath
import heapq
import math
from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from itertools import count, pairwise, takewhile
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from wheelchair_common.geometry import Pose, wrap
from wheelchair_common.settings.chair import Chair
from wheelchair_sim.riders.floor_plan import FAR_M, FloorPlan, Places
from wheelchair_sim.riders.step_moves import MARGIN_M, Outcome, Step, Sweep, outline
from wheelchair_sim.world import World

__all__ = ["Step", "StepPilot"]

K = TypeVar("K", bound=Hashable)

PASSED_M = 1.0
"""A point of the route is behind the rider once the chair has been this near."""
AIM_M = 0.8
"""Plans aim nearer, since moves are not exact."""
FORESIGHT_M = 8.0
MAX_POSES = 2500
"""Bounds the time of one choice to a few tenths of a second."""
GREED = 1.3
ROOMY_M = 0.2
FREE_TRIES = 2
"""How often a move is chosen at one place before the rider suspects that it does not work."""


class _Node(NamedTuple, Generic[K]):
    pose: Pose
    leg: int
    """The index of the route's next point."""
    cost: float = 0.0
    """In commands, with a surcharge for awkward ones."""
    path: tuple[tuple[K, Pose], ...] = ()
    """Each move so far, with the pose that it starts from."""
    at_horizon: bool = False


class StepPilot(Generic[K]):
    """Weighted A* over sequences of moves, with the chair's outline in the true world."""

    def __init__(
        self,
        world: World,
        chair: Chair,
        route: Sequence[tuple[float, float]],
        moves: Mapping[K, Step],
        stop_m: float = 0.1,
    ) -> None:
        """`stop_m` is how far before an obstacle a straight move ends."""
        self._plan = FloorPlan(world, chair.width_m / 2, [complex(*p) for p in route] or [0j])
        self._points = [self._plan.nearest_passable(complex(*point)) for point in route[:-1]]
        self._points += [complex(*point) for point in route[-1:]]
        self._moves = moves
        self._outline = outline(chair)
        beyond_m = max(stop_m - MARGIN_M, 0.0)
        self._sweeps = {key: Sweep(step, chair, beyond_m) for key, step in moves.items()}
        self._stride_m = max(abs(s.distance_m) / (2 if s.ends_after else 1) for s in moves.values())
        legs_m = [abs(b - a) for a, b in pairwise(self._points)]
        self._after_m = [sum(legs_m[leg:]) for leg in range(len(self._points))]
        self._leg = 0
        self._tries: Counter[tuple[Hashable, K]] = Counter()
        self._intended: _Node[K] = _Node(Pose(), 0)

    def follow(self, pose: Pose) -> None:
        """Tick off the route's points as the chair passes them. The last always stays."""
        passed = self._passed(self._leg, _place(pose), PASSED_M)
        self._leg = min(passed, max(len(self._points) - 1, 0))

    def choose(self, pose: Pose, offered: Collection[K] | None = None) -> K | None:
        """The move to ask for; None at the finish, or where no move is possible."""
        self.follow(pose)
        offered = self._moves.keys() if offered is None else offered
        path = self._still_ahead(pose)
        if not path or path[0][0] not in offered or self._wariness(pose, self._leg, path[0][0]):
            self._intended = self._search(pose, offered)
            path = self._intended.path
        if not path:
            return None
        self._tries[_cell(pose, self._leg), path[0][0]] += 1
        return path[0][0]

    def straight_m(self, pose: Pose) -> float:
        """How much further the rider wants to go straight ahead."""
        plan = self._intended
        ahead = [pose.relative(start) for _, start in plan.path]
        on_line = [i for i, p in enumerate(ahead) if abs(p.y) < 0.3 and abs(p.yaw) < 0.3]
        first = min(on_line, key=lambda i: abs(ahead[i].x), default=None)
        if first is None or ahead[first].x > self._stride_m or self._running_out(first):
            plan, first = self._search(pose, self._moves), 0
            self._intended = plan
        straight = list(takewhile(lambda move: self._goes_on(move[0]), plan.path[first:]))
        poses = [start for _, start in plan.path] + [plan.pose]
        return max(pose.relative(poses[first + len(straight)]).x, 0.0)

    def _goes_on(self, key: K) -> bool:
        return self._moves[key].distance_m > 0 and not self._moves[key].turn_rad

    def _running_out(self, index: int) -> bool:
        """Whether the plan is too near its horizon to be trusted to avoid a dead end."""
        plan = self._intended
        left_m = plan.path[index][1].distance(plan.pose)
        return plan.at_horizon and left_m < FORESIGHT_M / 2 and index > 0

    def _still_ahead(self, pose: Pose) -> tuple[tuple[K, Pose], ...]:
        """The rest of the last plan, if the chair is where that plan has it."""
        for index, (_, start) in reversed(list(enumerate(self._intended.path))):
            if start.distance(pose) < 0.1 and abs(wrap(start.yaw - pose.yaw)) < 0.04:
                return () if self._running_out(index) else self._intended.path[index:]
        return ()

    def _search(self, pose: Pose, offered: Collection[K]) -> _Node[K]:
        """The cheapest way to the finish or well along the route; else the most hopeful one."""
        start: _Node[K] = _Node(pose, self._passed(self._leg, _place(pose), AIM_M))
        start_m = self._to_go(start)
        if start.leg == len(self._points) or start_m >= FAR_M:
            return start
        around = _place(pose) + cmath.rect(1, pose.yaw) * self._outline
        room_m = float(self._plan.clearance(around).min())
        margin_m = max(min(MARGIN_M, room_m - self._plan.resolution / 2), 0.0)
        order = count()
        frontier = [(0.0, next(order), start_m, start)]
        seen = set()
        best, best_m = start, math.inf
        while frontier and len(seen) < MAX_POSES:
            _, _, to_go_m, node = heapq.heappop(frontier)
            if node.leg == len(self._points):
                return node
            if to_go_m < start_m - FORESIGHT_M:
                return node._replace(at_horizon=True)
            if (cell := _cell(node.pose, node.leg)) in seen:
                continue
            seen.add(cell)
            if node.path and to_go_m + 0.1 * node.cost < best_m:
                best, best_m = node, to_go_m + 0.1 * node.cost
            for child in self._children(node, self._moves if node.path else offered, margin_m):
                child_m = self._to_go(child)
                estimate = child.cost + GREED * child_m / self._stride_m
                heapq.heappush(frontier, (estimate, next(order), child_m, child))
        return best

    def _children(self, node: _Node[K], keys: Collection[K], margin_m: float) -> Iterator[_Node[K]]:
        for key, sweep in self._sweeps.items():
            if key in keys and (outcome := sweep.outcome(self._plan, node.pose, margin_m)):
                cost = _cost(self._moves[key], outcome) + self._wariness(node.pose, node.leg, key)
                leg = self._passed(node.leg, outcome.track, AIM_M)
                yield _Node(outcome.pose, leg, node.cost + cost, (*node.path, (key, node.pose)))

    def _wariness(self, pose: Pose, leg: int, key: K) -> float:
        return 2.0 * max(self._tries[_cell(pose, leg), key] - FREE_TRIES, 0)

    def _passed(self, leg: int, track: Places, within_m: float) -> int:
        """The leg after going along a track. A point behind a wall is not passed."""
        while leg < len(self._points):
            near = np.flatnonzero(abs(track - self._points[leg]) <= within_m)
            if not len(near) or self._plan.to_go(leg, track[near[0]]) > 1.5 * within_m:
                break
            leg, track = leg + 1, track[near[0] :]
        return leg

    def _to_go(self, node: _Node[K]) -> float:
        if node.leg == len(self._points):
            return 0.0
        way_m = self._plan.to_go(node.leg, complex(node.pose.x, node.pose.y))
        return max(way_m - AIM_M, 0.0) + self._after_m[node.leg]


def _cost(step: Step, outcome: Outcome) -> float:
    tight = max(1 - outcome.clearance_m / ROOMY_M, 0.0)
    return 1.0 + tight + 1.0 * outcome.cut_short + 0.5 * (step.distance_m < 0)


def _place(pose: Pose) -> Places:
    return np.array([complex(pose.x, pose.y)])


def _cell(pose: Pose, leg: int) -> Hashable:
    return round(pose.x / 0.2), round(pose.y / 0.2), round(pose.yaw / math.tau * 24) % 24, leg
