"""`adaptation.csv` and `halts.csv`: how the EEG changed in a run, and the chair's own stops."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wheelchair_analysis.sheets import read_sheet, sheet_text
from wheelchair_common.arrays import Floats
from wheelchair_common.errors import InputError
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
        self._append(
            ADAPTATION_FILE, header, [round(x, 2) for x in (*values, *state.gains.tolist())]
        )

    def add_halt(self, time_s: float, halt: Halt) -> None:
        row = [round(time_s, 1), "yes" if halt.planned else "no", halt.cause]
        self._append(HALTS_FILE, LoggedHalt._fields, row)

    def _append(self, name: str, header: tuple[str, ...], row: Sequence[object]) -> None:
        path = self._folder / name
        rows = [row] if path.exists() else [header, row]
        with path.open("a", encoding="utf-8", newline="") as file:
            file.write(sheet_text(rows))


def read_adaptation(folder: Path) -> dict[str, Floats]:
    """Each column by its name in lower case; empty if the run did not adapt."""
    rows = read_sheet(folder / ADAPTATION_FILE)
    try:
        names = dict.fromkeys((*_COLUMNS, *rows[0])) if rows else ()
        return {name: np.array([_number(row[name]) for row in rows]) for name in names if name}
    except (KeyError, ValueError) as error:
        raise InputError(f"{folder / ADAPTATION_FILE} is damaged: {error}") from error


def read_halts(folder: Path) -> list[LoggedHalt]:
    try:
        return [
            LoggedHalt(
                _number(row["time_s"]), row["planned"].strip().lower() == "yes", row["cause"]
            )
            for row in read_sheet(folder / HALTS_FILE)
        ]
    except (KeyError, ValueError) as error:
        raise InputError(f"{folder / HALTS_FILE} is damaged: {error}") from error


def _number(cell: str) -> float:
    return float(cell.replace(",", "."))
