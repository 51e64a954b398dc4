"""`adaptation.csv` and `halts.csv`: how the EEG changed in a run, and the chair's own stops."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wheelchair_analysis.sheets import append_row, number, read_sheet, refusing_cells
from wheelchair_common.arrays import Floats
from wheelchair_common.topics.adaptation import Adaptation, Halt

ADAPTATION_FILE, HALTS_FILE = "adaptation.csv", "halts.csv"
SAMPLE_S = 1.0
GAIN = "gain "
"""Followed by a channel's name, it heads that channel's column."""
_COLUMNS = ("time_s", "distance", "trusted", "latency_ms", "response", "noise")


class LoggedHalt(NamedTuple):
    time_s: float
    planned: bool
    cause: str


class AdaptationLog:
    """Written a line at a time. A run with nothing to tell gets no file."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._due_s = -math.inf
        self._trusted: list[bool] = []

    def add(self, time_s: float, state: Adaptation) -> None:
        self._trusted.append(not state.problem)
        if time_s < self._due_s:
            return
        trusted, self._trusted = float(np.mean(self._trusted)), []
        self._due_s = math.floor(time_s) + SAMPLE_S
        values = (
            time_s,
            state.distance,
            trusted,
            1000 * state.latency_s,
            state.response,
            state.noise,
        )
        header = (*_COLUMNS, *(GAIN + channel for channel in state.channels))
        row = [round(x, 2) for x in (*values, *state.gains.tolist())]
        append_row(self._folder / ADAPTATION_FILE, header, row)

    def add_halt(self, time_s: float, halt: Halt) -> None:
        row = [round(time_s, 1), "yes" if halt.planned else "no", halt.cause]
        append_row(self._folder / HALTS_FILE, LoggedHalt._fields, row)


def read_adaptation(folder: Path) -> dict[str, Floats]:
    """Each column by its name in lower case; empty if the run did not adapt."""
    rows = read_sheet(path := folder / ADAPTATION_FILE)
    names = dict.fromkeys((*_COLUMNS, *filter(None, rows[0]))) if rows else ()
    with refusing_cells(path):
        return {name: np.array([number(row[name]) for row in rows]) for name in names}


def read_halts(folder: Path) -> list[LoggedHalt]:
    rows = read_sheet(path := folder / HALTS_FILE)
    with refusing_cells(path):
        cells = [[row[name] for name in LoggedHalt._fields] for row in rows]
        return [LoggedHalt(number(time), yes.lower() == "yes", why) for time, yes, why in cells]
