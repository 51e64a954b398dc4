"""Counts what happens in a run, in constant memory but for one entry a selection."""

import math
from dataclasses import dataclass

from wheelchair_analysis.summary import Summary
from wheelchair_common.topics.run import RunState, Stage
from wheelchair_common.topics.selection import NO_OPTION, Choice, Selection
from wheelchair_common.topics.truth import Truth

SAMPLE_S = 0.1
STILL = 0.01
"""Below this many m/s and rad/s the chair is at rest."""


@dataclass(frozen=True)
class Judged:
    """A selection beside what the rider meant. None: that is not known."""

    time_s: float
    selection: Selection
    correct: bool | None
    wanted_mission: bool | None


class Tally:
    def __init__(self, *, knows_intent: bool, knows_contact: bool = True) -> None:
        self.missions = 0
        self.selections: list[Judged] = []
        self._knows_intent = knows_intent
        self._knows_contact = knows_contact
        self._intents: dict[int, int] = {}
        self._correct: dict[int, bool] = {}
        self._started: float | None = None
        self._end: RunState | None = None
        self._last: Truth | None = None
        self._samples = 0
        self._path_m = self._moving_s = self._clearance_sum_m = 0.0
        self._min_clearance_m = math.inf
        self._collisions = 0

    @property
    def running(self) -> bool:
        return self._started is not None and self._end is None

    def on_run(self, state: RunState) -> None:
        if state.stage >= Stage.RUNNING and self._started is None:
            self._started = state.stamp
        if state.stage >= Stage.ARRIVED:
            self._end = state

    def since_start(self, stamp: float) -> float:
        return 0.0 if self._started is None else max(stamp - self._started, 0.0)

    def on_truth(self, truth: Truth) -> bool:
        """Returns whether this pose is one of the trajectory's ten a second."""
        self._collisions = truth.collisions
        self._min_clearance_m = min(self._min_clearance_m, truth.clearance)
        due_s = self._samples * SAMPLE_S - SAMPLE_S / 4
        if not self.running or self.since_start(truth.stamp) < due_s:
            return False
        return self.sample(truth)

    def sample(self, truth: Truth) -> bool:
        """Add a pose to the trajectory, unless it is there already."""
        if self._last is not None:
            if truth.stamp <= self._last.stamp:
                return False
            self._path_m += truth.pose.distance(self._last.pose)
            if max(map(abs, truth.velocity)) > STILL:
                self._moving_s += truth.stamp - self._last.stamp
        self._last = truth
        self._samples += 1
        self._clearance_sum_m += truth.clearance
        return True

    def on_intent(self, intent: Choice) -> None:
        self._intents[intent.selection] = intent.option

    def on_selection(self, selection: Selection, now: float) -> Judged:
        correct = wanted = None
        if self._knows_intent:
            correct = self._intents.get(selection.selection, NO_OPTION) == selection.option
            self._correct[selection.selection] = correct
            if selection.mission:
                wanted = self._correct.get(selection.decided_in, correct)
        judged = Judged(self.since_start(now), selection, correct, wanted)
        self.selections.append(judged)
        return judged

    def summary(self) -> Summary:
        def wrong(verdicts: list[bool | None]) -> int | None:
            return verdicts.count(False) if self._knows_intent else None

        def metres(value: float) -> float | None:
            return round(value, 3) if self._samples and math.isfinite(value) else None

        return Summary(
            arrived=self._end is not None and self._end.stage is Stage.ARRIVED,
            reason=self._end.reason if self._end else "the run was interrupted",
            time_s=round(self.since_start(self._last.stamp), 3) if self._last else 0.0,
            moving_s=round(self._moving_s, 3),
            path_m=round(self._path_m, 3),
            collisions=self._collisions if self._knows_contact else None,
            min_clearance_m=metres(self._min_clearance_m),
            mean_clearance_m=metres(self._clearance_sum_m / max(self._samples, 1)),
            selections=len(self.selections),
            wrong_selections=wrong([judged.correct for judged in self.selections]),
            missions=self.missions,
            wrong_missions=wrong([judged.wanted_mission for judged in self.selections]),
        )
