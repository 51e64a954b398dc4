"""`adaptation.csv` and `halts.csv`: how the EEG changed in a run, and the chair's own stops."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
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
    rows = read_sheet(path := folder / ADAPTATION_FILE)
    names = dict.fromkeys((*_COLUMNS, *filter(None, rows[0]))) if rows else ()
    with _refusing(path):
        return {name: np.array([_number(row[name]) for row in rows]) for name in names}


def read_halts(folder: Path) -> list[LoggedHalt]:
    rows = read_sheet(path := folder / HALTS_FILE)
    with _refusing(path):
        cells = [[row[name].strip() for name in LoggedHalt._fields] for row in rows]
        return [LoggedHalt(_number(time), yes.lower() == "yes", why) for time, yes, why in cells]


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except KeyError as error:
        raise InputError(f"{path}: its first line or a row lacks the column {error}") from error
    except ValueError as error:
        raise InputError(f"{path}: {error}") from error


def _number(cell: str) -> float:
    if not math.isfinite(number := float(cell.replace(",", "."))):
        raise ValueError(f"{cell!r} is not a number")
    return number
