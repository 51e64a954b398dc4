"""What the chair's rectangle meets on a move: obstacles, unseen floor and the frontier."""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from shared_control.footprint import signed_distance
from shared_control.planning.primitives import (
    PARENT,
    PER_UNSEEN_BEHIND,
    PER_UNSEEN_BESIDE,
    YAW,
    PoseTuple,
    X,
    Y,
)
from shared_control.planning.visibility import in_view
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Outline, Pose

MAX_CLEARANCE_M = 0.25
"""Clearance is measured only up to this, which bounds the points to be checked."""
BUCKET_M = 0.2
"""The side of the squares by which obstacle points are indexed."""
NEW_VIEW_M = 0.25
"""What a sensor faces and has not cleared is hidden. It may show once a corner has moved so far."""

Buckets = tuple[Floats, NDArray[np.int64], float, float, int]
"""Points sorted by square, where each square's run begins, the corner, and squares a side."""


def bucket_points(points: Floats, centre: Pose, reach_m: float) -> Buckets:
    side = 2 * math.ceil(reach_m / BUCKET_M)
    x0, y0 = centre.x - side * BUCKET_M / 2, centre.y - side * BUCKET_M / 2
    squares = np.floor((points - (x0, y0)) / BUCKET_M).astype(np.int64)
    inside = ((squares >= 0) & (squares < side)).all(axis=1)
    keys = squares[inside] @ (1, side)
    order = keys.argsort()
    return points[inside][order], keys[order].searchsorted(np.arange(side * side + 1)), x0, y0, side


@njit(cache=True, inline="always")
def _squares(
    buckets: Buckets, outline: Outline, x: float, y: float, cos: float, sin: float, beyond: float
) -> tuple[int, int, int, int]:
    """The rows and columns of the squares within `beyond` of the chair."""
    _, _, x0, y0, side = buckets
    middle, half_length = (outline[1] + outline[0]) / 2, (outline[1] - outline[0]) / 2
    x, y = x + middle * cos - x0, y + middle * sin - y0
    wide = half_length * abs(cos) + outline[2] * abs(sin) + beyond
    tall = half_length * abs(sin) + outline[2] * abs(cos) + beyond
    return (
        max(int((y - tall) / BUCKET_M), 0),
        min(int((y + tall) / BUCKET_M) + 1, side),
        max(int((x - wide) / BUCKET_M), 0),
        min(int((x + wide) / BUCKET_M) + 1, side),
    )


@njit(cache=True)
def clearance_at(buckets: Buckets, outline: Outline, x: float, y: float, yaw: float) -> float:
    points, starts, _, _, side = buckets
    cos, sin, least = math.cos(yaw), math.sin(yaw), MAX_CLEARANCE_M
    middle, half_length = (outline[1] + outline[0]) / 2, (outline[1] - outline[0]) / 2
    top, bottom, left, right = _squares(buckets, outline, x, y, cos, sin, least)
    for row in range(top, bottom):
        for i in range(starts[row * side + left], starts[row * side + right]):
            dx, dy = points[i, 0] - x, points[i, 1] - y
            ahead, beside = cos * dx + sin * dy, cos * dy - sin * dx
            if max(abs(ahead - middle) - half_length, abs(beside) - outline[2]) < least:
                least = min(least, signed_distance(outline, ahead, beside))
    return least


@njit(cache=True)
def unseen_cost(buckets: Buckets, outline: Outline, before: PoseTuple, after: PoseTuple) -> float:
    """The cost of the unseen positions that come under the chair between two poses."""
    points, starts, _, _, side = buckets
    (x, y, yaw), cost = after, 0.0
    cos, sin, old_cos, old_sin = (
        math.cos(yaw),
        math.sin(yaw),
        math.cos(before[2]),
        math.sin(before[2]),
    )
    top, bottom, left, right = _squares(buckets, outline, x, y, cos, sin, 0.0)
    for row in range(top, bottom):
        for i in range(starts[row * side + left], starts[row * side + right]):
            dx, dy = points[i, 0] - x, points[i, 1] - y
            if (
                abs(cos * dy - sin * dx) < outline[2]
                and outline[0] < cos * dx + sin * dy < outline[1]
            ):
                dx, dy = points[i, 0] - before[0], points[i, 1] - before[1]
                ahead, beside = old_cos * dx + old_sin * dy, old_cos * dy - old_sin * dx
                if ahead < outline[1] and abs(beside) > outline[2]:
                    cost += PER_UNSEEN_BESIDE
                elif ahead < outline[0]:
                    cost += PER_UNSEEN_BEHIND
    return cost


@njit(cache=True)
def enters_unsensed(
    frontier: tuple[Buckets, Floats, float],
    outline: Outline,
    nodes: Floats,
    at: int,
    after: PoseTuple,
) -> bool:
    """Whether the move from node `at` meets the frontier where no earlier pose has faced it."""
    buckets, views, margin = frontier
    points, starts, _, _, side = buckets
    x, y, yaw = after
    cos, sin = math.cos(yaw), math.sin(yaw)
    top, bottom, left, right = _squares(buckets, outline, x, y, cos, sin, margin)
    for row in range(top, bottom):
        for i in range(starts[row * side + left], starts[row * side + right]):
            dx, dy = points[i, 0] - x, points[i, 1] - y
            then = signed_distance(outline, cos * dx + sin * dy, cos * dy - sin * dx)
            if then >= margin:
                continue
            ahead, beside = _from_node(nodes, at, points[i, 0], points[i, 1])
            before = signed_distance(outline, ahead, beside)
            is_new = then < before - 1e-6 and (before >= 0 or at == 1)
            if is_new and not _was_faced(views, outline, nodes, at, points[i, 0], points[i, 1]):
                return True
    return False


@njit(cache=True, inline="always")
def _from_node(nodes: Floats, at: int, x: float, y: float) -> tuple[float, float]:
    cos, sin = math.cos(nodes[at, YAW]), math.sin(nodes[at, YAW])
    dx, dy = x - nodes[at, X], y - nodes[at, Y]
    return cos * dx + sin * dy, cos * dy - sin * dx


@njit(cache=True)
def _was_faced(views: Floats, outline: Outline, nodes: Floats, at: int, x: float, y: float) -> bool:
    """Whether a point is in view from node `at`, or from one before it, away from the start."""
    while at > 1:
        moved = math.hypot(nodes[at, X] - nodes[1, X], nodes[at, Y] - nodes[1, Y])
        moved += abs(nodes[at, YAW] - nodes[1, YAW]) * outline[1]
        if moved >= NEW_VIEW_M and in_view(views, *_from_node(nodes, at, x, y)):
            return True
        at = int(nodes[at, PARENT])
    return False
