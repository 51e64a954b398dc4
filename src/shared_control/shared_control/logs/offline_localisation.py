"""Runs a whole log through the online mapper and localiser."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from shared_control.localisation.localiser import Localiser
from shared_control.localisation.run_map import RunMap
from shared_control.logs.entry import LogEntry
from shared_control.logs.offline_mapping import NO_SCANS
from shared_control.mapping.mapper import Mapper
from wheelchair_common.errors import InputError
from wheelchair_common.geometry import Pose
from wheelchair_common.topics.navigation import Grid

MERGE_EVERY_SCANS = 10


class LocalisedLog(NamedTuple):
    trajectory: str
    """The text of a TUM file, in the saved map's frame, with a line for every scan."""
    grid: Grid
    """What the log mapped, over the saved map."""
    story: list[str]
    """When the laser was found and lost, a line each."""


def localise_log(
    entries: Iterator[LogEntry], saved: Grid, on_progress: Callable[[float], object]
) -> LocalisedLog:
    """Scans before the first fix are placed back from it by the mapper's own motion. While lost,
    they are placed on from the last fix. Raises InputError if there never is one."""
    mapper, localiser = Mapper(), Localiser(saved, print)
    run_map = RunMap(mapper, localiser, sight_m=0.0)
    run_map.set_saved(saved)
    poses: list[tuple[float, Pose, Pose | None]] = []
    story, travelled_m = [], 0.0
    for number, (scan, mount, odometry, progress) in enumerate(entries, 1):
        before = localiser.sure, localiser.jumps
        mapper.add_scan(scan, mount, odometry)
        localiser.update(mapper, scan.stamp)
        run_map.on_scan()
        travelled_m += mapper.pose.distance(poses[-1][1]) if poses else 0.0
        poses.append((scan.stamp, mapper.pose, localiser.frame))
        if changed := before != (localiser.sure, localiser.jumps):
            what = "Found" if localiser.sure else "Lost"
            when = f"{scan.stamp - poses[0][0]:.1f} s and {travelled_m:.1f} m"
            story.append(f"{what} at scan {number}, after {when}")
        if localiser.sure and (changed or number % MERGE_EVERY_SCANS == 0):
            run_map.keep_for_saving()
        on_progress(progress)
    if not poses:
        raise InputError(NO_SCANS)
    first = next((frame for _, _, frame in poses if frame), None)
    if first is None:
        why = localiser.reason.partition(".")[0].lower()
        raise InputError(f"never found on the map in {len(poses)} scans: {why}")
    lines = [(frame or first).compose(pose).tum(stamp, decimals=6) for stamp, pose, frame in poses]
    return LocalisedLog("".join(lines), run_map.for_saving(), story)
