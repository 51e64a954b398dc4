"""Decides whether the model applies to the EEG of the last second."""

from collections import deque

import numpy as np

from bci_decoder.adaptation.gains import gains_from
from bci_decoder.adaptation.masking import Masking
from bci_decoder.adaptation.potato import Potato
from bci_decoder.adaptation.spectra import (
    STEP_S,
    Baseline,
    Spectrum,
    SpectrumAnalyser,
)
from bci_decoder.model import Model
from wheelchair_common.topics.eeg import EegChunk

CHANGED = "The EEG has suddenly changed"
SETTLING_S = 4.0
"""EEG that stays changed for this long is the new normal."""
MEMORY_S = 16.0
_REVIEW_S = 2.0
_BURST_S = 1.25
"""Louder EEG that lasts longer may be another cap, which holds none of the rider's responses."""


class EegMonitor:
    """Distrusts EEG that is like neither the calibration nor the last `MEMORY_S`.

    Slow changes are followed as they come. A sudden one counts for nothing until it passes, or
    until it has settled and its gains are known. A model that holds no baseline takes the first
    `MEMORY_S` of the stream for its calibration.
    """

    def __init__(self, model: Model, *, measures_noise: bool) -> None:
        channels, rate_hz = model.header.channels, model.header.rate_hz
        self.problem = ""
        """Why the newest EEG cannot be trusted; empty if it can."""
        self.is_passing_noise = False
        """Whether that problem may be no more than a short burst of added noise."""
        self.distance = 0.0
        """Of the newest EEG from the calibration, with `gains` undone. 1 is the potato's limit."""
        self.gains = np.ones(len(channels))
        """Each channel's amplitude, as a multiple of the calibration's."""
        self.noise = 1.0
        """If it `measures_noise`: see `Masking`."""
        self._analyser = SpectrumAnalyser(channels, rate_hz)
        self._calibration = Baseline.stored(model.arrays, len(channels), rate_hz)
        self._from_calibration = Potato(self._calibration) if self._calibration else None
        measurable = measures_noise and self._calibration and self._calibration.known.any()
        self._masking = Masking(self._calibration) if self._calibration and measurable else None
        self._from_recent: Potato | None = None
        self._recent: deque[Spectrum] = deque(maxlen=round(MEMORY_S / STEP_S))
        self._strays: list[Spectrum] = []
        self._unreviewed = 0

    def feed(self, chunk: EegChunk) -> bool:
        """Returns whether this chunk gave a new verdict."""
        spectra = self._analyser.feed(chunk)
        for spectrum in spectra:
            self._judge(spectrum)
            if self._masking:
                self.noise = self._masking(spectrum, self.gains)
        return bool(spectra)

    def _judge(self, spectrum: Spectrum) -> None:
        distances = []
        if self._from_calibration:
            undone = spectrum.covariances / np.outer(self.gains, self.gains)
            distances.append(self._from_calibration.distance(Spectrum(undone, spectrum.good)))
            self.distance = distances[0].total
        if self._from_recent and not (distances and self.distance < 1):
            distances.append(self._from_recent.distance(spectrum))
        near = not distances or any(each.total < 1 for each in distances)
        only_added = any(each.loss < 1 for each in distances)
        self.is_passing_noise = only_added and len(self._strays) * STEP_S < _BURST_S

        if near:
            # A change that wavers about the limit must still come to an end, so strays fade slowly.
            del self._strays[:2]
            self._recent.append(spectrum)
            self._unreviewed += 1
        else:
            self._strays.append(spectrum)
        self.problem = "" if near else CHANGED
        if len(self._strays) * STEP_S >= SETTLING_S:
            self._recent.clear()
            self._recent.extend(self._strays)
            self._strays.clear()
            self._review()
        elif self._unreviewed * STEP_S >= _REVIEW_S and len(self._recent) * STEP_S >= SETTLING_S:
            self._review()

    def _review(self) -> None:
        self._unreviewed = 0
        recent = Baseline.of(self._recent)
        self._from_recent = Potato(recent)
        if self._calibration:
            known = recent.known & self._calibration.known
            self.gains = gains_from(
                np.where(known, recent.levels - self._calibration.levels, np.nan)
            )
        elif len(self._recent) == self._recent.maxlen:
            self._calibration, self._from_calibration = recent, Potato(recent)
