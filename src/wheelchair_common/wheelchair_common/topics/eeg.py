"""EEG and its quality."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wheelchair_common.bus import Delivery, Topic
from wheelchair_common.geometry import Floats


@dataclass(frozen=True)
class EegChunk:
    channels: tuple[str, ...]
    rate_hz: float
    times: Floats
    """One for each sample, on the LSL clock."""
    microvolts: NDArray[np.float32]
    """Samples x channels."""


@dataclass(frozen=True)
class SignalQuality:
    """Sent at least ten times a second, so the gate can take silence for a dead source."""

    streaming: bool
    """Samples are arriving on time."""
    message: str = ""
    """What is wrong, in words for rider and operator."""


EEG = Topic("/eeg", EegChunk, "wheelchair_interfaces/EegChunk")
SIGNAL_QUALITY = Topic(
    "/eeg/quality", SignalQuality, "wheelchair_interfaces/SignalQuality", Delivery.NEWEST
)
AMPLIFIER = Topic("amplifier", EegChunk, None)
"""Samples as the amplifier sends them. Live, LSL carries them between two processes."""
