"""A wake-up pattern that a resting rider's EEG cannot imitate, whatever it looks like."""

import math

import numpy as np

from wheelchair_common.arrays import Floats

LONG_DEAFNESS_S = 3.5
"""After EEG that was unusable for longer than a clench, the rider must wake the chair again."""
_SAVED_SHARE = 1 / 200
"""The greatest chance that one attempt wakes the chair unwanted."""
_SHARPNESS = 1.5
"""The windows of one cue overlap, and together they tell a little more than their mean does."""
_SLIP = 0.1
"""The share of cues that a rider is taken to miss, so that one slip is not the end."""
_SUSPICION_PER_FAILURE, _MAX_SUSPICION = 1.25, 20.0
_SUSPICION_FADES_S = 600.0
MAX_CAUTION = 4.0
"""With more, nobody could give a command."""
_GIVE_UP_RATIO, _GIVE_UP_CUES = 30.0, 8


class WakeUp:
    """Cues tasks at random, and bets on the EEG following them.

    Each cue multiplies the odds by the decoder's probability of the cued task, over the probability
    of having drawn it. EEG that ignores the cues cannot know the draw, so the bet is fair for any
    EEG and any classifier. The odds grow by 1 each second otherwise, as in `flashes.attention`, and
    so take `interval_s` on average to reach `interval_s` by chance.

    That bounds wakings, but a rider whose rest looks like a command would get many moves from each.
    Such rest also keeps starting attempts that fail. So each failure adds to a fading `suspicion`,
    which makes both waking and the commands after it harder.
    """

    def __init__(
        self, tasks: int, lag_s: float, cue_s: float, interval_s: float, rng: np.random.Generator
    ) -> None:
        """A cue lasts `cue_s`, and windows that end within `lag_s` of it answer the last one."""
        self.locked = True
        self.cue: int | None = None
        """The task that is asked for; None outside an attempt."""
        self.suspicion = 1.0
        """At least 1. Waking needs its square times the odds."""
        self.tasks, self.lag_s, self._cue_s, self._rng = tasks, lag_s, cue_s, rng
        self._interval_s, self._saved_s = interval_s, interval_s * _SAVED_SHARE
        self._odds_s = self._best_s = self._saved_s
        self._cued = self._last_cue_end = -math.inf
        self._since_best = 0
        self._logs: list[Floats] = []

    @property
    def progress(self) -> float:
        """From 0 to 1."""
        whole = math.log(self._needed_s / self._saved_s)
        return max(math.log(self._odds_s / self._saved_s) / whole, 0.0)

    @property
    def _needed_s(self) -> float:
        return self._interval_s * self.suspicion**2

    def caution(self, calibrated: float) -> float:
        """What multiplies the evidence that a command needs, given the calibration's factor."""
        return max(calibrated, min(calibrated * self.suspicion, MAX_CAUTION))

    def lock(self) -> None:
        """Also ends an attempt."""
        self.locked, self.cue = True, None

    def begin(self, now: float) -> None:
        """The rider seems to want the chair: give the first cue."""
        self._odds_s = self._best_s = min(self._odds_s + now - self._last_cue_end, self._saved_s)
        self._since_best = 0
        self.suspicion **= math.exp((self._last_cue_end - now) / _SUSPICION_FADES_S)
        self._draw(now)

    def on_evidence(self, end: float, probabilities: Floats | None) -> bool:
        """One window's probability of each task, or None if it is unusable. Returns whether a cue
        is over, after which there is a new `cue`, or none and the chair may be unlocked."""
        assert self.cue is not None
        if probabilities is not None and end - self._cued > self.lag_s:
            self._logs.append(np.log(np.maximum(probabilities, 1e-6)))
        if end - self._cued < self._cue_s:
            return False
        if self._logs:
            weights = np.exp(_SHARPNESS * np.mean(self._logs, axis=0))
            chance = float(weights[self.cue] / weights.sum())
            self._odds_s *= _SLIP + (1 - _SLIP) * self.tasks * chance
        self._since_best = 0 if self._odds_s > self._best_s else self._since_best + 1
        self._best_s, self._last_cue_end = max(self._best_s, self._odds_s), end
        if self._odds_s >= self._needed_s:
            self.locked, self.cue = False, None
        elif self._odds_s * _GIVE_UP_RATIO < self._best_s or self._since_best == _GIVE_UP_CUES:
            self.cue = None
            self.suspicion = min(self.suspicion * _SUSPICION_PER_FAILURE, _MAX_SUSPICION)
        else:
            self._draw(end)
        return True

    def _draw(self, now: float) -> None:
        self.cue, self._cued, self._logs = int(self._rng.integers(self.tasks)), now, []
