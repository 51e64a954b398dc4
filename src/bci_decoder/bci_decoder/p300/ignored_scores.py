"""Measures whether ignored stimuli still score as ignored."""

from collections import deque
from collections.abc import Collection

import numpy as np

from wheelchair_common.arrays import Floats

_DOUBT_S = 3.0
"""Attention to an option shows within this long."""
_SUSPECTED, _SURE = 0.15, 0.8
"""A flash is left out if it was this likely to be attended beforehand, or is so in hindsight."""
_TRUSTED_FLASHES, _MEMORY_FLASHES = 60, 600
"""The calibration counts for the first, and the estimates come to span the second."""
_MAX_SIGMAS = 2.0
_LEAST_VARIANCE = 0.8
_GAPS_S = (0.48, 0.62)
"""The usual time between two flashes of a likely option."""
_CHANCE_LIKENESS = 0.05
"""The standard error of a correlation over that many flashes."""


class IgnoredScores:
    """The mean, variance and correlation of the standardised scores of ignored flashes.

    Every bound on false alarms takes them to be 0, 1 and 0. Attended flashes must be kept out, or
    the rider's own responses would be subtracted from them. Those that slip through are clipped,
    and the variance comes from low scores alone.
    """

    def __init__(self) -> None:
        self._mean, self._variance, self._covariance = 0.0, 1.0, 0.0
        self._counted: deque[tuple[float, list[int], float]] = deque(maxlen=16)
        self._count = _TRUSTED_FLASHES
        self._doubtful: deque[tuple[float, list[int], float]] = deque()

    @property
    def bias(self) -> float:
        """In standard deviations."""
        return max(self._mean, 0.0)

    @property
    def inflation(self) -> float:
        """Of the variance. Where slow waves or a steady rhythm make one option's flashes alike, a
        run of them varies more than each flash shows."""
        likeness = max(self._covariance / self._variance - _CHANCE_LIKENESS, 0.0)
        return max(self._variance * (1 + 2 * likeness), _LEAST_VARIANCE)

    def add(self, onset: float, options: Collection[int], sigmas: float, attention: Floats) -> None:
        """One flash's score before any correction. `attention` is the probability that each option
        was attended, before this flash."""
        flashed = [option % len(attention) for option in options]
        if attention.max() > _SURE:
            sure = int(np.argmax(attention))
            self._doubtful = deque(each for each in self._doubtful if sure not in each[1])
        if attention[flashed].sum() < _SUSPECTED:
            self._doubtful.append((onset, flashed, sigmas))
        while self._doubtful and abs(onset - self._doubtful[0][0]) > _DOUBT_S:
            self._learn(*self._doubtful.popleft())

    def _learn(self, onset: float, flashed: list[int], sigmas: float) -> None:
        self._count = min(self._count + 1, _MEMORY_FLASHES)
        low = max(min(sigmas - self._mean, 0.0), -2 * _MAX_SIGMAS)
        clipped = min(max(sigmas - self._mean, -_MAX_SIGMAS), _MAX_SIGMAS)
        self._mean += clipped / self._count
        self._variance += (2 * low**2 - self._variance) / self._count
        for then, others, earlier in self._counted:
            # The rider cannot have attended to both of two flashes that share no option.
            if _GAPS_S[0] <= onset - then <= _GAPS_S[1] and set(others).isdisjoint(flashed):
                self._covariance += (clipped * earlier - self._covariance) / self._count
        self._counted.append((onset, flashed, clipped))
