"""Takes a rider through a protocol, and labels what was really presented."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from itertools import count

from bci_paradigms.flashes.train import LEAD_S
from bci_paradigms.protocol import Period
from wheelchair_common.markers import Marker
from wheelchair_common.recording import Flash
from wheelchair_common.topics.selection import Stimulus

_NUMBERS = count(1)
"""Of periods and stimuli. They go on from one protocol to the next, as pages expect."""


class CuePresenter:
    def __init__(
        self,
        periods: Sequence[Period],
        pace_s: tuple[float, float],
        begin: Callable[[int, Period], object],
        present: Callable[[Stimulus], object],
        mark: Callable[[Marker], object],
    ) -> None:
        """`pace_s` is from one stimulus to the next, and how long each lasts."""
        self.done = False
        self.trials = sum(period.scored for period in periods)
        self.trials_done = 0
        """Those that are over, and were not spoiled."""
        self.repeats = 0
        """Of spoiled trials. A signal that spoils as many as the protocol has gets no more."""
        self.left_out = 0
        """Spoiled trials that were not repeated."""
        self.spoiled = False
        """Whether the period under way, or else the last, lost its EEG or its presenter."""
        self._period: Period | None = None
        self._lead_in: list[Period] = []
        self._coming = deque(periods)
        self._total_s = self._left_s = sum(period.duration_s for period in periods)
        self._interval_s, self._lit_s = pace_s
        self._begin, self._present, self._mark = begin, present, mark
        self._ends = -math.inf
        self._due: deque[Stimulus] = deque()
        self._targets: dict[int, int] = {}

    @property
    def progress(self) -> float:
        return 1 - self._left_s / self._total_s

    @property
    def left_s(self) -> float:
        return self._left_s

    def tick(self, now: float, may_go_on: bool) -> None:
        """A period that has begun runs to its end. The next waits until it `may_go_on`.

        A trial during which it may not is spoiled, and is given again at the end."""
        if not may_go_on:
            self.spoil()
        if now >= self._ends and self._period:
            self._end(self._period)
        if now >= self._ends and not self._coming:
            self.done = True
        elif now >= self._ends and may_go_on:
            self._start(self._coming.popleft(), now)
        while self._due and self._due[0].onset < now + 2 * LEAD_S:
            self._present(self._due.popleft())

    @property
    def waiting(self) -> bool:
        """Whether it is between two periods."""
        return self._period is None

    def spoil(self) -> None:
        """The period under way has lost EEG or its presenter."""
        self.spoiled |= not self.waiting

    def cut_short(self) -> None:
        """End as soon as no trial is under way."""
        self._coming.clear()
        self._left_s = 0.0
        if not (self._period and self._period.scored):
            self._ends = -math.inf

    def on_stimulus(self, stimulus: Stimulus) -> None:
        if (target := self._targets.get(stimulus.selection)) is not None:
            name = Flash(0.0, stimulus.code, target in stimulus.options).event().name
            self._mark(Marker(stimulus.onset, name, stimulus.duration_s))

    def _end(self, period: Period) -> None:
        self._period = None
        self._lead_in.append(period)
        if not period.scored:
            return
        whole, self._lead_in = self._lead_in, []
        if not self.spoiled:
            self.trials_done += 1
        elif self._coming and self.repeats < self.trials:
            self.repeats += 1
            last = self._coming.pop()
            # What closes the protocol stays last.
            self._coming.extend([last, *whole] if last.scored else [*whole, last])
            added_s = sum(each.duration_s for each in whole)
            self._left_s, self._total_s = self._left_s + added_s, self._total_s + added_s
        else:
            self.left_out += 1

    def _start(self, period: Period, now: float) -> None:
        number = next(_NUMBERS)
        self._ends, self._left_s = now + period.duration_s, self._left_s - period.duration_s
        self._targets[number] = period.target
        self._begin(number, period)
        self._period, self.spoiled = period, False
        for name in (*period.events, *([f"trial/{number}"] if period.groups else [])):
            self._mark(Marker(now, name, period.duration_s))
        for place, group in enumerate(period.groups):
            onset = now + LEAD_S + place * self._interval_s
            self._due.append(Stimulus(next(_NUMBERS), number, *group, onset, self._lit_s))
