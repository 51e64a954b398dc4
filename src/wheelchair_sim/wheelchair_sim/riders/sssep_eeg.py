"""Synthetic EEG of a person with three vibrating limbs.

Each limb's cortex follows its tactor, best at a frequency of its own, whether attended to or not.
Attention enlarges that response and weakens the limb's mu and beta rhythms, by an amount that
differs each time. No SSSEP recording stands behind the sizes: they are tuned so that the paper's
classifier is right in 80% of trials.
"""

import math

import numpy as np

from bci_paradigms.sssep.settings import SssepSettings
from wheelchair_common.arrays import Floats
from wheelchair_common.imagery_tasks import REST
from wheelchair_common.settings import Settings
from wheelchair_common.steady_state import COMMANDS
from wheelchair_sim.riders.background import scalp_pattern
from wheelchair_sim.riders.real_background import background_for
from wheelchair_sim.riders.rhythms import Rhythms
from wheelchair_sim.riders.settings import RiderSettings

CHANNELS = (
    *("Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "FC5", "FC1", "FC2", "FC6"),
    *("T7", "C3", "Cz", "C4", "T8", "CP5", "CP1", "CP2", "CP6"),
    *("P7", "P3", "Pz", "P4", "P8", "PO3", "PO4", "O1", "Oz", "O2"),
)
RATE_HZ = 250.0
RESONANCES_HZ = np.array([17.0, 21.0, 27.0])
"""Near the means of the paper's Table III."""
RESPONSE_MICROVOLTS = 1.6
ATTENTION_GAIN = 0.8
ATTENTION_DEPTH, IMAGERY_DEPTH = 0.2, 0.3
"""How far the rhythms weaken."""
_SITES = ("C4", "C3", "Cz")
_TASKS = dict(zip((*COMMANDS, REST), ("left_hand", "right_hand", "feet", "rest"), strict=True))
_TUNING_HZ = 4.0
_HARMONIC = 0.25
_BUILD_UP_S = 0.4
_EFFORT_SPREAD = 0.25
_WAVER_S, _WAVER = 3.0, 0.15
"""Each response's amplitude and phase wander: over about this long, and by this much."""


class SssepGenerator:
    rate_hz = RATE_HZ

    def __init__(self, settings: Settings, rng: np.random.Generator) -> None:
        rider = settings.section(RiderSettings)
        depth = (
            IMAGERY_DEPTH
            if settings.section(SssepSettings).method == "imagery"
            else ATTENTION_DEPTH
        )
        self._rng = rng
        self.channels, self._background = background_for(rider.background, CHANNELS, RATE_HZ, rng)
        self._rhythms = Rhythms(self.channels, RATE_HZ, rng, min(depth * rider.strength, 0.9))
        self._patterns = np.array([scalp_pattern(self.channels, site, 1.5) for site in _SITES])
        self._gain = ATTENTION_GAIN * rider.strength
        self._attended = REST
        self._hz, self._until, self._effort, self._attention = np.zeros((4, len(COMMANDS)))
        self._waver = np.zeros(len(COMMANDS), complex)

    def feel(self, limb: str, frequency_hz: float, until: float) -> None:
        index = COMMANDS.index(limb)
        self._hz[index], self._until[index] = frequency_hz, until if frequency_hz else 0.0

    def attend(self, limb: str) -> None:
        if limb != self._attended:
            self._attended = limb
            self._effort = np.equal(COMMANDS, limb) * max(self._rng.normal(1, _EFFORT_SPREAD), 0)

    def read(self, times: Floats) -> Floats:
        count = len(times)
        shares = np.arange(1, count + 1)[:, None] / count
        fading = np.exp(-shares * count / RATE_HZ / _BUILD_UP_S)
        attention = self._effort + (self._attention - self._effort) * fading
        kept = math.exp(-count / RATE_HZ / _WAVER_S)
        push = _WAVER * math.sqrt(1 - kept**2) * self._rng.standard_normal(6).view(complex)
        waver = self._waver + ((kept - 1) * self._waver + push) * shares
        self._attention, self._waver = attention[-1], waver[-1]

        tuning = 0.25 + 0.75 * np.exp(-0.5 * ((self._hz - RESONANCES_HZ) / _TUNING_HZ) ** 2)
        size = RESPONSE_MICROVOLTS * tuning * (1 + self._gain * attention)
        wave = np.exp(2j * np.pi * self._hz * times[:, None])
        sources = size * ((wave + _HARMONIC * wave**2) * (1 + waver)).real
        samples: Floats = (sources * (times[:, None] < self._until)) @ self._patterns
        return (
            samples
            + self._background.take(count)
            + self._rhythms.next(count, _TASKS.get(self._attended, REST))
        )
