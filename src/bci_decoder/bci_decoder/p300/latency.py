"""Follows how late the responses come, compared with calibration."""

from collections.abc import Collection

import numpy as np

from wheelchair_common.arrays import Floats

MAX_LATENCY_S = 0.085
"""Either way. At the usual 175 ms between flashes, a larger shift would look like a smaller one of
the next flash."""
_JUMP_EVERY_S = 60.0
"""How often a display or a tactor is allowed for changing its delay. It is far more often than
they do, so that a change is found within one Stop."""
_ATTENTION_LASTS_S = 4.0
_MAX_OPTIONS = 32


class LatencyTracker:
    """A hidden Markov filter over the latency and over what the rider attends to.

    The sensory response to every stimulus tells the latency where it is clear. A response that
    keeps following one option at one delay tells it for anybody who can select at all.
    """

    def __init__(self, step_s: float) -> None:
        most = int(MAX_LATENCY_S / step_s)
        self.steps = np.arange(-most, most + 1)
        """The latencies that it tells apart, as multiples of `step_s`."""
        self._step_s = step_s
        # A row for each option, and a last one for attending to nothing.
        self._joint = np.zeros((_MAX_OPTIONS + 1, len(self.steps)))
        self._joint[-1, most] = 1.0
        self._offered = np.zeros(_MAX_OPTIONS + 1)

    @property
    def chances(self) -> Floats:
        """The probability of each of `steps`."""
        chances: Floats = self._joint.sum(axis=0)
        return chances

    def chances_if_attended(self, options: Collection[int]) -> Floats:
        """The probability of each of `steps`, if the rider attends to one of `options`.

        It finds a new latency well before `chances` does, which must also rule out that the rider
        attends to nothing.
        """
        joint = self._joint[_rows(options)].sum(axis=0)
        return joint / joint.sum() if joint.any() else self.chances

    @property
    def attention(self) -> Floats:
        """The probability that the rider attends to each option, by its id modulo their number."""
        attention: Floats = self._joint[:-1].sum(axis=1)
        return attention

    @property
    def step(self) -> int:
        """The likeliest of `steps`."""
        return int(self.steps[self.chances.argmax()])

    @property
    def latency_s(self) -> float:
        return self.step * self._step_s

    def update(
        self, elapsed_s: float, options: Collection[int], if_attended: Floats, sensory: Floats
    ) -> None:
        """One flash of `options`. For each of `steps`, `if_attended` is its likelihood ratio of
        attended against ignored, and `sensory` the log-likelihood of its sensory response."""
        rows = _rows(options)
        turning = min(elapsed_s / _ATTENTION_LASTS_S, 1.0)
        self._offered *= 1 - turning
        self._offered[rows] = 1.0
        self._offered[-1] = self._offered[:-1].sum() + 1e-9
        joint = (1 - turning) * self._joint
        joint += turning * np.outer(self._offered / self._offered.sum(), self.chances)
        joint[rows] *= if_attended
        joint *= np.exp(np.clip(sensory - sensory.mean(), -1.0, 1.0))
        joint /= joint.sum()
        jumping = elapsed_s / _JUMP_EVERY_S
        self._joint = (1 - jumping) * joint + jumping * joint.mean(axis=1, keepdims=True)


def _rows(options: Collection[int]) -> list[int]:
    return [option % _MAX_OPTIONS for option in options]
