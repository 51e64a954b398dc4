"""How long each of the gate's inputs has been silent."""

import math
from dataclasses import dataclass

GRACE_S = 0.55


@dataclass
class Watchdog:
    """Late input only brakes the chair, since a busy computer stutters. Lost input disarms it."""

    name: str
    late_s: float
    heard: float = -math.inf
    complaint: str = ""
    """What the source's newest message said is wrong with it."""

    def feed(self, now: float, complaint: str = "") -> None:
        self.complaint = complaint
        if not complaint:
            self.heard = now

    def late(self, now: float) -> bool:
        return bool(self.complaint) or not 0 <= now - self.heard <= self.late_s

    def lost(self, now: float) -> bool:
        return not 0 <= now - self.heard <= self.late_s + GRACE_S

    @property
    def reason(self) -> str:
        return self.complaint or f"nothing heard from {self.name}"
