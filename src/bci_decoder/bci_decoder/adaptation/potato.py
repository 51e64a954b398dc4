"""How far a window of EEG is from a baseline: a Riemannian potato (Barachant et al. 2013)."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from bci_decoder.adaptation.spectra import STEADY_BANDS, Baseline, Spectrum
from bci_decoder.windows.stream import Mask
from wheelchair_common.arrays import Floats

LIMIT = 0.9
"""The distance of EEG whose amplitude has changed 1.57 times in every direction. Healthy EEG stays
beyond it for 2 s only when muscles tense; twice or half the gain, or another cap, reach 1 to 1.7.
"""
LOSS_LIMIT = LIMIT / math.sqrt(2)
"""Of a change at the limit that lowers half of the directions and raises the others."""
_MAX_COMPONENTS = 12
"""One second of EEG is too short to estimate the covariance of more."""
_DEGREES_OF_FREEDOM = 40
"""Of one tapered second in the steady bands, which are 25 Hz wide."""
_RIDGE = 1e-3
"""Keeps a covariance invertible under an average reference, or with bridged electrodes."""


class Distance(NamedTuple):
    """Each part is 1 at its limit."""

    total: float
    loss: float
    """Of the directions in which power has fallen. Noise only ever adds power, so a loss means that
    the electrodes no longer pick up what they did."""


class Potato:
    """Measures windows against one baseline."""

    def __init__(self, baseline: Baseline) -> None:
        steady = baseline.covariances[STEADY_BANDS]
        self._weights = 1 / (np.einsum("bcc->b", steady) + 1e-12)
        self._centre = np.tensordot(self._weights, steady, 1)
        self._known = baseline.known
        self._whitened: tuple[bytes, Floats] = (b"", np.zeros(0))

    def distance(self, spectrum: Spectrum) -> Distance:
        """The affine-invariant distance for each dimension, on the good electrodes.

        What the shortness of a window alone would add is taken off, so that one limit serves any
        number of electrodes."""
        good = spectrum.good & self._known
        if not good.any():
            return Distance(0.0, 0.0)
        covariance = np.tensordot(self._weights, spectrum.covariances[STEADY_BANDS], 1)
        if self._whitened[0] != good.tobytes():
            self._whitened = good.tobytes(), whitener(self._centre, good)
        basis = self._whitened[1]
        ratios = np.linalg.eigvalsh(basis.T @ _loaded(covariance, good) @ basis)
        excess = np.log(ratios) - _chance_logs(len(ratios))
        lost = np.minimum(excess, 0.0)
        total, loss = (math.sqrt(part @ part / len(part)) for part in (excess, lost))
        return Distance(total / LIMIT, loss / LOSS_LIMIT)


def whitener(covariance: Floats, good: Mask) -> Floats:
    """Good channels x components: the strongest principal components, scaled to a power of 1."""
    powers, components = np.linalg.eigh(_loaded(covariance, good))
    scaled: Floats = (components / np.sqrt(powers))[:, -_MAX_COMPONENTS:]
    return scaled


def _loaded(covariance: Floats, good: Mask) -> Floats:
    part = covariance[good][:, good]
    loaded: Floats = part + (_RIDGE * part.trace() / len(part) + 1e-12) * np.eye(len(part))
    return loaded


@cache
def _chance_logs(dimensions: int) -> Floats:
    """The mean logarithms of the eigenvalues, in order, of a window of white noise."""
    noise = np.random.default_rng(0).standard_normal((200, _DEGREES_OF_FREEDOM, dimensions))
    ratios = np.linalg.eigvalsh(noise.swapaxes(1, 2) @ noise / _DEGREES_OF_FREEDOM)
    logs: Floats = np.log(ratios).mean(axis=0)
    return logs
