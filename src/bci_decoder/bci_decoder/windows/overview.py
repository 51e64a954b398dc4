"""What a calibration report shows of a cued recording. It is kept in the model."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.signal import welch

from bci_decoder.kinds import Session
from bci_decoder.model import Arrays
from bci_decoder.windows.cues import LabelledWindows, cues
from wheelchair_common.arrays import Floats
from wheelchair_common.channels import match_channels

SPECTRUM_HZ = np.arange(4.0, 45.5, 1.0)
_FROM_S, _TO_S = 0.5, 5.0


def spectra(sessions: Sequence[Session], classes: Sequence[str], channels: Sequence[str]) -> Arrays:
    """Each class's mean spectrum in dB, and the share of its variance that the class explains."""
    levels, labels = [], []
    for recording in (session.recording for session in sessions):
        rate_hz = recording.rate_hz
        columns = [column or 0 for column in match_channels(channels, recording.channels).columns]
        for onset_s, duration_s, label in cues(recording, classes):
            first, last = (
                round((onset_s + s) * rate_hz) for s in (_FROM_S, min(duration_s, _TO_S))
            )
            if len(trial := recording.microvolts[first:last, columns]) >= round(rate_hz):
                hz, power = welch(trial.T, rate_hz, nperseg=round(rate_hz))
                levels.append([np.interp(SPECTRUM_HZ, hz, 10 * np.log10(p + 1e-9)) for p in power])
                labels.append(label)
    trials, known = np.array(levels), np.array(labels)
    means = np.array([trials[known == label].mean(axis=0) for label in range(len(classes))])
    explained = means[known].var(axis=0) / (trials.var(axis=0) + 1e-12)
    return {"spectrum_hz": SPECTRUM_HZ, "spectra_db": means, "r_squared": explained}


def held_out_results(scores: Floats, found: LabelledWindows) -> Arrays:
    """From held-out logits of each class: the share of windows that are right, by their end, and
    the logits themselves, from which a paradigm's thresholds are set."""
    right = scores.argmax(axis=1) == found.labels
    halves: NDArray[np.float64] = np.ceil(2 * found.after_s) / 2
    times_s = np.unique(halves)
    return {
        "times_s": times_s,
        "accuracies": np.array([right[halves == t].mean() for t in times_s]),
        "held_out_logits": scores.astype(np.float32),
        "held_out_labels": found.labels,
        "held_out_trials": found.trials,
        "held_out_after_s": found.after_s,
    }
