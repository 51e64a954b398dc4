"""A recording through the online EMG detector."""

from collections.abc import Iterator

from bci_decoder.emg.online import ClenchDetector
from bci_decoder.kinds import Line, Session
from bci_decoder.model import Model
from wheelchair_common.errors import InputError


def decode(model: Model, session: Session) -> Iterator[Line]:
    """`clench` is above one half wherever the chair would be stopped."""
    detector = ClenchDetector(model)
    recording = session.recording
    if misfit := detector.misfit(recording.channels, recording.rate_hz):
        raise InputError(f"{recording.name}: {misfit}")
    for chunk in session.chunks():
        for end, level, problem in detector.feed(chunk):
            clench = 1.0 if problem else level / (1 + level)
            yield {"t": round(end, 6), "p": {"clench": clench, "rest": 1 - clench}}
