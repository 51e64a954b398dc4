"""The matched filter, kept in tune with today's noise and measured against it.

The filter is slid along each epoch. Near no shift, its output is the response at each latency.
Everywhere else it answers stimuli that belong to no option and were never given, and so shows how
high this very epoch's noise scores. The evidence is a ratio of Student's t densities with that
spread: an artefact widens both, and says little either way.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.signal.windows import tukey
from scipy.special import ndtri

from bci_decoder.p300.ignored_scores import IgnoredScores
from bci_decoder.p300.labelled_epochs import Indices, LabelledEpochs
from bci_decoder.p300.matched_filter import (
    SHIFT_ODDS,
    MatchedFilter,
    block_toeplitz,
    deconvolve,
    mean_overlap,
    trust_in,
)
from wheelchair_common.arrays import Floats

STEPS_PER_BIN = 2
_EPOCH_FREEDOM, _USUAL_FREEDOM = 12, 20
"""The degrees of freedom of a score's variance as one epoch shows it, and as the last few do."""
_FREEDOM = _EPOCH_FREEDOM + _USUAL_FREEDOM
_POWER_EXPONENT = 0.7
"""How far a score's variance is expected to rise with the power of the whole epoch."""
_LEVEL_MEMORY_S = 15.0
_CALIBRATION_COUNTS_S = 1.0
"""Of that memory, at first. Another day's noise says little of today's."""
_COVARIANCE_MEMORY_S = 30.0
_TODAYS_SHARE = 0.4
"""Of the covariance. With more, the filter would begin to cancel frequent responses as noise."""
_USUAL_RISE = 1.3
"""Of the variance, which the rider's own responses bring about."""
_LEAST_PACE = 0.1
"""Of following the noise, while the rider attends to something."""
_RETUNE_EPOCHS = 16
MAX_AUC = 0.999


class Expectation(NamedTuple):
    """What is believed before an epoch is seen."""

    steps: Indices
    """The latencies to try, in bins / `STEPS_PER_BIN`."""
    step: int
    """The likeliest of them."""
    size: float
    """Of the response, as a multiple of the calibration's."""
    attending: float
    """The probability that the rider attends to any option."""


class Reading(NamedTuple):
    """What one epoch says, for each latency that was asked about."""

    ratios: Floats
    """The likelihood ratio of attended against ignored."""
    sizes: Floats
    """The response, as a multiple of a target's in calibration."""
    sensory: Floats
    """The log-likelihood of the response that every stimulus evokes, up to a constant."""
    sigmas: float
    """The score at the likeliest latency, in standard deviations of the noise, uncorrected."""


