"""From an amplifier's samples to `/eeg`."""

from collections.abc import Iterator

from wheelchair_common.recording import Recording
from wheelchair_common.topics.eeg import EegChunk


def replay(recording: Recording) -> Iterator[EegChunk]:
    """The recording as `/eeg` would have carried it, with times from its first sample."""
    return recording.chunks()
