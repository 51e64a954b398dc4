"""Keeps the three tactors vibrating for as long as the rider may select."""

import math
from collections.abc import Sequence
from itertools import count

from bci_paradigms.sssep.protocol import TACTORS
from wheelchair_common.topics.tactors import Vibration

RENEW_S = 2.0
LASTS_S = 3.0
"""Unless renewed, so that a dead paradigm leaves nothing vibrating."""


class Buzzer:
    def __init__(self, frequencies_hz: Sequence[float]) -> None:
        self._frequencies_hz = dict(zip(TACTORS.values(), frequencies_hz, strict=False))
        self._ids = count(1)
        self._on = False
        self._renewal = -math.inf

    def tick(self, now: float, on: bool) -> list[Vibration]:
        if on == self._on and (not on or now < self._renewal):
            return []
        self._on, self._renewal = on, now + RENEW_S
        return [
            Vibration(next(self._ids), tactor, hz if on else 0.0, LASTS_S)
            for tactor, hz in self._frequencies_hz.items()
        ]
