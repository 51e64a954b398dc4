"""When the windows of evidence amount to a command."""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np

from bci_paradigms.cumulative_sums import CumulativeSums
from bci_paradigms.sssep.settings import SssepSettings
from bci_paradigms.wake_up import WakeUp
from wheelchair_common.arrays import Floats
from wheelchair_common.steady_state import COMMANDS, STEP_S

LETTING_GO_S = 0.75
"""After a command, the response to the limb that gave it lingers about this long."""


def wake_up(settings: SssepSettings, interval_h: float, rng: np.random.Generator) -> WakeUp:
    """Its tasks are the commands. A window counts once most of it has followed the cue."""
    lag_s = LETTING_GO_S + 0.75 * settings.window_s
    return WakeUp(len(COMMANDS), lag_s, lag_s + 1.0, 3600 * interval_h, rng)


class Rule(Protocol):
    @property
    def progress(self) -> Floats:
        """For each command, how near it is to being chosen, from 0 to 1."""

    def start(self, now: float) -> None: ...

    def on_evidence(self, end: float, probabilities: Floats, dozing: bool) -> int | None:
        """`probabilities` are in the order of `COMMANDS`, and then rest if there is that class."""


class WholeTrial:
    """The paper's: a pause, one window, and its highest class whatever the margin."""

    def __init__(self, settings: SssepSettings) -> None:
        self.progress = np.zeros(len(COMMANDS))
        self._wait_s = settings.pause_s + settings.window_s
        self._due = math.inf

    def start(self, now: float) -> None:
        self._due = now + self._wait_s

    def on_evidence(self, end: float, probabilities: Floats, dozing: bool) -> int | None:
        winner = int(probabilities.argmax())
        return winner if end >= self._due and winner < len(COMMANDS) else None


class UntilSure:
    """Gathers evidence until one command is sure. After a long rest, that takes more of it."""

    def __init__(self, settings: SssepSettings, caution: Callable[[], float]) -> None:
        """`caution` gives what multiplies the evidence that a command needs against rest."""
        self._settings, self._caution = settings, caution
        self._sums = CumulativeSums(len(COMMANDS), STEP_S, settings.window_s)
        self._from = math.inf

    @property
    def progress(self) -> Floats:
        return self._sums.progress

    def start(self, now: float) -> None:
        self._sums.reset()
        self._from = now + LETTING_GO_S + self._settings.window_s

    def on_evidence(self, end: float, probabilities: Floats, dozing: bool) -> int | None:
        if end < self._from:
            return None
        nats = self._settings.sure_nats
        over_rest = max(self._settings.wake_nats if dozing else 0.0, self._caution() * nats)
        return self._sums.add(probabilities, nats, over_rest)
