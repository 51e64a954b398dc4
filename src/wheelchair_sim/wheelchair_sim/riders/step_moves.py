"""Where a step move would take the chair, as a rider foresees it."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose
from wheelchair_common.settings.chair import Chair
from wheelchair_sim.riders.floor_plan import FloorPlan, Places

SPACING_M = 0.08
"""Between the points that are tried, along the outline and along the move."""


class Step(NamedTuple):
    """A distance, a turn on the spot, or both together: an arc."""

    distance_m: float = 0.0
    turn_rad: float = 0.0
    ends_after: Callable[[Pose], float] | None = None
    """For a move that runs on: how far it goes from a pose, up to `distance_m`."""
    surcharge: float = 0.0
    """What the rider thinks it costs beyond the usual, in commands."""


class Outcomes(NamedTuple):
    """One row for each pose that the step starts from."""

    possible: NDArray[np.bool_]
    """False if the chair would not move, or would be left halfway through a turn on the spot."""
    tracks: Places
    """Where `base_link` passes; the last column is where it ends."""
    yaws: Floats
    clearances_m: Floats
    cut_short: NDArray[np.bool_]


class Sweep:
    """One step, laid out once as the places that the outline covers on the way."""

    def __init__(self, step: Step, chair: Chair, stop_m: float) -> None:
        self.step = step
        travel_m = abs(step.distance_m) + abs(step.turn_rad) * chair.reach_m
        shares = np.linspace(0, 1, max(math.ceil(travel_m / SPACING_M), 2) + 1)[1:]
        self._metres = abs(step.distance_m) * shares
        self._turns = step.turn_rad * shares
        chords = step.distance_m * shares * np.sinc(self._turns / math.tau)
        self._track = chords * np.exp(0.5j * self._turns)
        edge = outline(chair)
        self._zone = None
        if not step.turn_rad:  # only the leading edge meets anything new
            edge = edge[edge.real == (chair.front_m if step.distance_m > 0 else chair.rear_m)]
            self._zone = self._track[:, None] + edge + math.copysign(stop_m, step.distance_m)
        self._covered = self._track[:, None] + edge * np.exp(1j * self._turns)[:, None]

    def outcomes(self, plan: FloorPlan, places: Places, yaws: Floats, margin_m: float) -> Outcomes:
        headings = np.exp(1j * yaws)

        def room_for(shape: Places) -> Floats:
            room: Floats = plan.clearance(places[:, None, None] + headings[:, None, None] * shape)
            return np.minimum.accumulate(room.min(axis=2), axis=1)

        room = room_for(self._covered)
        clear = room >= margin_m
        if self._zone is not None:
            clear &= room_for(self._zone) > 0
        free = clear.sum(axis=1)
        cut_short = ~clear[:, -1]
        possible = free >= 2 if self.step.distance_m else ~cut_short
        if self.step.ends_after:
            for i in np.flatnonzero(possible):
                length_m = self.step.ends_after(Pose(places[i].real, places[i].imag, yaws[i]))
                free[i] = min(free[i], np.searchsorted(self._metres, length_m + SPACING_M / 2))
            cut_short[:] = False
        last = np.maximum(free - 1, 0)
        track = self._track[np.minimum(np.arange(len(self._track)), last[:, None])]
        return Outcomes(
            possible,
            places[:, None] + headings[:, None] * track,
            yaws + self._turns[last],
            room[np.arange(len(room)), last],
            cut_short,
        )


def outline(chair: Chair) -> Places:
    rear, front, half = chair.outline
    along = np.linspace(rear, front, math.ceil((front - rear) / SPACING_M) + 1)[1:-1]
    across = 1j * np.linspace(-half, half, math.ceil(2 * half / SPACING_M) + 1)
    return np.concatenate((front + across, rear + across, along + 1j * half, along - 1j * half))
