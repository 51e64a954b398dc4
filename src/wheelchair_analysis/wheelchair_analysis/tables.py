"""The files that grow during a run: `trajectory.tum` and `selections.csv`."""

import csv
import math
from pathlib import Path

import numpy as np

from wheelchair_analysis.tally import Judged
from wheelchair_common.geometry import Floats, Pose

COLUMNS = ("time_s", "label", "stimuli", "correct", "mission", "x_m", "y_m")


class Tables:
    """Written a line at a time, so a killed run keeps what it had."""

    def __init__(self, folder: Path, *, with_selections: bool) -> None:
        self._trajectory = (folder / "trajectory.tum").open("w", buffering=1)
        self._selections = None
        if with_selections:
            self._selections = (folder / "selections.csv").open("w", 1, "utf-8", newline="")
            csv.writer(self._selections).writerow(COLUMNS)

    def add_pose(self, time_s: float, pose: Pose) -> None:
        qz, qw = math.sin(pose.yaw / 2), math.cos(pose.yaw / 2)
        self._trajectory.write(f"{time_s:.3f} {pose.x:.5f} {pose.y:.5f} 0 0 0 {qz:.7f} {qw:.7f}\n")

    def add_selection(self, judged: Judged, pose: Pose) -> None:
        if self._selections:
            chosen = judged.selection
            correct = {True: "yes", False: "no", None: ""}[judged.correct]
            row = (f"{judged.time_s:.1f}", chosen.label, chosen.stimuli, correct)
            place = (f"{pose.x:.2f}", f"{pose.y:.2f}")
            csv.writer(self._selections).writerow((*row, chosen.mission or "", *place))

    def close(self) -> None:
        self._trajectory.close()
        if self._selections:
            self._selections.close()


def read_trajectory(folder: Path) -> Floats:
    """N x 4: time, x, y and yaw."""
    rows = np.array((folder / "trajectory.tum").read_text().split(), float).reshape(-1, 8)
    return np.column_stack([rows[:, :3], 2 * np.arctan2(rows[:, 6], rows[:, 7])])


def read_selections(folder: Path) -> list[dict[str, str]]:
    with (folder / "selections.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
