"""Remembers which moves have just failed from where the chair stands."""

import math

from wheelchair_common.geometry import Pose
from wheelchair_common.topics.navigation import Command

SAME_M, SAME_RAD = 0.2, 0.25
MEMORY_S = 60.0
"""After this, what was in the way may have gone."""


class FailedMoves:
    """The navigator foresees most blocked moves, but the gate reads the sensors for itself. So a
    move that failed all the same is not offered again until something has changed."""

    def __init__(self) -> None:
        self._failures: list[tuple[float, Pose, Command]] = []

    def add(self, now: float, pose: Pose, command: Command) -> None:
        """`pose` is where it left the chair."""
        kept = [failure for failure in self._failures if now - failure[0] < MEMORY_S]
        self._failures = [*kept, (now, pose, command)]

    def includes(self, now: float, pose: Pose, command: Command) -> bool:
        return any(
            now - then < MEMORY_S and barely_moved(there, pose) and _alike(failed, command)
            for then, there, failed in self._failures
        )


def barely_moved(before: Pose, after: Pose) -> bool:
    return before.distance(after) < SAME_M and abs(before.relative(after).yaw) < SAME_RAD


def _alike(one: Command, other: Command) -> bool:
    return (
        one.move is other.move
        and math.hypot(one.x - other.x, one.y - other.y) < SAME_M
        and abs(one.angle - other.angle) < SAME_RAD
        and one.distance * other.distance >= 0
    )
