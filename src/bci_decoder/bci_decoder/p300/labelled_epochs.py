"""Labelled epochs, as classifiers learn from them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wheelchair_common.arrays import Floats

Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


@dataclass(frozen=True)
class LabelledEpochs:
    """Epochs in microvolts, with whether each flash was a target and when it came."""

    microvolts: Floats
    """Flashes x bins x channels."""
    targets: Flags
    onsets_s: Floats
    """Increasing, and far apart from one recording to the next."""

    def __len__(self) -> int:
        return len(self.targets)

    def rows(self, index: Flags | Indices | slice) -> "LabelledEpochs":
        """Some of the flashes."""
        return LabelledEpochs(self.microvolts[index], self.targets[index], self.onsets_s[index])

    def columns(self, channels: Indices) -> "LabelledEpochs":
        """Every flash, on some of the channels."""
        return LabelledEpochs(self.microvolts[:, :, channels], self.targets, self.onsets_s)

    def whole_on(self, channels: Indices) -> "LabelledEpochs":
        """The flashes during which none of these channels was faulty, on those channels alone."""
        used = self.columns(channels)
        return used.rows(~np.asarray(np.isnan(used.microvolts[:, 0]).any(axis=1)))

    def then(self, later: "LabelledEpochs") -> "LabelledEpochs":
        """These epochs and then those of a later recording, whose onsets are shifted to follow."""
        offset_s = self.onsets_s[-1] + 60.0 if len(self) else 0.0
        return LabelledEpochs(
            np.concatenate((self.microvolts, later.microvolts)),
            np.concatenate((self.targets, later.targets)),
            np.concatenate((self.onsets_s, later.onsets_s + offset_s)),
        )

    def r_squared(self) -> Floats:
        """Bins x channels: the share of each feature's variance that the label explains."""
        share = self.targets.mean()
        difference = self.microvolts[self.targets].mean(0) - self.microvolts[~self.targets].mean(0)
        explained: Floats = share * (1 - share) * difference**2 / (self.microvolts.var(0) + 1e-12)
        return explained