class AdaptiveFilter:
    """Works on copies, so the stored classifier stays as it was. Give it epochs in order."""

    def __init__(
        self, stored: MatchedFilter, examples: LabelledEpochs, bin_s: float, auc: float
    ) -> None:
        """`examples` are the calibration's whole epochs on the classifier's channels, and `auc` its
        cross-validated result."""
        self.ignored = IgnoredScores()
        """Corrects what error remains in the scores' mean and spread."""
        self._stored = stored
        epochs = stored.scaled(examples.microvolts)
        trust = trust_in(stored.power(epochs))
        root = np.sqrt(trust)[:, None, None]
        response, residuals = deconvolve(epochs, trust, examples, bin_s)
        # Ignored flashes in calibration overlap the targets around them, and at rest they do not.
        self._sensory = np.average(epochs, axis=0, weights=trust)
        self._sensory -= mean_overlap(examples, trust, bin_s) @ response
        self._calibration = self._today = block_toeplitz((epochs - self._sensory) * root)
        self._response = (self._calibration @ stored.weights[0].ravel()).reshape(response.shape)
        self._sensory_weight = self._reliability(residuals / root, trust)
        self._epoch_s = len(response) * bin_s
        self._tune(self._calibration)

        outputs = _slide(self._weights, residuals / root)
        spreads = np.mean((outputs - outputs[:, :1] * self._echo) ** 2, axis=1) + 1e-12
        self._variance_per_spread = (trust @ outputs[:, 0] ** 2) / (trust @ spreads)
        self._usual = self._variance = self._variance_per_spread * _typical(np.log(spreads).mean())
        self._target = math.sqrt(2 * self._usual) * max(float(ndtri(min(auc, MAX_AUC))), 0.01)
        self._settled = self._usual
        self._power, self._seen_s = 1.0, 0.0
        self._unused: list[Floats] = []
        self._unused_s = 0.0

    @property
    def noise(self) -> float:
        """The amplitude of the noise in a score of late, as a multiple of the calibration's."""
        return math.sqrt(self._variance / self._usual)

    def __call__(self, microvolts: Floats, elapsed_s: float, expected: Expectation) -> Reading:
        """One epoch (bins, channels), `elapsed_s` after the last."""
        steps, step, size, attending = expected
        epoch = self._stored.scaled(microvolts)
        power = float(self._stored.power(epoch)) + 1e-12
        outputs = _slide(self._weights, epoch)
        probes = np.roll(outputs, -step) - self._sensory_echo
        probes -= probes[0] * self._echo
        own = self._variance_per_spread * float(probes @ probes) / len(probes) + 1e-12
        usual = self._variance * max(1.0, power / self._power) ** _POWER_EXPONENT
        scatter = _EPOCH_FREEDOM * own + _USUAL_FREEDOM * usual
        deviation = math.sqrt(scatter / (_FREEDOM - 2))  # of Student's t
        scores = outputs - self._sensory_echo[0]
        sigmas = float(scores[step]) / deviation
        sizes = scores[steps] / self._target
        scores -= self.ignored.bias * deviation
        # Until `ignored` has caught up with a rise in the noise, an unusual one counts twice.
        scatter *= self.ignored.inflation * max(self._variance / self._settled / _USUAL_RISE, 1.0)

        ratios = (scatter + scores**2) / (scatter + (scores - size * self._target) ** 2)
        ratios **= (_FREEDOM + 1) / 2
        jittered = ratios[steps - STEPS_PER_BIN] + ratios[steps + STEPS_PER_BIN]
        # Overlapping epochs hold the same samples, and each may count them only in part.
        new = min(elapsed_s / self._epoch_s, 1.0) / max(power, self._power)
        reading = Reading(
            (ratios[steps] + SHIFT_ODDS * jittered) / (1 + 2 * SHIFT_ODDS),
            sizes,
            self._sensory_weight * new * _slide(self._sensory_weights, epoch)[steps],
            sigmas,
        )
        # Responses to the flashes around it are in the epoch too, and they are no noise.
        self._follow(epoch, elapsed_s * max(1 - attending, _LEAST_PACE), own, power)
        return reading

    def _follow(self, epoch: Floats, elapsed_s: float, variance: float, power: float) -> None:
        self._seen_s += elapsed_s
        share = elapsed_s / min(_CALIBRATION_COUNTS_S + self._seen_s, _LEVEL_MEMORY_S)
        self._variance *= (_typical(math.log(variance)) / self._variance) ** share
        self._settled *= (self._variance / self._settled) ** (elapsed_s / _COVARIANCE_MEMORY_S)
        self._power *= (power / self._power) ** share
        weight = trust_in(np.array(power / self._power)) / self._power
        self._unused.append((epoch - self._sensory) * np.sqrt(weight))
        self._unused_s += elapsed_s
        if len(self._unused) == _RETUNE_EPOCHS:
            share = min(self._unused_s / _COVARIANCE_MEMORY_S, 1.0)
            self._today = self._today + share * (
                block_toeplitz(np.array(self._unused)) - self._today
            )
            self._tune(self._calibration + _TODAYS_SHARE * (self._today - self._calibration))
            self._unused, self._unused_s = [], 0.0

    def _tune(self, covariance: Floats) -> None:
        """Solve for the filters that suit this noise, scaled so that the response gives 1."""
        shapes = np.array((self._response, self._sensory))
        weights, sensory = np.linalg.solve(covariance, shapes.reshape(2, -1).T).T.reshape(
            shapes.shape
        )
        self._weights = _spectrum(weights)
        self._weights /= _slide(self._weights, self._response)[0]
        self._echo, self._sensory_echo = _slide(self._weights, shapes)
        # A slide wraps round, which the taper hides.
        self._sensory_weights = _spectrum(sensory * tukey(len(sensory), 0.6)[:, None])

    def _reliability(self, residuals: Floats, trust: Floats) -> float:
        """The share of the mean sensory response that both halves of the calibration agree on."""
        halves = np.array_split(np.arange(len(trust)), 2)
        first, second = (self._sensory + np.average(residuals[h], 0, trust[h]) for h in halves)
        shapes = np.array((first, second, self._sensory)).reshape(3, -1)
        products = shapes @ np.linalg.solve(self._calibration, shapes.T)
        return float(np.clip(products[0, 1] / (products[2, 2] + 1e-12), 0.0, 1.0))


def _typical(log_variance: float) -> float:
    """A variance from the mean logarithm of estimates of it, which falls short by 1 / freedom."""
    return math.exp(log_variance + 1 / _EPOCH_FREEDOM)


def _spectrum(weights: Floats) -> NDArray[np.complex128]:
    """Of a filter (bins, channels). Its highest frequency cannot be shifted by part of a bin."""
    spectrum = np.fft.rfft(weights, axis=0).conj()
    spectrum[-1] = 0.0
    return spectrum


def _slide(spectrum: NDArray[np.complex128], epochs: Floats) -> Floats:
    """A filter's output for epochs (..., bins, channels) at each circular shift (..., steps)."""
    products = (spectrum * np.fft.rfft(epochs, axis=-2)).sum(axis=-1)
    return STEPS_PER_BIN * np.fft.irfft(products, STEPS_PER_BIN * epochs.shape[-2])
