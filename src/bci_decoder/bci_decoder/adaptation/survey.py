"""What a calibration's recordings say of the signal itself, whatever the task."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from bci_decoder.adaptation.spectra import WINDOW_S, Baseline, SpectrumAnalyser
from bci_decoder.model import Model
from wheelchair_common.channels import some
from wheelchair_common.topics.eeg import Fault

if TYPE_CHECKING:
    from bci_decoder.kinds import Session

MAX_FAULTY_SHARE = 0.1
"""An electrode that is faulty for more of the time is named."""


def with_survey(model: Model, sessions: Sequence["Session"]) -> Model:
    """The model with its recordings' baseline, and with their bad electrodes in its verdict."""
    header = model.header
    spectra, faulty_s, total_s = [], defaultdict[str, float](float), 0.0
    for session in sessions:
        analyser = SpectrumAnalyser(header.channels, header.rate_hz, step_s=2 * WINDOW_S)
        for chunk in session.chunks():
            spectra += analyser.feed(chunk)
            total_s += (chunk_s := len(chunk.times) / chunk.rate_hz)
            for column in np.flatnonzero(chunk.faults >= Fault.NOISY):
                faulty_s[chunk.channels[column]] += chunk_s
    if bad := [name for name, seconds in faulty_s.items() if seconds > MAX_FAULTY_SHARE * total_s]:
        header = header.adding(f"Bad electrodes: {some(bad)}.")
    baseline = Baseline.of(spectra).arrays() if spectra else {}
    return Model(header, {**model.arrays, **baseline})
