"""Calibrates the `riemannian` imagery classifier."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from pyriemann.tangentspace import TangentSpace
from scipy import optimize
from scipy.special import softmax
from sklearn.covariance import empirical_covariance, shrunk_covariance

from bci_decoder.imagery import spd
from bci_decoder.imagery.fit_result import FitResult, ImagerySetup, assess_trials
from bci_decoder.imagery.riemannian import WINDOWS, unusable
from bci_decoder.kinds import Session
from bci_decoder.model import Arrays
from bci_decoder.windows.cues import MIN_TRIALS, LabelledWindows, labelled_windows
from bci_decoder.windows.overview import held_out_results
from bci_decoder.windows.stream import Mask, Window, Windower
from bci_decoder.windows.validation import cross_entropy, held_out
from wheelchair_common.arrays import Floats
from wheelchair_common.topics.eeg import Fault

ENDS_S = (1.25, 5.0)
"""A window is learnt from if it ends this long after its cue."""
STEP_S = 0.25
FOLDS = 5
_SHRINKAGE = 0.85
"""Tangent coordinates are nearly white already, and a calibration has few trials."""
_SMALL_EFFECT = 0.08
"""A squared effect size. Class differences below it are mostly chance, and fade out."""
_LEAST_SLOPE = 0.02
_MAX_KEPT = 4000

Labels = NDArray[np.int64]


def fit(sessions: Sequence[Session], setup: ImagerySetup, previous: Arrays | None) -> FitResult:
    """Fit and cross-validate on cued trials, adding to a `previous` model's vectors if any."""
    shape = replace(WINDOWS, step_s=STEP_S)
    found = labelled_windows(
        sessions,
        setup.classes,
        lambda: Windower(setup.channels, setup.rate_hz, shape),
        ENDS_S,
        _covariances,
    )
    vectors, centre = _centred(found)
    labels = found.labels
    if previous:  # Earlier trials teach, but only today's are tested.
        vectors = np.concatenate((previous["vectors"], vectors))
        labels = np.concatenate((previous["labels"], labels))
    earlier = len(labels) - len(found.labels)

    def score(train: Mask, test: Mask) -> Floats:
        rows = np.concatenate((np.ones(earlier, bool), train))
        weights, biases, _ = discriminant(vectors[rows], labels[rows])
        return vectors[earlier:][test] @ weights.T + biases

    scores = held_out(found, score, FOLDS)
    # One factor turns held-out scores into log-odds that can be trusted.
    slope = optimize.minimize_scalar(
        lambda slope: cross_entropy(slope * scores, found), bounds=(_LEAST_SLOPE, 2)
    ).x
    weights, biases, means = discriminant(vectors, labels)
    arrays = {
        "centre": centre,
        "weights": slope * weights,
        "biases": slope * biases,
        "means": means,
        "reach": np.array(1.25 * np.quantile(np.linalg.norm(vectors, axis=1), 0.95)),
        "vectors": vectors[-_MAX_KEPT:].astype(np.float32),
        "labels": labels[-_MAX_KEPT:],
    }
    chances = softmax(slope * scores, axis=1)
    return assess_trials({**arrays, **held_out_results(slope * scores, found)}, chances, found)


def is_clean(window: Window) -> bool:
    """Whether a window is fit to learn from: little muscle activity, and no faulty electrode."""
    return not unusable(window) and bool(window.faults.max() < Fault.NOISY)


def _covariances(window: Window) -> Floats | None:
    return spd.covariances(window.microvolts) if is_clean(window) else None


def _centred(found: LabelledWindows) -> tuple[Floats, Floats]:
    """Tangent vectors of each recording about its own rest, and the mean rest of them all
    (bands, channels, channels), which a stream starts from."""
    resting = found.labels == found.labels.max()
    overall = tangent_spaces(found.features[resting])
    vectors = []
    for session in np.unique(found.sessions):
        own = found.sessions == session
        enough = len(np.unique(found.trials[own & resting])) >= MIN_TRIALS
        apart = enough and not own.all()
        spaces = tangent_spaces(found.features[own & resting]) if apart else overall
        vectors.append(tangent_vectors(spaces, found.features[own]))
    return np.concatenate(vectors), np.array([space.reference_ for space in overall])


def tangent_spaces(covariances: Floats) -> list[TangentSpace]:
    """For each band of (windows, bands, channels, channels), the space at its Riemannian mean."""
    return [TangentSpace().fit(band) for band in covariances.swapaxes(0, 1)]


def tangent_vectors(spaces: Sequence[TangentSpace], covariances: Floats) -> Floats:
    """(windows, features): the bands' tangent vectors, side by side."""
    bands = zip(spaces, covariances.swapaxes(0, 1), strict=True)
    return np.hstack([space.transform(band) for space, band in bands])


def discriminant(vectors: Floats, labels: Labels) -> tuple[Floats, Floats, Floats]:
    """Shrinkage LDA of each class against the last, rest, on vectors (windows, features).

    Returns the weights (classes, features), the biases, and the classes' shrunk means. The
    differences between the means are shrunk too, which scikit-learn's LDA cannot do.
    """
    means = np.array([vectors[labels == label].mean(axis=0) for label in np.unique(labels)])
    scatter = empirical_covariance(vectors - means[labels], assume_centered=True)
    scatter += 1e-12 * np.eye(len(scatter))
    offsets = means - means[-1]
    clear = offsets**3 / (offsets**2 + _SMALL_EFFECT * np.diag(scatter))
    weights = np.linalg.solve(shrunk_covariance(scatter, _SHRINKAGE), clear.T).T
    biases = -(weights * (means + means[-1]) / 2).sum(axis=1)
    return weights, biases, means.mean(axis=0) + clear - clear.mean(axis=0)
