"""EEG that has changed since its calibration, and stops that the chair makes because of it."""

from dataclasses import dataclass

from wheelchair_common.arrays import Floats
from wheelchair_common.bus import Delivery, Topic


@dataclass(frozen=True)
class Adaptation:
    """How today's EEG differs from the calibration's, and what the decoder does about it."""

    distance: float
    """From the calibration, once the gains are undone. Beyond 1 the EEG is unlike it."""
    problem: str
    """Why the EEG counts for nothing just now; empty if it counts."""
    channels: tuple[str, ...]
    gains: Floats
    """Each channel's amplitude as a multiple of the calibration's, which the decoder undoes."""
    latency_s: float = 0.0
    """P300: how much later than in calibration the responses come."""
    response: float = 1.0
    """P300: their size, as a multiple of the calibration's."""
    noise: float = 1.0
    """The amplitude of the noise, as a multiple of the calibration's."""


@dataclass(frozen=True)
class Halt:
    """The paradigm has braked the chair without the rider asking."""

    cause: str
    planned: bool = False
    """A short move has run its time. Otherwise a Stop could not have been heard."""


ADAPTATION = Topic(
    "/bci/adaptation", Adaptation, "wheelchair_interfaces/Adaptation", Delivery.NEWEST
)
HALT = Topic("/bci/halt", Halt, "wheelchair_interfaces/Halt")
