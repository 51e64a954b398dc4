"""The part of the `decoder` node that stops the chair on the rider's clench, in every system."""

import math

from bci_decoder.emg.online import ClenchDetector
from bci_decoder.model import load_model
from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.adaptation import ADAPTATION
from wheelchair_common.topics.eeg import EEG, EegChunk
from wheelchair_common.topics.selection import STOP_REQUEST, StopRequest

REPEAT_S = 0.5
"""The request is repeated while it holds, so that no new move can get under way."""


def connect(bus: Bus, settings: Settings) -> None:
    """Watch the EEG with the run's EMG model, if it has one, and request a stop on a clench."""
    if settings.run.emg is None:
        return
    detector = ClenchDetector(load_model(settings.run.emg))
    request = bus.publisher(STOP_REQUEST)
    asked, warned = -math.inf, ""

    def on_eeg(chunk: EegChunk) -> None:
        nonlocal asked, warned
        for end, level, problem in detector.feed(chunk):
            if problem and problem != warned:
                bus.warn(problem)
            warned = problem
            # A rider who could not stop the chair must not be driven.
            if (level >= 1 or problem) and abs(end - asked) >= REPEAT_S:
                asked = end
                request(StopRequest(problem or "muscle stop"))

    bus.subscribe(EEG, on_eeg)
    bus.subscribe(ADAPTATION, lambda today: detector.undo_gains(today.channels, today.gains))
