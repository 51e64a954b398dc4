"""Weighted A* over sequences of step moves, expanding a batch of poses at a time."""

import cmath
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose, wrap
from wheelchair_common.settings.chair import Chair
from wheelchair_sim.riders.floor_plan import FAR_M, FloorPlan, Places
from wheelchair_sim.riders.step_moves import Step, Sweep, outline
from wheelchair_sim.world import World

Integers = NDArray[np.int64]
Nodes = NDArray[Any]

AIM_M = 0.8
"""How near a plan comes to each point of the route."""
FORESIGHT_M = 8.0
MARGIN_M = 0.04
ROOMY_M = 0.25
"""A move that passes nearer than this to something costs extra."""
MAX_POSES = 8000
"""Bounds the time of one search to a few tenths of a second."""
GREED = 1.3
CELL_M = 0.12

_NODE = np.dtype(
    [
        ("place", complex),
        ("yaw", float),
        ("leg", np.int64),  # the index of the route's next point
        ("cost", float),  # in commands, with a surcharge for awkward ones
        ("to_go_m", float),
        ("parent", np.int64),
        ("move", np.int64),
    ]
)


class Plan(NamedTuple):
    moves: tuple[int, ...] = ()
    poses: tuple[Pose, ...] = ()
    """Where each move starts, and then where the last one ends."""
    at_horizon: bool = False
    """It ends only because the rider looks no further."""


