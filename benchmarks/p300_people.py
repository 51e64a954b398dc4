"""The recorded people of the P300 benchmarks, and the peers' classifiers."""

from functools import cache

import numpy as np
from pyriemann.estimation import XdawnCovariances
from pyriemann.tangentspace import TangentSpace
from scipy import signal, stats
from sklearn.base import BaseEstimator
from sklearn.covariance import ledoit_wolf
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from bci_acquisition.files.people import read_person
from bci_decoder import kinds
from bci_systems.models import session
from benchmarks.common import DATA

SPELLERS = ("bci2000", "wadsworth", "p3k", "unicorn_1", "unicorn_3", "unicorn_4", "invaders")
WEAK = ("muse_visual", "muse_auditory")


def folder(name):
    return DATA / "eeg" / "p300" / name


@cache
def person(name):
    return read_person(folder(name))


@cache
def model(name, preset="best"):
    sessions = [session(recording) for recording in person(name).calibration]
    return kinds.calibrate("p300", sessions, kinds.Options(preset))


def mean_and_interval(values, digits=0):
    """With half the width of its 95% interval, if there is more than one value."""
    if len(values) == 1:
        return f"{values[0]:.{digits}f}"
    half = stats.sem(values) * stats.t.ppf(0.975, len(values) - 1)
    return f"{np.mean(values):.{digits}f} ± {half:.{digits}f}"


def peer_epochs(recordings):
    """Flashes x channels x samples, and labels: causal 0.5-16 Hz, 0.8 s, at about 32 Hz."""
    epochs, labels = [], []
    for recording in recordings:
        rate_hz = recording.rate_hz
        sections = signal.butter(2, (0.5, 16), "bandpass", fs=rate_hz, output="sos")
        filtered = signal.sosfilt(sections, recording.microvolts - recording.microvolts[0], axis=0)
        step = round(rate_hz / 32)
        length = round(0.8 * rate_hz) // step * step
        for flash in recording.flashes(labelled=True):
            first = round(flash.onset_s * rate_hz)
            if len(epoch := filtered[first : first + length]) == length:
                epochs.append(epoch.reshape(-1, step, epoch.shape[1]).mean(axis=1).T)
                labels.append(flash.target)
    return np.array(epochs), np.array(labels)


class ToeplitzLda(BaseEstimator):
    """Sosulski and Tangermann (2022). Their package fails on current scikit-learn."""

    def fit(self, epochs, labels):
        _, channels, samples = epochs.shape
        rows = epochs.transpose(0, 2, 1).reshape(len(epochs), -1)
        means = np.array([rows[~labels].mean(axis=0), rows[labels].mean(axis=0)])
        centred = rows - means[labels.astype(int)]
        scale = centred.std(axis=0)
        shrunk = ledoit_wolf(centred / scale)[0] * np.outer(scale, scale)
        blocks = shrunk.reshape(samples, channels, samples, channels)
        lags = range(1 - samples, samples)
        tapered = np.array([blocks.diagonal(lag, 0, 2).sum(axis=-1) / samples for lag in lags])
        index = np.arange(samples)
        covariance = tapered[index - index[:, None] + samples - 1].transpose(0, 2, 1, 3)
        self.weights_ = np.linalg.solve(covariance.reshape(shrunk.shape), means[1] - means[0])
        return self

    def decision_function(self, epochs):
        return epochs.transpose(0, 2, 1).reshape(len(epochs), -1) @ self.weights_


PEERS = {
    "shrinkage LDA": lambda: make_pipeline(
        FunctionTransformer(lambda epochs: epochs.reshape(len(epochs), -1)),
        LinearDiscriminantAnalysis(solver="lsqr", shrinkage="auto"),
    ),
    "xDAWN": lambda: make_pipeline(
        XdawnCovariances(4, estimator="lwf", xdawn_estimator="lwf"),
        TangentSpace(),
        LogisticRegression(max_iter=1000),
    ),
    "Toeplitz LDA": ToeplitzLda,
}
