"""The EEG's covariance in each of a few bands, and what is usual for a stretch of it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

import numpy as np
from scipy.signal.windows import tukey

from bci_decoder.model import Arrays, has_arrays
from bci_decoder.windows.stream import Mask, Windower, WindowSpec
from wheelchair_common.arrays import Floats
from wheelchair_common.mains import MAINS_HZ
from wheelchair_common.topics.eeg import EegChunk, Fault

BANDS_HZ = ((4, 8), (8, 13), (13, 20), (20, 28), (28, 38))
STEADY_BANDS = slice(-3, None)
"""Blinks and bursts of alpha come and go in healthy EEG, and leave these bands alone."""
WINDOW_S, STEP_S = 1.0, 0.25
_SILENCE = 1e-9


def bands_hz(rate_hz: float) -> list[tuple[int, int]]:
    """Those of `BANDS_HZ` that this sampling rate holds."""
    return [band for band in BANDS_HZ if band[1] <= rate_hz / 2]


class Spectrum(NamedTuple):
    """One window of EEG."""

    covariances: Floats
    """Bands x channels x channels, in µV²."""
    good: Mask
    """The electrodes without a fault."""

    @property
    def levels(self) -> Floats:
        """Bands x channels: the logarithm of each amplitude. NaN for a faulty electrode."""
        powers = np.einsum("bcc->bc", self.covariances)
        return np.where(self.good, np.log(powers + _SILENCE) / 2, np.nan)


class SpectrumAnalyser:
    """Gives a `Spectrum` of the last `WINDOW_S` of a stream, every `step_s`."""

    def __init__(self, channels: Sequence[str], rate_hz: float, step_s: float = STEP_S) -> None:
        spec = WindowSpec((3.0, 42.0), WINDOW_S, step_s, filter_order=2, notches_hz=MAINS_HZ)
        self._windower = Windower(channels, rate_hz, spec)
        samples = round(WINDOW_S * rate_hz)
        self._taper = tukey(samples, 0.25)[:, None] / samples
        hz = np.arange(BANDS_HZ[-1][1])[: samples // 2 + 1] / WINDOW_S
        self._bins = np.array([(low <= hz) & (hz < high) for low, high in bands_hz(rate_hz)])

    def feed(self, chunk: EegChunk) -> list[Spectrum]:
        found = []
        for window in self._windower.feed(chunk):
            if window.whole:
                waves = np.fft.rfft(window.microvolts[0] * self._taper, axis=0)
                waves = waves[: self._bins.shape[1]]
                covariances = (waves.conj().T * self._bins[:, None]) @ waves
                found.append(Spectrum(covariances.real, window.faults < Fault.NOISY))
        return found


class Baseline(NamedTuple):
    """What is usual for a stretch of EEG. Artefacts in a minority of its windows hardly move it."""

    covariances: Floats
    """Bands x channels x channels. An electrode that was never good has zeros."""
    levels: Floats
    """Bands x channels: the median of `Spectrum.levels`, or 0 for such an electrode."""

    @classmethod
    def of(cls, spectra: Iterable[Spectrum]) -> Self:
        """From one window or more."""
        windows = list(spectra)
        good = np.array([each.good for each in windows])
        often = good.mean(axis=0) >= 0.5
        whole = [each for each in windows if each.good[often].all()] or windows
        covariances = np.array([each.covariances for each in whole]) * np.outer(often, often)
        powers = np.einsum("wbcc->wb", covariances)[:, :, None, None] + _SILENCE
        usual = np.median(powers, axis=0) * (covariances / powers).mean(axis=0)
        return cls(usual, np.nan_to_num(_median(np.array([each.levels for each in whole]))))

    @property
    def known(self) -> Mask:
        """The electrodes that it says anything about."""
        known: Mask = np.diagonal(self.covariances[-1]) > 0
        return known

    def arrays(self) -> Arrays:
        return {"baseline_covariances": self.covariances, "baseline_levels": self.levels}

    @classmethod
    def stored(cls, arrays: Arrays, channels: int, rate_hz: float) -> Self | None:
        """A model's. One from release 0.1 has none."""
        shape = (len(bands_hz(rate_hz)), channels)
        shapes = {"baseline_covariances": (*shape, channels), "baseline_levels": shape}
        return cls(*(arrays[name] for name in shapes)) if has_arrays(arrays, shapes) else None


def _median(levels: Floats) -> Floats:
    """The median over the first axis, of the values that are not NaN; NaN if there are none.

    `np.nanmedian` takes twenty times as long, and warns."""
    counts = np.isfinite(levels).sum(axis=0, keepdims=True)
    median: Floats = np.take_along_axis(np.sort(levels, axis=0), counts // 2, axis=0)[0]
    return median
