"""What both presets do: offer a meaning for each tactor, and act on the one selected."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

import numpy as np

from bci_paradigms.command_dispatcher import CommandDispatcher
from bci_paradigms.flashes.settings import P300Settings
from bci_paradigms.flashes.train import FlashTrain, Selector
from bci_paradigms.tactile_p300.directions import commands, options
from bci_paradigms.tactile_p300.settings import TactileSettings
from wheelchair_common.settings import Settings
from wheelchair_common.topics.selection import Action, Phase
from wheelchair_common.topics.tactors import Tactor


class Machine(ABC):
    def __init__(
        self, settings: Settings, dispatcher: CommandDispatcher, train: FlashTrain
    ) -> None:
        self._pace, self._tactile = (
            settings.section(P300Settings),
            settings.section(TactileSettings),
        )
        self._commands = commands(settings.section(TactileSettings))
        self._pulsing = settings.run.uses_eeg
        self._rng = np.random.default_rng([settings.run.seed, 400])
        self._dispatcher, self._train = dispatcher, train
        self._interruptions: int | None = None

    def tick(self, now: float) -> None:
        if self._interruptions != self._dispatcher.interruptions:
            self._interruptions = self._dispatcher.interruptions
            self._close(Phase.PAUSED)
        if not self._dispatcher.hold:
            self._advance(now)
            self._train.tick(now)

    @abstractmethod
    def choose(self, option: int, now: float) -> None:
        """The rider has selected an option of the open menu."""

    @abstractmethod
    def _advance(self, now: float) -> None:
        """Follow the chair and the clock."""

    def _open(
        self,
        phase: Phase,
        offered: Mapping[Tactor, Action],
        selector: Selector,
        now: float,
        delay_s: float = 0.0,
        *,
        labels: Mapping[Tactor, str] | None = None,
        question: str = "",
    ) -> None:
        self._dispatcher.open(phase, options(offered, labels or {}), question=question)
        if self._pulsing:
            self._train.start(selector, now, delay_s)

    def _close(self, phase: Phase) -> None:
        self._train.halt()
        self._dispatcher.open(phase, options({}, {}), selecting=False)
