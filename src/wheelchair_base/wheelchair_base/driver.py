"""What every base's driver offers."""

from dataclasses import dataclass
from typing import Protocol

from wheelchair_common.geometry import Pose, Velocity

SILENCE_S = 0.3
"""A base or a commander that says nothing for this long is taken for lost."""


@dataclass(frozen=True)
class Report:
    """What a driver has learnt since its last cycle."""

    motion: tuple[Pose, Velocity] | None = None
    """`base_link` in `odom`, and its measured velocity."""
    ranges: tuple[tuple[int, float], ...] = ()
    """Each a sonar's number and its range in metres: +inf for no echo, NaN for no sonar."""
    fault: str = ""
    """Why the chair must not move. It is repeated in each report for as long as it holds."""
    warning: str = ""
    """What the operator should know, though the chair may move."""


class Driver(Protocol):
    """Speaks one device's language. Ramps, time-outs and recovery are left to `Guard`."""

    def cycle(self, elapsed_s: float, velocity: Velocity) -> Report:
        """Read the device, then send it `velocity`, or a stop if it has a fault. Never waits."""

    def close(self) -> None:
        """Stop the chair and let go of it."""
