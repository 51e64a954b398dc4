"""Tactors on the board's four outputs."""

import math
from dataclasses import replace
from itertools import cycle

from wheelchair_base.board.link import Link
from wheelchair_base.board.protocol import Vibrate
from wheelchair_common.topics.tactors import Tactor, Vibration

WIRE_S = 0.002
"""The least that a command takes, over USB and the serial line."""
DRIFT = 0.006
"""An Uno's ceramic resonator may be half a percent off."""
ANSWER_S = 1.0


class Tactors:
    """Onsets come from the board's clock, so a command that was held up is stamped as late.

    No pulse starts before its command has arrived. The promptest of the recent commands therefore
    tells how the two clocks stand.
    """

    def __init__(self, link: Link) -> None:
        self._link = link
        self._tags = cycle(range(256))
        self._awaited: dict[int, tuple[Vibration, float]] = {}
        self._board_s, self._offset_s = 0.0, -math.inf

    def vibrate(self, now: float, vibration: Vibration) -> None:
        if vibration.valid:
            tag = next(self._tags)
            self._awaited[tag] = vibration, now
            tenths_hz, ms = round(vibration.frequency_hz * 10), round(vibration.duration_s * 1000)
            self._link.send(Vibrate(tag, vibration.tactor, tenths_hz, ms))

    def started(self, now: float) -> list[Vibration]:
        """The commands that the board has confirmed since the last call, with their onsets."""
        started = []
        while self._link.onsets:
            tag, time_ms = self._link.onsets.popleft()
            if tag in self._awaited:
                vibration, sent = self._awaited.pop(tag)
                started.append(replace(vibration, onset=self._onset(time_ms / 1000, sent, now)))
        self._awaited = {t: each for t, each in self._awaited.items() if now - each[1] < ANSWER_S}
        return started

    def silence(self) -> None:
        for tactor in Tactor:
            self._link.send(Vibrate(next(self._tags), tactor, 0, 0))

    def _onset(self, board_s: float, sent: float, heard: float) -> float:
        carried = board_s + self._offset_s - DRIFT * abs(board_s - self._board_s)
        # After a restart of the board, its clock says nothing.
        onset = max(sent + WIRE_S, carried if carried <= heard else -math.inf)
        self._board_s, self._offset_s = board_s, onset - board_s
        return onset
