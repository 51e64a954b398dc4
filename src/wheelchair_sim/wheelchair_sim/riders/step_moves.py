"""Where a step move would take the chair, as a rider foresees it."""

import cmath
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wheelchair_common.geometry import Floats, Pose, wrap
from wheelchair_common.settings.chair import Chair
from wheelchair_sim.riders.floor_plan import FloorPlan, Places

MARGIN_M = 0.06
"""The rider does not count on passing nearer than this to anything."""
SPACING_M = 0.09
"""Between the points that are tried, along the outline and along the move."""


class Step(NamedTuple):
    """A distance, a turn on the spot, or both together: an arc."""

    distance_m: float = 0.0
    turn_rad: float = 0.0
    ends_after: Callable[[Pose], float] | None = None
    """For a move that runs on: how far it goes from a pose, up to `distance_m`."""


class Outcome(NamedTuple):
    pose: Pose
    track: Places
    """Where `base_link` passes."""
    clearance_m: float
    cut_short: bool


class Sweep:
    """One step, laid out once as the places that the outline covers on the way."""

    def __init__(self, step: Step, chair: Chair, stop_m: float) -> None:
        self._step = step
        travel_m = abs(step.distance_m) + abs(step.turn_rad) * chair.reach_m
        shares = np.linspace(0, 1, math.ceil(travel_m / SPACING_M) + 1)[1:]
        self._metres = abs(step.distance_m) * shares
        self._turns = step.turn_rad * shares
        chords = step.distance_m * shares * np.sinc(self._turns / math.tau)
        self._track = chords * np.exp(0.5j * self._turns)
        edge = outline(chair)
        if not step.turn_rad:  # only the leading edge meets anything new
            leading_m = chair.front_m if step.distance_m > 0 else chair.rear_m
            edge = edge[np.isclose(edge.real, leading_m)] + math.copysign(stop_m, step.distance_m)
        self._covered = self._track[:, None] + edge * np.exp(1j * self._turns)[:, None]

    def outcome(self, plan: FloorPlan, pose: Pose, margin_m: float) -> Outcome | None:
        """None if the chair would not move, or would be left halfway through a turn."""
        place, heading = complex(pose.x, pose.y), cmath.rect(1, pose.yaw)
        room: Floats = plan.clearance(place + heading * self._covered).min(axis=1)
        blocked = np.flatnonzero(room < margin_m)
        free = int(blocked[0]) if len(blocked) else len(room)
        cut_short = free < len(room)
        if free < min(2, len(room)) or (cut_short and not self._step.distance_m):
            return None
        if self._step.ends_after:
            end = np.searchsorted(self._metres, self._step.ends_after(pose) + SPACING_M / 2)
            free, cut_short = min(free, max(int(end), 1)), False
        track = place + heading * self._track[:free]
        yaw = wrap(pose.yaw + float(self._turns[free - 1]))
        end_pose = Pose(float(track[-1].real), float(track[-1].imag), yaw)
        return Outcome(end_pose, track, float(room[:free].min()), cut_short)


def outline(chair: Chair) -> Places:
    rear, front, half = chair.outline
    along = np.linspace(rear, front, math.ceil((front - rear) / SPACING_M) + 1)[1:-1]
    across = 1j * np.linspace(-half, half, math.ceil(2 * half / SPACING_M) + 1)
    return np.concatenate((front + across, rear + across, along + 1j * half, along - 1j * half))
