"""Synthetic EEG of a person at rest: 1/f noise, alpha and blinks."""

import math
import re
from collections.abc import Sequence

import numpy as np

from wheelchair_common.arrays import Floats
from wheelchair_sim.riders.playback import STRETCH_S, Spliced

NOISE_MICROVOLTS = 10.0
ELECTRODE_MICROVOLTS = 3.0
"""The part of the noise that no two electrodes share."""
ALPHA_MICROVOLTS = 7.0
BLINK_MICROVOLTS = 150.0
BLINKS_PER_S = 0.2

_ROWS = {"Fp": 4, "AF": 3, "F": 2, "FC": 1, "FT": 1, "C": 0, "T": 0}
_ROWS |= {"CP": -1, "TP": -1, "P": -2, "PO": -3, "O": -4}
_SITE = re.compile(rf"({'|'.join(_ROWS)})(z|\d+)")


def scalp_pattern(channels: Sequence[str], centre: str, width: float) -> Floats:
    """Each channel's gain for a source under the 10-20 site `centre`. `width` is in steps of the
    10-10 system, such as from Cz to C1."""
    distances = np.abs(np.array([_place(name) for name in channels]) - _place(centre))
    pattern: Floats = np.exp(-0.5 * (distances / width) ** 2)
    return pattern


def is_site(name: str) -> bool:
    """Whether `scalp_pattern` knows where this electrode is."""
    return _SITE.fullmatch(name) is not None


def _place(name: str) -> complex:
    """On a flat map of the scalp, with Cz at 0 and the nose towards +i."""
    if not (site := _SITE.fullmatch(name)):
        raise ValueError(f"{name} is no site of the 10-10 system")
    row = _ROWS[site[1]]
    number = 0 if site[2] == "z" else int(site[2])
    across = (number + 1) // 2 * (-1 if number % 2 else 1)
    return complex(across * math.sqrt(1 - (row / 5) ** 2), row)


class Background(Spliced):
    def __init__(self, channels: Sequence[str], rate_hz: float, rng: np.random.Generator) -> None:
        super().__init__(rate_hz)
        self._rng = rng
        self._times_s = np.arange(round(STRETCH_S * rate_hz)) / rate_hz
        hz = np.fft.rfftfreq(len(self._times_s), 1 / rate_hz)
        self._pink = np.where(hz > 0.2, np.maximum(hz, 1.0) ** -0.6, 0.0)
        self._alpha = np.exp(-0.5 * ((hz - 10.0) / 0.8) ** 2)
        spread = np.array([scalp_pattern(channels, name, 2.5) for name in channels])
        shared = NOISE_MICROVOLTS * spread / np.linalg.norm(spread, axis=0)
        self._mixing = np.vstack((shared, ELECTRODE_MICROVOLTS * np.eye(len(channels))))
        sides = [scalp_pattern(channels, site, 2.5) for site in ("PO3", "PO4")]
        self._alpha_mixing = ALPHA_MICROVOLTS * np.array(sides)
        self._blink = BLINK_MICROVOLTS * scalp_pattern(channels, "Fpz", 1.5)

    def _stretch(self) -> Floats:
        count = len(self._times_s)
        samples = narrowband(self._pink, count, len(self._mixing), self._rng) @ self._mixing
        samples += narrowband(self._alpha, count, 2, self._rng) @ self._alpha_mixing
        for _ in range(self._rng.poisson(BLINKS_PER_S * STRETCH_S)):
            middle_s, size = self._rng.uniform((0.0, 0.6), (STRETCH_S, 1.4))
            shape = size * np.exp(-0.5 * ((self._times_s - middle_s) / 0.07) ** 2)
            samples += np.outer(shape, self._blink)
        return samples


def narrowband(spectrum: Floats, count: int, sources: int, rng: np.random.Generator) -> Floats:
    """Samples x independent sources with this amplitude spectrum, and a variance of about 1."""
    parts = rng.standard_normal((sources, 2 * len(spectrum))).view(complex)
    scale = count / (2 * np.linalg.norm(spectrum))
    waves: Floats = np.fft.irfft(parts * spectrum * scale, count).T
    return waves
