"""`events.csv`: arming, pauses, stops, lost EEG and the attendant's driving, with their times."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from wheelchair_analysis.sheets import append_row, number, read_sheet, refusing_cells
from wheelchair_common.interruptions import USUAL, Change

EVENTS_FILE = "events.csv"
TITLES = {
    Change.PAUSED: "Paused",
    Change.STOPPED: "Stopped",
    Change.DISARMED: "Waiting to be armed",
    Change.EEG_LOST: "EEG lost",
    Change.ATTENDANT: "The attendant drove",
    Change.RESTING: "The rider rested",
}


class Event(NamedTuple):
    time_s: float
    event: Change
    cause: str


class Interruption(NamedTuple):
    kind: Change
    cause: str
    start_s: float
    end_s: float

    @property
    def title(self) -> str:
        return TITLES[self.kind]


def add_event(folder: Path, event: Event) -> None:
    append_row(folder / EVENTS_FILE, Event._fields, event)


def read_events(folder: Path) -> list[Event]:
    """Empty for a run of the first release, which kept none."""
    rows = read_sheet(path := folder / EVENTS_FILE)
    with refusing_cells(path):
        return [
            Event(number(row["time_s"]), Change(row["event"].lower()), row.get("cause", ""))
            for row in rows
        ]


def interruptions(events: Sequence[Event], end_s: float) -> list[Interruption]:
    """Those within a run that lasted `end_s`, in order. They may overlap."""
    found, ends = [], dict[str, float]()
    for time_s, change, cause in reversed(events):
        until_s = min(ends.get(change.subject, end_s), end_s)
        if change not in USUAL and time_s < until_s:
            found.append(Interruption(change, cause, time_s, until_s))
        ends[change.subject] = time_s
    return found[::-1]


def total_s(spans: Iterable[Interruption]) -> float:
    """The time in which at least one of them lasted. They must be in order."""
    total, counted_s = 0.0, -math.inf
    for span in spans:
        total += max(span.end_s - max(span.start_s, counted_s), 0.0)
        counted_s = max(counted_s, span.end_s)
    return total
