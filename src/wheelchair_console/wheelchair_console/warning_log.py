"""The nodes' warnings, told apart into those that hold now and those that are past."""

import time
from collections import deque
from collections.abc import Collection
from typing import NamedTuple

KEPT = 50
FRESH_S = 20.0
"""How long a warning counts as current, where nothing tells when its cause has ended."""


class Entry(NamedTuple):
    warning: str
    clock: str
    heard_s: float


class WarningLog:
    def __init__(self) -> None:
        self._entries: deque[Entry] = deque(maxlen=KEPT)
        self._known: deque[str] = deque(maxlen=KEPT)

    def add(self, warning: str, now: float) -> None:
        self._entries.append(Entry(warning, time.strftime("%H:%M:%S"), now))

    def note(self, condition: str) -> None:
        """Something that is wrong now, in the words of the gate or of the signal's quality."""
        if condition and condition not in self._known:
            self._known.append(condition)

    def split(self, conditions: Collection[str], now: float) -> tuple[list[Entry], list[Entry]]:
        """The current and the past, newest first. A warning that quotes a condition is current
        for exactly as long as that is among `conditions`."""
        current: dict[str, Entry] = {}
        past = []
        for entry in reversed(self._entries):
            quoted = [each for each in self._known if entry.warning.endswith(each)]
            holds = (
                any(q in conditions for q in quoted) if quoted else now - entry.heard_s < FRESH_S
            )
            if holds and entry.warning not in current:
                current[entry.warning] = entry
            else:
                past.append(entry)
        return list(current.values()), past