class StepSearch:
    def __init__(
        self, world: World, chair: Chair, route: Places, steps: Sequence[Step], stop_m: float
    ) -> None:
        self._floor = FloorPlan(world, chair.width_m / 2, route)
        self._points = np.append(self._floor.nearest_passable(route[:-1]), route[-1])
        self._after_m = np.append(np.cumsum(abs(np.diff(self._points))[::-1])[::-1], 0.0)
        self._outline = outline(chair)
        self._sweeps = [Sweep(step, chair, stop_m) for step in steps]
        self._stride_m = max(abs(step.distance_m) / (2 if step.ends_after else 1) for step in steps)

    def clearance_m(self, places: Places) -> float:
        return float(self._floor.clearance(places).min())

    def passed(self, legs: Integers, tracks: Places, within_m: float) -> Integers:
        """The legs after going along some tracks. A point behind a wall is not passed."""
        legs = legs.copy()
        rows = np.flatnonzero(legs < len(self._points))
        while len(rows):
            distances = abs(tracks[rows] - self._points[legs[rows], None])
            nearest = tracks[rows, distances.argmin(axis=1)]
            near = distances.min(axis=1) <= within_m
            rows = rows[near][self._way_m(legs[rows][near], nearest[near]) <= 1.5 * within_m]
            legs[rows] += 1
            rows = rows[legs[rows] < len(self._points)]
        return legs

    def plan(
        self, pose: Pose, leg: int, first: Sequence[int], surcharges: Mapping[int, Floats]
    ) -> Plan:
        """The cheapest way to the finish or well along the route; else the most hopeful one.

        It begins with one of the moves `first`. `surcharges` holds each move's, by `cells`.
        """
        start = np.array([(complex(pose.x, pose.y), pose.yaw, leg, 0, 0, -1, -1)], _NODE)
        start["leg"] = self.passed(start["leg"], start["place"][:, None], AIM_M)
        start["to_go_m"] = start_m = self._to_go_m(start)
        if start["leg"][0] == len(self._points) or start_m[0] >= FAR_M:
            return Plan()
        around = start["place"] + cmath.rect(1, pose.yaw) * self._outline
        margin_m = min(MARGIN_M, max(float(self._floor.clearance(around).min()), 0.0))
        closed, count = [start], 1
        seen = set(cells(start["place"], start["yaw"], start["leg"]).tolist())
        frontier = self._children(start, 0, first, margin_m, surcharges)
        while len(frontier) and count < MAX_POSES:
            estimates = frontier["cost"] + GREED * frontier["to_go_m"] / self._stride_m
            frontier = frontier[np.argsort(estimates, kind="stable")]
            arrived = frontier["leg"] == len(self._points)
            done = arrived | (frontier["to_go_m"] < start_m - FORESIGHT_M)
            if done[0]:
                return _traced(np.concatenate(closed), frontier[0], at_horizon=not arrived[0])
            size = min(4 + count // 8, int(done.argmax()) or len(done))
            batch, frontier = _unseen(frontier[:size], seen), frontier[size:]
            children = self._children(batch, count, range(len(self._sweeps)), margin_m, surcharges)
            frontier = np.concatenate((frontier, children))
            closed.append(batch)
            count += len(batch)
        nodes = np.concatenate((*closed, frontier))
        hopes = nodes["to_go_m"][1:] + 0.1 * nodes["cost"][1:]
        return _traced(nodes, nodes[1 + hopes.argmin()], at_horizon=False) if len(hopes) else Plan()

    def _children(
        self,
        nodes: Nodes,
        offset: int,
        moves: Sequence[int],
        margin_m: float,
        surcharges: Mapping[int, Floats],
    ) -> Nodes:
        extra = np.zeros((len(nodes), len(self._sweeps)))
        for row, cell in enumerate(cells(nodes["place"], nodes["yaw"], nodes["leg"]).tolist()):
            if cell in surcharges:
                extra[row] = surcharges[cell]
        families = [nodes[:0]]
        for move in moves:
            sweep = self._sweeps[move]
            out = sweep.outcomes(self._floor, nodes["place"], nodes["yaw"], margin_m)
            tight = np.maximum(1 - out.clearances_m / ROOMY_M, 0)
            backward = sweep.step.distance_m < 0
            children = nodes.copy()
            children["place"], children["yaw"] = out.tracks[:, -1], out.yaws
            children["leg"] = self.passed(nodes["leg"], out.tracks, AIM_M)
            children["cost"] += 1 + 2 * tight**2 + out.cut_short + 0.5 * backward + extra[:, move]
            children["cost"] += sweep.step.surcharge
            children["parent"], children["move"] = offset + np.arange(len(nodes)), move
            families.append(children[out.possible])
        children = np.concatenate(families)
        children["to_go_m"] = self._to_go_m(children)
        return children

    def _way_m(self, legs: Integers, places: Places) -> Floats:
        metres = np.zeros(len(legs))
        for leg in set(legs.tolist()):
            metres[legs == leg] = self._floor.to_go(leg, places[legs == leg])
        return metres

    def _to_go_m(self, nodes: Nodes) -> Floats:
        legs = np.minimum(nodes["leg"], len(self._points) - 1)
        metres = np.maximum(self._way_m(legs, nodes["place"]) - AIM_M, 0) + self._after_m[legs]
        return np.where(nodes["leg"] == legs, metres, 0.0)


def cells(places: Places, yaws: Floats, legs: Integers) -> Integers:
    """One number for all the poses that count as the same."""
    parts = (places.real / CELL_M, places.imag / CELL_M, yaws / math.tau * 24, legs)
    index = tuple(np.rint(part).astype(np.int64) for part in parts)
    return np.asarray(np.ravel_multi_index(index, (2**20, 2**20, 24, 2**12), mode="wrap"))


def _unseen(nodes: Nodes, seen: set[int]) -> Nodes:
    fresh = []
    for row, cell in enumerate(cells(nodes["place"], nodes["yaw"], nodes["leg"]).tolist()):
        if cell not in seen:
            seen.add(cell)
            fresh.append(row)
    return nodes[fresh]


def _traced(nodes: Nodes, end: Any, *, at_horizon: bool) -> Plan:
    path = [end]
    while path[0]["parent"] >= 0:
        path.insert(0, nodes[path[0]["parent"]])
    poses = (Pose(float(n["place"].real), float(n["place"].imag), wrap(n["yaw"])) for n in path)
    return Plan(tuple(int(node["move"]) for node in path[1:]), tuple(poses), at_horizon)
