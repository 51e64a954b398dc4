"""Where the chair was last parked: a small file beside the map, and a hint for the next start."""

import math
from collections.abc import Callable
from pathlib import Path

from wheelchair_common.errors import InputError
from wheelchair_common.geometry import Pose, wrap
from wheelchair_common.map_server import MAX_ORIGIN_M, as_number, read_keys

VERSION = 1
KEYS = "x_m", "y_m", "yaw_deg"
STILL_M, STILL_RAD, STILL_S = 0.03, 0.02, 2.0
"""The chair is parked once it has kept within these for so long."""


def parked_file(map_file: Path, *, real: bool) -> Path:
    """A simulated chair has a file of its own, so that it never misleads the real one."""
    return map_file.with_name(f"{map_file.stem}.{'parked' if real else 'parked_sim'}.yaml")


def read_parked(path: Path, warn: Callable[[str], object]) -> Pose | None:
    """None if there is no such file, or after a warning if it is damaged."""
    try:
        return _parse(path) if path.exists() else None
    except (InputError, OSError) as error:
        warn(f"where the chair was parked is not known: {error}")
        return None


def _parse(path: Path) -> Pose:
    keys = read_keys(path)
    try:
        if as_number(keys, "version", 0, math.inf) != VERSION:
            raise InputError(f"this release reads only version {VERSION}")
        x, y, yaw_deg = (as_number(keys, key, -MAX_ORIGIN_M, MAX_ORIGIN_M) for key in KEYS)
    except InputError as error:
        raise InputError(f"{path}: {str(error).partition(';')[0]}") from error
    return Pose(x, y, wrap(math.radians(yaw_deg)))


def write_parked(path: Path, pose: Pose) -> None:
    """Replaces the file in one step, so that switching off leaves the old one or the new."""
    values = pose.x, pose.y, math.degrees(pose.yaw)
    lines = [f"{key}: {value:.3f}\n" for key, value in zip(KEYS, values, strict=True)]
    draft = path.with_name(f".{path.name}.new")
    draft.write_text(f"version: {VERSION}\n" + "".join(lines))
    draft.replace(path)


class ParkingRecorder:
    """Writes the file whenever the chair has come to rest somewhere new, and at the end."""

    def __init__(self, path: Path, warn: Callable[[str], object]) -> None:
        self._path, self._warn = path, warn
        self._pose: Pose | None = None
        self._since = 0.0
        self._written: Pose | None = None
        self._warned = False

    def update(self, now: float, pose: Pose | None) -> None:
        """`pose` is on the saved map; None while that is not known."""
        last = self._pose
        if not (pose and last and _is_still(last, pose)):
            self._pose, self._since = pose, now
        elif now - self._since >= STILL_S:
            self.write()

    def write(self) -> None:
        if self._pose is None or self._pose == self._written:
            return
        self._written = self._pose
        try:
            write_parked(self._path, self._pose)
        except OSError as error:
            if not self._warned:
                self._warn(f"cannot note where the chair is parked: {self._path}: {error.strerror}")
            self._warned = True


def _is_still(before: Pose, after: Pose) -> bool:
    return before.distance(after) < STILL_M and abs(wrap(after.yaw - before.yaw)) < STILL_RAD
