"""The commands of `wheelchair goto`, which has no rider to give them."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle

from wheelchair_common.settings.run import RunSettings
from wheelchair_common.topics.home import Localisation
from wheelchair_common.topics.navigation import Command, Move, NavigatorState, Progress

FIRST_FIX_S = 3.0
"""How long the localiser is given, before the chair moves to show it more."""
MAX_LOOKS = 40
LOOKING_ROUND = (
    Command(0, Move.TURN, angle=0.4 * math.tau),
    Command(0, Move.HINT, distance=3.0),
    Command(0, Move.RUN, distance=3.0),
    Command(0, Move.STEP, distance=-0.5),
)
"""Repeated until the chair has found itself. A move that is blocked makes way for the next."""


def looking_round() -> Iterator[Command]:
    return cycle(LOOKING_ROUND)


class GotoDriver:
    """Sends the goal once the chair knows where it is, and again after a correction."""

    def __init__(self, run: RunSettings) -> None:
        self.outcome: NavigatorState | None = None
        """How the trip ended, or that the chair never found itself."""
        if run.visit:
            self._goal = Command(0, Move.PLACE, place=run.visit[-1])
        elif run.finish_yaw is None:
            self._goal = Command(0, Move.GOAL, *run.route[-1])
        else:
            self._goal = Command(0, Move.POSE, *run.route[-1], run.finish_yaw)
        self._sure, self._jumps = not run.localises, 0
        self._looks = looking_round()
        self._missions = 0
        self._busy = self._to_goal = False
        self._unsure_since = math.inf

    def on_localisation(self, localisation: Localisation) -> None:
        if (localisation.sure, localisation.jumps) != (self._sure, self._jumps):
            self._to_goal = False
        self._sure, self._jumps = localisation.sure, localisation.jumps

    def on_navigator(self, state: NavigatorState) -> None:
        if state.mission != self._missions or state.progress <= Progress.MOVING:
            return
        self._busy = False
        if self._to_goal:
            self.outcome = state
        elif self._missions >= MAX_LOOKS:
            reason = "the chair could not find itself on the map"
            self.outcome = replace(state, progress=Progress.FAILED, reason=reason)

    def next_command(self, now: float) -> Command | None:
        self._unsure_since = math.inf if self._sure else min(self._unsure_since, now)
        if self._busy or self.outcome or 0 <= now - self._unsure_since < FIRST_FIX_S:
            return None
        self._busy, self._to_goal, self._missions = True, self._sure, self._missions + 1
        return replace(self._goal if self._sure else next(self._looks), mission=self._missions)
