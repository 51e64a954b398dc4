"""Turning in a passage that is too narrow for it, by reversing out first."""

import math

import numpy as np

from shared_control.missions.interface import Mission, MissionContext, Outcome
from shared_control.missions.steps import Step, Turn, free_angle
from wheelchair_common.geometry import STILL, Velocity

SPARE_M = 0.1
"""Beyond the chair's diagonal, a passage needs this much to be turned in."""


def is_narrow(context: MissionContext) -> bool:
    """Whether the chair stands between two walls that it could not turn round between."""
    rear, front, half_width = context.outline
    x, y = context.local_points.T
    beside = y[(x > rear) & (x < front) & (np.abs(y) > half_width)]
    width_m = beside[beside > 0].min(initial=math.inf) - beside[beside < 0].max(initial=-math.inf)
    return bool(width_m < math.hypot(front - rear, 2 * half_width) + SPARE_M)


class BackUpAndTurn(Mission):
    """Reverses by up to `most_m` until there is room, and then turns by `angle` radians.

    Going straight back keeps to the floor that the sonars clear, and shows the laser the rest.
    """

    def __init__(self, context: MissionContext, angle: float, undo: bool, most_m: float) -> None:
        self._angle, self._undo = angle, undo
        self._mission = (
            Turn(context, angle, undo) if self._has_room(context) else Step(context, -most_m, 0.0)
        )

    def step(self, context: MissionContext) -> Velocity | Outcome:
        result = self._mission.step(context)
        self.plan, self.slowed = self._mission.plan, self._mission.slowed
        if isinstance(self._mission, Turn):
            return result
        if isinstance(result, Velocity) and not self._has_room(context):
            return result
        if context.smoother.resting:
            self._mission = Turn(context, self._angle, self._undo)
        return STILL

    def _has_room(self, context: MissionContext) -> bool:
        return not is_narrow(context) or free_angle(context, self._angle) == abs(self._angle)
