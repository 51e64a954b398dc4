"""The files that grow during a run: `trajectory.tum`, `selections.csv` and `marks.csv`."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from wheelchair_analysis.sheets import read_sheet, sheet_text
from wheelchair_analysis.verdicts import Judged
from wheelchair_common.arrays import Floats
from wheelchair_common.errors import InputError
from wheelchair_common.geometry import Pose
from wheelchair_common.text import decode
from wheelchair_common.topics.run import Mark


class Row(NamedTuple):
    """One line of `selections.csv`."""

    selection: int
    time_s: float
    took_s: float
    action: str
    label: str
    row: int
    stimuli: int
    correct: bool | None
    mission: int
    x_m: float
    y_m: float


_WORDS = {True: "yes", False: "no", None: ""}


class Tables:
    """Written a line at a time, so a killed run keeps what it had."""

    def __init__(self, folder: Path, *, with_selections: bool) -> None:
        self._folder = folder
        self._trajectory = (folder / "trajectory.tum").open("w", buffering=1)
        if with_selections:
            _append(folder / "selections.csv", Row._fields)

    def add_pose(self, time_s: float, pose: Pose) -> None:
        self._trajectory.write(pose.tum(time_s))

    def add_selection(self, judged: Judged, pose: Pose) -> None:
        chosen = judged.selection
        times = round(judged.time_s, 1), round(judged.took_s, 1)
        what = chosen.action.name.lower(), chosen.label, judged.row, chosen.stimuli
        outcome = _WORDS[judged.correct], chosen.mission, round(pose.x, 2), round(pose.y, 2)
        _append(self._folder / "selections.csv", (chosen.selection, *times, *what, *outcome))

    def close(self) -> None:
        self._trajectory.close()


def add_mark(folder: Path, mark: Mark) -> None:
    """A later mark on the same selection replaces an earlier one."""
    path = folder / "marks.csv"
    if not path.exists():
        _append(path, ("selection", "correct"))
    _append(path, (mark.selection, _WORDS[mark.correct]))


def read_trajectory(folder: Path) -> Floats:
    """N x 4: time, x, y and yaw."""
    path = folder / "trajectory.tum"
    try:
        rows = np.array(decode(path.read_bytes()).split(), float).reshape(-1, 8)
    except ValueError as error:
        raise InputError(f"{path}: expected eight numbers on each line") from error
    return np.column_stack([rows[:, :3], 2 * np.arctan2(rows[:, 6], rows[:, 7])])


def read_selections(folder: Path) -> list[Row]:
    """With the operator's marks applied. Once there is one, unmarked selections count as right."""
    try:
        marks = {int(m["selection"]): _verdict(m) for m in read_sheet(folder / "marks.csv")}
        rows = [_row(cells) for cells in read_sheet(folder / "selections.csv")]
    except (KeyError, ValueError) as error:
        raise InputError(f"{folder}: selections.csv or marks.csv is damaged: {error}") from error
    if not marks:
        return rows
    return [r._replace(correct=marks.get(r.selection, r.correct is not False)) for r in rows]


def _row(cells: dict[str, str]) -> Row:
    def number(name: str) -> float:
        return float(cells[name].replace(",", "."))

    return Row(
        int(cells["selection"]),
        number("time_s"),
        number("took_s"),
        cells["action"],
        cells["label"],
        int(cells["row"]),
        int(cells["stimuli"]),
        _verdict(cells),
        int(cells["mission"]),
        number("x_m"),
        number("y_m"),
    )


def _verdict(cells: dict[str, str]) -> bool | None:
    return {"yes": True, "no": False, "": None}[cells["correct"].strip().lower()]


def _append(path: Path, cells: tuple[object, ...]) -> None:
    with path.open("a", encoding="utf-8", newline="") as file:
        file.write(sheet_text([cells]))
