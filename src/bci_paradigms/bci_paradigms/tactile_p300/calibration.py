"""The calibration of Kaufmann et al. (2014), and the number of sequences that it gives."""

import numpy as np
from numpy.typing import NDArray

from bci_paradigms.tactile_p300.stopping import SEQUENCE
from wheelchair_common.geometry import Floats
from wheelchair_common.recording import Flash
from wheelchair_common.topics.tactors import Tactor

TRIALS = 8
SEQUENCES = 15
SPARE_SEQUENCES = 2
PAUSE_S = 3.0


def copy_task(interval_s: float, rng: np.random.Generator) -> list[Flash]:
    """Each tactor is the target of two trials. A stimulus's code is its tactor's number plus 1."""
    flashes: list[Flash] = []
    onset_s = 0.0
    for target in rng.permutation(TRIALS) % len(Tactor):
        onset_s += PAUSE_S
        for index in np.concatenate([rng.permutation(len(SEQUENCE)) for _ in range(SEQUENCES)]):
            code, options = SEQUENCE[index]
            flashes.append(Flash(onset_s, code, target in options))
            onset_s += interval_s
    return flashes


def accuracies(scores: Floats, targets: NDArray[np.bool_]) -> Floats:
    """The share of the trials that are right after 1, 2, ... sequences.

    The scores are dealt out in their order to trials of the paper's shape, so a recording of any
    protocol serves. One that is too short goes round again.
    """
    each = len(SEQUENCE) // len(Tactor)
    hits = np.resize(scores[targets], (TRIALS, SEQUENCES, each))
    others = np.resize(scores[~targets], (TRIALS, SEQUENCES, each, len(Tactor) - 1))
    right = hits.sum(axis=2).cumsum(axis=1) > others.sum(axis=2).cumsum(axis=1).max(axis=2)
    shares: Floats = right.mean(axis=0)
    return shares


def sequences_needed(shares: Floats) -> int:
    """Two more than it takes for the accuracy to stay at its final value or above."""
    below = np.flatnonzero(shares < shares[-1])
    stable_from = int(below[-1]) + 2 if len(below) else 1
    return stable_from + SPARE_SEQUENCES
