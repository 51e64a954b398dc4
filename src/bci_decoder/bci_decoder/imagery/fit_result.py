"""What the calibration of an imagery classifier takes and gives."""

from dataclasses import dataclass, field

import numpy as np
from scipy.stats import norm

from bci_decoder.model import Arrays
from bci_decoder.windows.cues import LabelledWindows
from wheelchair_common.arrays import Floats

MAX_ERROR = 0.30
"""With two classes (Ron-Angevin et al. 2017)."""
MAX_P_VALUE = 0.05


@dataclass(frozen=True)
class ImagerySetup:
    """The channels, sampling rate and classes that a model is calibrated for."""

    channels: tuple[str, ...]
    rate_hz: float
    classes: tuple[str, ...]
    """Rest comes last."""


@dataclass(frozen=True)
class FitResult:
    """A fitted classifier's arrays, and its cross-validated result."""

    arrays: Arrays
    trials: int
    error: float
    """Cross-validated, and averaged over the classes."""
    max_error: float
    p_value: float
    """The chance of so low an error if the EEG said nothing of the task."""
    figures: dict[str, float] = field(default_factory=dict)

    @property
    def drivable(self) -> bool:
        """Whether the error is both low enough and unlikely to be chance."""
        return self.error < self.max_error and self.p_value <= MAX_P_VALUE

    @property
    def verdict(self) -> str:
        """One sentence on the result, for the operator."""
        result = f"{self.error:.0%} error in cross-validation over {self.trials} trials"
        if self.drivable:
            return f"Good enough to drive: {result}."
        if self.error < self.max_error:
            return f"The recording was too short to tell from chance: {result}; record more trials."
        return (
            f"Too poor to drive: {result}, where the limit is {self.max_error:.0%}; "
            "check the electrodes near C3, and practise with feedback."
        )


def assess_trials(arrays: Arrays, chances: Floats, found: LabelledWindows) -> FitResult:
    """Judge whole trials by held-out probabilities (windows, classes), all classes alike."""
    classes = chances.shape[1]
    trials, first = np.unique(found.trials, return_index=True)
    labels = found.labels[first]
    guesses = np.array([chances[found.trials == trial].mean(axis=0).argmax() for trial in trials])
    error = float(np.mean([np.mean(guesses[labels == k] != k) for k in range(classes)]))
    chance_error = 1 - 1 / classes
    spread = np.sqrt(chance_error / classes * (1 / np.bincount(labels)).sum()) / classes
    p_value = float(norm.sf((chance_error - error) / spread))
    return FitResult(arrays, len(trials), error, MAX_ERROR * 2 * chance_error, p_value)
