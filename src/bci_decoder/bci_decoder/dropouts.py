"""How much of a calibration was lost to dropouts, for its verdict."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from wheelchair_common.recording import Recording

LEAST_S = 0.5
"""A shorter loss costs a trial next to nothing, and no amplifier holds every value for so long."""


def lost_samples(recording: Recording) -> NDArray[np.bool_]:
    """Those in a gap, and those in which no channel changes, for `LEAST_S` or more."""
    lost = np.zeros(len(recording.microvolts), np.bool_)
    lost[1:] = ~(np.abs(np.diff(recording.microvolts, axis=0)) > 0).any(axis=1)
    for first, end in recording.gaps:
        lost[first:end] = True
    edges = np.flatnonzero(np.diff(lost, prepend=False, append=False)).reshape(-1, 2)
    for first, end in edges[np.diff(edges)[:, 0] < LEAST_S * recording.rate_hz]:
        lost[first:end] = False
    return lost


def describe_loss(recordings: Sequence[Recording]) -> str:
    """A sentence, if EEG was lost between a recording's first event and its last."""
    lost_s = total_s = 0.0
    for recording in filter(lambda each: each.events, recordings):
        first, last = recording.events[0], recording.events[-1]
        times_s = first.onset_s, last.onset_s + last.duration_s
        within = slice(*(max(round(time_s * recording.rate_hz), 0) for time_s in times_s))
        lost = lost_samples(recording)[within]
        lost_s += lost.sum() / recording.rate_hz
        total_s += len(lost) / recording.rate_hz
    if lost_s < LEAST_S:
        return ""
    return f"The EEG was lost for {lost_s:.1f} s of {total_s:.0f} s, which were left out."
