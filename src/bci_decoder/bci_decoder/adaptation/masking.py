"""How much noise has been added to the EEG since calibration, in whichever band has the most."""

import math
from collections import deque

import numpy as np

from bci_decoder.adaptation.gains import agreed_change
from bci_decoder.adaptation.potato import whitener
from bci_decoder.adaptation.spectra import STEP_S, Baseline, Spectrum
from wheelchair_common.arrays import Floats

_WINDOWS = round(2.0 / STEP_S)


class Masking:
    """Imagery is a fall in power, which added noise hides while the EEG still looks like rest.

    A rhythm or a blink raises the power in a few directions, and noise from leads in most of them.
    So this takes the median direction, and beside it any one electrode that is up in every band.
    """

    def __init__(self, calibration: Baseline) -> None:
        self._known = known = calibration.known
        self._levels = calibration.levels[:, known]
        self._whiteners = np.array([whitener(band, known) for band in calibration.covariances])
        self._recent: deque[Spectrum] = deque(maxlen=_WINDOWS)

    def __call__(self, spectrum: Spectrum, gains: Floats) -> float:
        """The amplitude over the last 2 s, with `gains` undone, as a multiple of calibration's."""
        self._recent.append(spectrum)
        known = self._known
        mean = np.mean([each.covariances for each in self._recent], axis=0) / np.outer(gains, gains)
        part = Spectrum(mean[:, known][:, :, known], np.ones(known.sum(), bool))
        ratios = np.linalg.eigvalsh(
            self._whiteners.swapaxes(1, 2) @ part.covariances @ self._whiteners
        )
        broad = math.sqrt(max(float(np.median(ratios, axis=1).max()), 0.0))
        return max(broad, math.exp(agreed_change(part.levels - self._levels).max()))
