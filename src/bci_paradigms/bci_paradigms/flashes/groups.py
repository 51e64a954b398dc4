"""Which options to flash together next."""

import math
from collections.abc import Mapping

import numpy as np

_REPEAT_PENALTY = 0.2


def gap_between_flashes_s(interval_s: float, min_gap_s: float) -> float:
    """The least for one option. What flashes every time is no oddball, however slow the train."""
    return max(2, math.ceil(min_gap_s / interval_s - 1e-6)) * interval_s


class Grouper:
    """A flash tells most when it holds half of the probability. But the P300 needs a gap between
    two flashes of one option, so a group takes the largest share that leaves the next ones as
    much. A clear favourite thus flashes alone, as often as it may, and apart from its rivals."""

    def __init__(
        self, interval_s: float, min_gap_s: float, most_together: int, rng: np.random.Generator
    ) -> None:
        self.gap_s = gap_between_flashes_s(interval_s, min_gap_s)
        self._places = round(self.gap_s / interval_s)
        self._interval_s = interval_s
        self._most_together = most_together
        self._rng = rng
        self._last: dict[int, float] = {}

    def rested(self, option: int, onset: float) -> bool:
        return onset - self._last.get(option, -math.inf) > self.gap_s - self._interval_s / 100

    def flash(self, options: tuple[int, ...], onset: float) -> tuple[int, ...]:
        self._last.update(dict.fromkeys(options, onset))
        return options

    def choose(self, shares: Mapping[int, float], onset: float) -> tuple[int, ...]:
        # One group more than the gap demands, or the same groups would take turns for ever.
        wanted = 1 / (self._places + 1)
        room = min(self._most_together, math.ceil(len(shares) * wanted))
        luck = self._rng.uniform(0.5, 1.5, len(shares)).tolist()
        urgency = {
            option: share * factor * min(onset - self._last.get(option, -math.inf), 10.0) ** 2
            for (option, share), factor in zip(shares.items(), luck, strict=True)
            if self.rested(option, onset)
        }
        group: list[int] = []
        held = 0.0
        while urgency and len(group) < room:
            option = max(urgency, key=urgency.__getitem__)
            del urgency[option]
            if group and held + shares[option] / 2 > wanted:
                continue
            group.append(option)
            held += shares[option]
            for other in urgency:  # those that last flashed together have yet to be told apart
                if self._last.get(other) == self._last.get(option):
                    urgency[other] *= _REPEAT_PENALTY
        return self.flash(tuple(sorted(group)), onset)
