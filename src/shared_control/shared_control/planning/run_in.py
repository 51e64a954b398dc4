"""Hybrid A*'s analytic expansion (Dolgov et al., 2010), by which a path ends exactly at a pose.

From any pose, one arc ends tangent to the target's axis, and a straight run along the axis does the
rest. For a chair that is on the axis already, the arc is a turn on the spot.
"""

import math

from numba import njit

from shared_control.footprint import advance
from shared_control.planning.costmap import cost_factor
from shared_control.planning.primitives import (
    CLEARANCE,
    COST,
    HEADING_STEP_RAD,
    MOVE,
    PARENT,
    PER_RADIAN,
    PER_STOP,
    PRIMITIVES,
    REVERSE,
    STEP_M,
    YAW,
    PoseTuple,
    X,
    Y,
)
from shared_control.planning.swept_area import Buckets, clearance_at, enters_unsensed, unseen_cost
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Outline

MAX_CURVATURE_PER_M = max(turn for steps, turn in PRIMITIVES if steps) * HEADING_STEP_RAD / STEP_M
MAX_RUN_IN_M = 4.0
MAX_RUN_IN_NODES = math.ceil(2 * MAX_RUN_IN_M / STEP_M + 2 * math.pi / HEADING_STEP_RAD) + 2
LEAST_M, LEAST_RAD = 0.01, 0.015
"""The path follower would not make a smaller move."""
AHEAD, PIVOT, BACK = (PRIMITIVES.index(move) for move in ((1, 0), (0, 2), (-1, 0)))


@njit(cache=True, inline="always")
def _wrap(angle: float) -> float:
    return (angle + math.pi) % math.tau - math.pi


@njit(cache=True)
def _from_target(target: tuple[float, ...], x: float, y: float, yaw: float) -> PoseTuple:
    cos, sin, dx, dy = math.cos(target[3]), math.sin(target[3]), x - target[0], y - target[1]
    return cos * dx + sin * dy, cos * dy - sin * dx, _wrap(yaw - target[3])


@njit(cache=True)
def detour_m(target: tuple[float, ...], x: float, y: float, yaw: float) -> float:
    """What ending with the target's heading adds to the straight distance, on open floor.

    The chair is taken to turn, drive to the better of the axis's two entries, turn, and run in."""
    along, beside, heading = _from_target(target, x, y, yaw)
    least = math.inf
    for entry in (target[4], target[5]):
        apart = math.hypot(entry - along, beside)
        bearing, run_in = math.atan2(-beside, entry - along), max(-entry, REVERSE * entry)
        for facing, per_m in ((bearing, 1.0), (_wrap(bearing + math.pi), REVERSE)):
            # Near the entry its bearing means little, and only the heading counts.
            share = min(apart / (3 * STEP_M), 1.0)
            turns = share * (abs(_wrap(facing - heading)) + abs(facing)) + (1 - share) * abs(
                heading
            )
            least = min(least, per_m * apart + PER_RADIAN * turns + run_in)
    return max(least - math.hypot(along, beside), 0.0)


@njit(cache=True)
def run_in(
    nodes: Floats,
    at: int,
    free: int,
    surroundings: tuple[Buckets, Buckets, tuple[Buckets, Floats, float]],
    body: tuple[Outline, float, int],
    target: tuple[float, ...],
    cost_to_beat: float,
) -> int:
    """Join node `at` to the target with new nodes, from the row `free` on.

    Returns the last of them, which is `at` if none is needed; or 0 if the way is blocked or dearer
    than `cost_to_beat`."""
    (obstacles, unseen, frontier), (outline, margin, barred) = surroundings, body
    along, beside, heading = _from_target(target, nodes[at, X], nodes[at, Y], nodes[at, YAW])
    arc_m = 0.0
    if abs(beside) > target[2]:
        if abs(heading) < LEAST_RAD:
            return 0
        arc_m = -beside * heading / (1 - math.cos(heading))
        along += arc_m * math.sin(heading) / heading
        if abs(heading) > MAX_CURVATURE_PER_M * abs(arc_m):
            return 0
    length_m = abs(arc_m) + abs(along)
    if length_m > MAX_RUN_IN_M or nodes[at, COST] + length_m >= cost_to_beat:
        return 0
    for ahead, turn in ((arc_m, -heading), (-along, 0.0)):
        if abs(ahead) < LEAST_M and abs(turn) < LEAST_RAD:
            continue
        move = AHEAD if ahead > 0 else BACK if ahead < 0 else PIVOT
        if at == 1 and PRIMITIVES[move][0] == barred:
            return 0
        steps = math.ceil(max(abs(ahead) / STEP_M, 2 * abs(turn) / HEADING_STEP_RAD))
        effort = math.hypot(ahead * (REVERSE if ahead < 0 else 1.0), turn * PER_RADIAN) / steps
        stops = PRIMITIVES[int(nodes[at, MOVE])][0] != PRIMITIVES[move][0]
        cost = nodes[at, COST] + PER_STOP * stops
        for _ in range(steps):
            before = nodes[at, X], nodes[at, Y], nodes[at, YAW]
            after = advance(before[0], before[1], before[2], ahead / steps, turn / steps)
            clearance = clearance_at(obstacles, outline, *after)
            cost += effort * cost_factor(clearance)
            if len(unseen[0]) and (turn or ahead < 0):
                cost += unseen_cost(unseen, outline, before, after)
            if clearance < min(margin, nodes[at, CLEARANCE] - 1e-6) or cost >= cost_to_beat:
                return 0
            if enters_unsensed(frontier, outline, nodes, at, after):
                return 0
            nodes[free, X], nodes[free, Y], nodes[free, YAW] = after
            nodes[free, COST], nodes[free, CLEARANCE] = cost, clearance
            nodes[free, PARENT], nodes[free, MOVE] = at, move
            at, free = free, free + 1
    return at
