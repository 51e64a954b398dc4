"""A steady train of flashes, and the evidence that comes back for them."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, Protocol

from bci_paradigms.command_dispatcher import CommandDispatcher
from bci_paradigms.flashes.groups import gap_between_flashes_s
from bci_paradigms.flashes.settings import P300Settings
from bci_paradigms.hearing import PATIENCE_S, Hearing
from wheelchair_common.topics.selection import Action, Evidence, Stimulus

LEAD_S = 0.15
"""The presenter is told of a flash at least this long before it is due."""
_HORIZON_S = 0.26
"""The lead, and the wait for the next tick."""
_SHOW_EVERY_S = 0.5
_MAX_AWAITED = 128


class Group(NamedTuple):
    code: int
    options: tuple[int, ...]


class Selector(Protocol):
    """Decides what to flash, and when the evidence is enough."""

    def next_group(self, onset: float) -> Group | None:
        """None leaves this place in the train empty."""

    def on_evidence(self, stimulus: Stimulus, evidence: Evidence) -> int | None:
        """The option selected, if any. The stimulus may be from an earlier selection."""

    def probabilities(self) -> dict[int, float]: ...

    def expired(self, now: float) -> bool:
        """Whether this selection will come to nothing."""


class FlashTrain:
    def __init__(
        self,
        dispatcher: CommandDispatcher,
        present: Callable[[Stimulus], object],
        pace: P300Settings,
        duration_s: float,
    ) -> None:
        self.stimuli = 0
        """Since the selection started."""
        self._dispatcher = dispatcher
        self._present = present
        self._interval_s, self._duration_s = pace.interval_s, duration_s
        gap_s = gap_between_flashes_s(pace.interval_s, pace.min_gap_s)
        first_evidence_s = gap_s + pace.epoch_s + LEAD_S
        self._hearing = Hearing(
            dispatcher, first_evidence_s, max(PATIENCE_S, first_evidence_s + gap_s / 2)
        )
        self._selector: Selector | None = None
        self._awaited: dict[int, Stimulus] = {}
        self._count = 0
        self._interruptions = 0
        self._onset = self._shown = -math.inf

    def start(self, selector: Selector, now: float, delay_s: float = 0.0) -> None:
        """Flash for the open selection. A train that is running keeps its rhythm."""
        if self._selector is None:
            self._hearing.restart()
        self._selector, self.stimuli = selector, 0
        self._interruptions = self._dispatcher.interruptions
        self._onset = max(self._onset, now + max(delay_s, LEAD_S))

    def halt(self) -> None:
        self._selector = None
        self._awaited.clear()

    def tick(self, now: float) -> None:
        if self._selector is None:
            return
        if self._onset < now + LEAD_S / 3:  # after a stall, flashes must not come in a burst
            self._onset = now + LEAD_S
        while self._onset < now + _HORIZON_S:
            if group := self._selector.next_group(self._onset):
                self._flash(group)
            self._onset += self._interval_s
        self._hearing.tick()
        if now - self._shown >= _SHOW_EVERY_S and (chances := self._selector.probabilities()):
            self._shown = now
            options = self._dispatcher.menu.options
            self._dispatcher.show(
                options=tuple(
                    replace(each, probability=chances[each.id]) if each.id in chances else each
                    for each in options
                )
            )

    def on_evidence(self, evidence: Evidence) -> int | None:
        """The option that this evidence selects, if any."""
        stimulus = self._awaited.pop(evidence.stimulus, None)
        interrupted = self._dispatcher.interruptions != self._interruptions
        if stimulus is None or self._selector is None or interrupted:
            return None
        if not math.isfinite(evidence.score + evidence.log_ratio):
            evidence = Evidence(evidence.stimulus, 0.0, 0.0, "The decoder gave no number")
        self._hearing.on_evidence(evidence.problem)
        selected = self._selector.on_evidence(stimulus, evidence)
        flashed = (each for each in self._dispatcher.menu.options if each.id in stimulus.options)
        if selected is None and any(option.action is Action.STOP for option in flashed):
            self._hearing.on_stop_evidence(evidence.log_ratio)
        return selected

    def _flash(self, group: Group) -> None:
        self._count += 1
        self.stimuli += 1
        stimulus = Stimulus(
            self._count, self._dispatcher.selection, *group, self._onset, self._duration_s
        )
        self._awaited[stimulus.id] = stimulus
        self._awaited.pop(stimulus.id - _MAX_AWAITED, None)
        self._present(stimulus)
