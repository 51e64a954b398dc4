"""An online accuracy test: the live decoder's answer to each trial, beside what was asked."""

from collections import defaultdict

import numpy as np

from bci_decoder.kinds import online_decoder
from bci_decoder.model import Model
from bci_decoder.p300.online import P300Decoder
from bci_paradigms.protocol import Period
from wheelchair_common.topics.eeg import EegChunk
from wheelchair_common.topics.selection import Stimulus

SETTLING_S = 1.0


class OnlineTest:
    def __init__(self, model: Model) -> None:
        self.feedback = 0.0
        """The newest window's belief in the first class, from -1 to 1."""
        self.answers: list[bool | None] = []
        """Whether each trial was right. None if it was spoiled, or had no EEG to judge."""
        decoder = online_decoder(model)
        self._flashes = decoder if isinstance(decoder, P300Decoder) else None
        self._windows = None if isinstance(decoder, P300Decoder) else decoder
        self._window_s = model.header.timing.get("window_s", 0.0)
        self._shown: dict[int, Stimulus] = {}
        self._votes: defaultdict[int | str, list[float]] = defaultdict(list)
        self._period: Period | None = None
        self._counts_from = np.inf

    def begin(self, period: Period | None, now: float, spoiled: bool = False) -> None:
        """The trial before it is judged, if there was one. `spoiled` is said of that one."""
        if self._period and self._period.scored:
            asked = self._period.target if self._flashes else self._period.task
            means = {answer: float(np.mean(votes)) for answer, votes in self._votes.items()}
            self.answers.append(
                None if spoiled or not means else max(means, key=means.__getitem__) == asked
            )
        self._votes.clear()
        self._period = period
        if period:
            self._counts_from = now + min(self._window_s + SETTLING_S, period.duration_s - 0.6)

    def on_stimulus(self, stimulus: Stimulus) -> None:
        if self._flashes:
            self._shown[stimulus.id] = stimulus
            self._flashes.expect(stimulus.id, stimulus.onset)

    def on_eeg(self, chunk: EegChunk) -> None:
        for evidence in self._flashes.feed(chunk) if self._flashes else ():
            for option in self._shown.pop(evidence.stimulus).options:
                self._votes[option].append(evidence.score)
        for window in self._windows.feed(chunk) if self._windows else ():
            self.feedback = 2 * float(window.probabilities[0]) - 1
            if window.end >= self._counts_from and not window.problem:
                for name, chance in zip(window.classes, window.probabilities, strict=True):
                    self._votes[name].append(chance)
