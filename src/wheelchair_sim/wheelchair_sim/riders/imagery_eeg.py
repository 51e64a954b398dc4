"""EEG of a person who rests, or imagines moving the right hand."""

from pathlib import Path

import numpy as np

from wheelchair_common.arrays import Floats
from wheelchair_common.imagery_tasks import REST
from wheelchair_sim.riders.real_background import background_for
from wheelchair_sim.riders.rhythms import Rhythms

CHANNELS = ("C3", "F3", "P3", "T7", "Cz", "C4", "F4", "P4", "T8")
RATE_HZ = 200.0
DEPTH = 0.5
"""Tuned so that the `paper` preset has the paper's accuracy, 0.84."""


class SyntheticImagery:
    rate_hz = RATE_HZ

    def __init__(
        self, strength: float, rng: np.random.Generator, background: Path | None = None
    ) -> None:
        self._task = REST
        self.channels, self._background = background_for(background, CHANNELS, RATE_HZ, rng)
        self._rhythms = Rhythms(self.channels, RATE_HZ, rng, DEPTH * strength)

    def attend(self, task: str) -> None:
        self._task = task

    def read(self, times: Floats) -> Floats:
        return self._background.take(len(times)) + self._rhythms.next(len(times), self._task)
