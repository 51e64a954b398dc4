"""The `best` classifier: a robust matched filter for the response to a target.

At its heart is linear discriminant analysis with a block-Toeplitz covariance (Sosulski and
Tangermann, 2022). The constants were chosen by cross-validation within calibration recordings.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from bci_decoder.p300.labelled_epochs import Indices, LabelledEpochs
from wheelchair_common.arrays import Floats

MAX_CHANNELS = 32
_CLIP_SIGMAS = 5.0
_SHRINKAGE = 0.1
SHIFT_ODDS = 0.15
"""Of a response that comes one bin early, and of one that comes one bin late."""


@dataclass(frozen=True)
class MatchedFilter:
    """The fitted arrays. `estimators.MatchedFilterClassifier` is its scikit-learn form."""

    scaling: Floats
    """Channels x channels: to nearly uncorrelated signals, in robust standard deviations."""
    whitening: Floats
    """From those signals, clipped, to ones whose power is 1 in a typical epoch."""
    weights: Floats
    """3 x bins x channels: for a response on time, early and late."""
    offsets: Floats
    separation: Floats
    """The Mahalanobis distance between the classes."""

    @staticmethod
    def choose_channels(examples: LabelledEpochs) -> Indices:
        """The columns to use: all, or the `MAX_CHANNELS` of highest r²."""
        if examples.microvolts.shape[2] <= MAX_CHANNELS:
            return np.arange(examples.microvolts.shape[2])
        return np.sort(np.argsort(-examples.r_squared().max(axis=0))[:MAX_CHANNELS])

    @classmethod
    def fit(cls, examples: LabelledEpochs, bin_s: float) -> Self:
        """Fit to epochs whose bins last `bin_s`."""
        scaling = _robust_scaling(examples.microvolts)
        epochs = _clip(examples.microvolts @ scaling)
        whitening = _power(_spatial_covariance(epochs), -0.5, ridge=1e-3)
        power = np.mean((epochs @ whitening) ** 2, axis=(1, 2))
        typical = np.median(power) + 1e-12
        trust = trust_in(power / typical)

        response, residuals = deconvolve(epochs, trust, examples, bin_s)
        targets = examples.targets
        variance = 1 / targets.sum() + 1 / (~targets).sum()
        response = _smooth(_denoise(response, residuals, whitening, variance), bin_s)
        covariance = block_toeplitz(residuals)
        weights = np.linalg.solve(covariance, response.ravel()).reshape(response.shape)
        squared_separation = np.sum(weights * response) + 1e-12

        shifted = np.zeros((3, *weights.shape))
        shifted[0], shifted[1, :-1], shifted[2, 1:] = weights, weights[1:], weights[:-1]
        ignored = np.average(epochs[~targets], axis=0, weights=trust[~targets])
        offsets = np.log([1, SHIFT_ODDS, SHIFT_ODDS]) - np.tensordot(shifted, ignored, 2)
        return cls(
            scaling,
            whitening / np.sqrt(typical),
            shifted,
            offsets - squared_separation / 2,
            np.sqrt(squared_separation),
        )

    def __call__(self, microvolts: Floats) -> tuple[Floats, Floats]:
        """For epochs (epochs, bins, channels): each one's score, in standard deviations above a
        non-target's, and its amplitude as a multiple of a typical one in calibration."""
        epochs = self.scaled(microvolts)
        noise = np.maximum(np.sqrt(self.power(epochs)), 0.5)
        matches = epochs.reshape(len(epochs), -1) @ self.weights.reshape(3, -1).T + self.offsets
        log_ratios = np.logaddexp.reduce(matches, axis=1)
        return log_ratios / (noise * self.separation) + self.separation / 2, noise

    def scaled(self, microvolts: Floats) -> Floats:
        """Epochs (..., bins, channels) as the weights take them: decorrelated and clipped."""
        return _clip(microvolts @ self.scaling)

    def power(self, scaled: Floats) -> Floats:
        """Of each scaled epoch, as a multiple of a typical one in calibration."""
        white = scaled @ self.whitening
        power: Floats = (white * white).sum(axis=(-2, -1)) / (white.shape[-2] * white.shape[-1])
        return power


def trust_in(power: Floats) -> Floats:
    """An epoch's weight in a fit, given its power as a multiple of a typical one."""
    return 1 / np.maximum(power, 0.7)


def _clip(sigmas: Floats) -> Floats:
    return _CLIP_SIGMAS * np.tanh(sigmas / _CLIP_SIGMAS)


def _power(matrix: Floats, exponent: float, ridge: float) -> Floats:
    values, vectors = np.linalg.eigh(matrix)
    result: Floats = (vectors * (values + ridge) ** exponent) @ vectors.T
    return result


def _spatial_covariance(epochs: Floats) -> Floats:
    samples = epochs.reshape(-1, epochs.shape[2])
    return samples.T @ samples / len(samples)


