"""When imagery amounts to a selection."""

import math
from typing import Protocol

import numpy as np

from bci_paradigms.motor_imagery.settings import ImagerySettings
from bci_paradigms.wake_up import WakeUp

WINDOW_S = 1.0
"""Of the `best` decoder. Its windows overlap, so each counts only for the share that is new."""
LAG_S = 1.25
"""EEG this soon after a cue still answers the one before."""
CUE_S = 3.0
"""Of waking up."""
_MOST_NATS = 3.0
"""No window is believed to be surer than this, so a selection takes lasting imagery."""
_WAIT_S = 4.0
"""For any sign of imagery."""
_SLOWEST_NATS_PER_S = 0.15
"""Evidence that has gathered at least this fast is waited for until it is enough."""


def log_odds(probability: float) -> float:
    bounded = min(max(probability, 1e-9), 1 - 1e-9)
    return math.log(bounded / (1 - bounded))


def new_evidence(elapsed_s: float, nats: float) -> float:
    """What a window with these log-odds adds to the one `elapsed_s` before it."""
    return min(max(nats, -_MOST_NATS), _MOST_NATS) * elapsed_s / WINDOW_S


def wake_up(interval_h: float, rng: np.random.Generator) -> WakeUp:
    """Its tasks are imagery and rest, in that order."""
    return WakeUp(2, LAG_S, CUE_S, 3600 * interval_h, rng)


class Rule(Protocol):
    length: float
    """Of the bar, from 0 to 1."""

    def start(self, nats: float) -> None:
        """The bar has come to another option, which needs this much evidence if self-paced."""

    def on_evidence(self, elapsed_s: float, nats: float) -> bool:
        """Whether that option is selected now. `nats` are the log-odds of imagery."""

    def holds_bar(self, overdue_s: float) -> bool:
        """Whether the bar should stay, though it is due to move on."""


class HeldOut:
    """The paper's: the bar must stay beyond a threshold, and brief dips are forgiven."""

    def __init__(self, settings: ImagerySettings) -> None:
        self.length = self._held_s = self._dip_s = 0.0
        self._settings = settings

    def start(self, nats: float) -> None:
        self._held_s = self._dip_s = 0.0

    def on_evidence(self, elapsed_s: float, nats: float) -> bool:
        settings = self._settings
        self.length = min(max(nats / settings.full_bar_nats, 0.0), 1.0)
        if self.length >= settings.threshold:
            self._held_s, self._dip_s = self._held_s + elapsed_s, 0.0
        else:
            self._dip_s += elapsed_s
            if self._dip_s >= settings.reset_s:
                self._held_s = 0.0
        return self._held_s >= settings.selection_s - 1e-9

    def holds_bar(self, overdue_s: float) -> bool:
        return False


class UntilSure:
    """A cumulative sum that never falls below zero (Page 1954), so rest builds up no debt."""

    def __init__(self, waking: WakeUp) -> None:
        self._waking = waking
        self.length = self._age_s = 0.0
        self._needed = math.inf

    def start(self, nats: float) -> None:
        self.length = self._age_s = 0.0
        self._needed = nats

    def on_evidence(self, elapsed_s: float, nats: float) -> bool:
        self._age_s += elapsed_s
        if self._age_s > LAG_S:
            gain = new_evidence(elapsed_s, nats)
            self.length = min(max(self.length + gain / self._needed, 0.0), 1.0)
        return self.length == 1.0

    def holds_bar(self, overdue_s: float) -> bool:
        """A weak rider needs time. Rest that looks like imagery must not get it, and has shown
        itself by failing to wake the chair."""
        slowest = _SLOWEST_NATS_PER_S * self._waking.suspicion**2
        return self.length > 0.05 and overdue_s < max(_WAIT_S, self.length * self._needed / slowest)
