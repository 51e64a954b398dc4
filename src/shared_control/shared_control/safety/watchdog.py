"""Time-outs on the gate's inputs."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

GRACE_S = 0.55
"""How much longer than late an input may be silent before it is lost."""
TIE_S = 0.1
"""Inputs that fell silent within this of each other did so together."""


@dataclass
class Watchdog:
    """Times one input, which is late once its newest good message is `late_s` old.

    Late input only brakes the chair, since a busy computer stutters. Lost input disarms it.
    """

    name: str
    late_s: float
    last_fed: float = -math.inf
    fault: str = ""
    """What is wrong with the source's newest message."""
    _stamp: float = math.nan

    def feed(self, now: float, fault: str = "") -> None:
        """Note a message. One that reports a `fault` does not count as fresh input."""
        self.fault = fault
        if not fault:
            self.last_fed = now

    def feed_stamped(self, now: float, stamp: float, ros_now: float) -> bool:
        """Note a reading, which is as old as its stamp says. Returns whether it is fresh and new.

        A driver that leaves its stamps at 0 is judged by when its readings arrive.
        """
        age_s = ros_now - stamp if stamp else 0.0
        if stamp and stamp == self._stamp:  # a hung driver may repeat its last reading
            return False
        self._stamp = stamp
        if abs(age_s) <= self.late_s:
            self.feed(now - max(age_s, 0.0))
        elif age_s > 0:
            self.fault = f"{self.name} is stamped {age_s:.1f} s ago: it lags, or clocks disagree"
        else:
            self.fault = f"{self.name} is stamped {-age_s:.1f} s ahead: clocks disagree"
        return not self.fault

    @property
    def heard(self) -> bool:
        return self.last_fed > -math.inf

    def late(self, now: float) -> bool:
        """Whether the input is overdue, or its newest message was faulty."""
        return bool(self.fault) or not 0 <= now - self.last_fed <= self.late_s

    def lost(self, now: float) -> bool:
        """Whether there has been no good message for `late_s` and GRACE_S more."""
        return not 0 <= now - self.last_fed <= self.late_s + GRACE_S

    @property
    def reason(self) -> str:
        """What is wrong with a late input, in words for the operator."""
        return self.fault or f"nothing heard from {self.name}"


def why_late(now: float, watchdogs: Iterable[Watchdog]) -> str:
    """The reason of the input that fell silent first; empty if none is late."""
    return late.reason if (late := first_late(now, watchdogs)) else ""


def first_late(now: float, watchdogs: Iterable[Watchdog]) -> Watchdog | None:
    """The input that fell silent first, among those that are late.

    The first is the cause: without a laser the mapper stops too. The mapper's last word may
    overtake the laser's, so the order of `watchdogs` settles a near tie.
    """
    late = [each for each in watchdogs if each.late(now)]
    first = min((each.last_fed for each in late), default=0.0)
    return next((each for each in late if each.last_fed <= first + TIE_S), None)