def _robust_scaling(microvolts: Floats) -> Floats:
    """Decorrelating first lets the clip act on an artefact, and spare the channels around it."""
    sigmas = 1.4826 * np.median(np.abs(microvolts), axis=(0, 1)) + 1e-9
    mixing = _power(_spatial_covariance(np.clip(microvolts / sigmas, -4, 4)), -0.5, ridge=0.05)
    scaling: Floats = mixing / sigmas[:, None]
    return scaling / (1.4826 * float(np.median(np.abs(microvolts @ scaling))) + 1e-9)


def deconvolve(
    epochs: Floats, trust: Floats, examples: LabelledEpochs, bin_s: float
) -> tuple[Floats, Floats]:
    """The response to a target, by weighted least squares, and what is left of each epoch.

    An epoch also holds parts of the responses to the targets around it (Smith and Kutas, 2015).
    """
    _, bins, channels = epochs.shape
    trains = _target_trains(examples, bin_s)
    trains -= np.average(trains, axis=0, weights=trust)

    root = np.sqrt(trust)[:, None, None]
    design = (_placements(trains) * root).reshape(-1, bins)
    observed = ((epochs - np.average(epochs, axis=0, weights=trust)) * root).reshape(-1, channels)
    response = np.linalg.solve(design.T @ design + 0.1 * np.eye(bins), design.T @ observed)
    return response.astype(float), (observed - design @ response).reshape(epochs.shape)


def mean_overlap(examples: LabelledEpochs, trust: Floats, bin_s: float) -> Floats:
    """Bins x bins: takes the response to a target to the part that it has in the mean epoch."""
    return _placements(np.average(_target_trains(examples, bin_s), axis=0, weights=trust))


def _target_trains(examples: LabelledEpochs, bin_s: float) -> Floats:
    """Flashes x lags: how much of a target came that many bins before each flash."""
    count, bins, _ = examples.microvolts.shape
    onsets = examples.onsets_s / bin_s
    target_onsets = onsets[examples.targets]
    first = target_onsets.searchsorted(onsets - bins)
    after = target_onsets.searchsorted(onsets + bins)
    lags = np.arange(1 - bins, bins)
    trains = np.zeros((count, len(lags)))
    for nth in range(int(np.max(after - first))):
        rows = np.flatnonzero(first + nth < after)
        since = onsets[rows] - target_onsets[first[rows] + nth]
        trains[rows] += np.maximum(0, 1 - np.abs(lags - since[:, None]))
    return trains


def _placements(trains: Floats) -> Floats:
    """From (..., lags) to the matrices (..., bins, bins) that place a response in an epoch."""
    index = np.arange((trains.shape[-1] + 1) // 2)
    return trains[..., index - index[:, None] + len(index) - 1]


def _denoise(response: Floats, residuals: Floats, whitening: Floats, variance: float) -> Floats:
    """Shrink the singular values that the noise in an average of few epochs could explain."""
    bins = len(response)
    white = residuals @ whitening
    covariance = _spatial_covariance(white.transpose(0, 2, 1))
    lags = np.arange(bins)
    tapered = np.array([covariance.diagonal(lag).mean() * (1 - lag / bins) for lag in lags])
    in_time = _power(tapered[np.abs(lags[:, None] - lags)], -0.5, ridge=0.3)
    left, values, right = np.linalg.svd(in_time @ response @ whitening, full_matrices=False)
    gains = np.maximum(0, 1 - 0.7 * bins * variance / (values**2 + 1e-12))
    gains[0] = max(gains[0], 0.2)
    cleaned = (left * values * gains) @ right
    result: Floats = np.linalg.solve(in_time, cleaned) @ np.linalg.inv(whitening)
    return result


def _smooth(response: Floats, bin_s: float) -> Floats:
    """Early components are sharp, and later ones ever broader."""
    times_s = np.arange(len(response)) * bin_s
    widths_s = np.maximum(0.07 * (times_s - 0.2), 1e-3)
    kernel = np.exp(-0.5 * ((times_s[:, None] - times_s) / widths_s[:, None]) ** 2)
    smoothed: Floats = kernel / kernel.sum(axis=1, keepdims=True) @ response
    return smoothed


def block_toeplitz(residuals: Floats) -> Floats:
    """Background EEG is stationary, so its covariance depends only on the lag between two bins."""
    count, bins, channels = residuals.shape
    rows = residuals.reshape(count, -1)
    blocks = (rows.T @ rows / count).reshape(bins, channels, bins, channels)
    # Dividing by `bins`, and not by the number of terms, tapers long lags towards zero.
    by_lag = np.array([blocks.diagonal(lag, 0, 2).sum(-1) / bins for lag in range(1 - bins, bins)])
    index = np.arange(bins)
    size = bins * channels
    covariance = by_lag[index - index[:, None] + bins - 1].transpose(0, 2, 1, 3).reshape(size, size)
    level = covariance.trace() / size + 1e-9
    shrunk: Floats = (1 - _SHRINKAGE) * covariance + _SHRINKAGE * level * np.eye(size)
    return shrunk
