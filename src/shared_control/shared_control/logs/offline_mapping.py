"""Runs a whole log through the online mapper."""

from collections.abc import Callable, Iterator
from pathlib import Path

from shared_control.logs.bags import is_bag, read_bag
from shared_control.logs.carmen import read_carmen
from shared_control.logs.entry import LogEntry
from shared_control.mapping.fusion import Layer
from shared_control.mapping.map_stitcher import PASTE_EVERY_M, MapStitcher
from shared_control.mapping.mapper import Mapper
from wheelchair_common.errors import InputError
from wheelchair_common.topics.navigation import Grid

NO_SCANS = "the log has no scan that its odometry covers"


def read_log(path: Path, warn: Callable[[str], object], topic: str = "") -> Iterator[LogEntry]:
    """The scans of a bag or a CARMEN log. `topic` picks one of a bag's lasers.

    Raises InputError if the file cannot be read, and passes lesser problems to `warn`.
    """
    try:
        yield from read_bag(path, warn, topic) if is_bag(path) else read_carmen(path, warn)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error


def map_log(
    entries: Iterator[LogEntry], on_progress: Callable[[float], object]
) -> tuple[str, Grid]:
    """Map `entries`, and return the trajectory, as the text of a TUM file, and the map.

    `on_progress` is given the fraction of the log that has been read.
    """
    mapper, stitcher, lines = Mapper(), MapStitcher(), []
    pasted = mapper.pose
    for scan, mount, odometry, progress in entries:
        mapper.add_scan(scan, mount, odometry)
        lines.append(mapper.pose.tum(scan.stamp, decimals=6))
        if mapper.pose.distance(pasted) > PASTE_EVERY_M:
            pasted = mapper.pose
            stitcher.paste(mapper.grid(scan.stamp, Layer.LASER))
        on_progress(progress)
    if not lines:
        raise InputError(NO_SCANS)
    stitcher.paste(mapper.grid(0.0, Layer.LASER))
    return "".join(lines), stitcher.grid()
