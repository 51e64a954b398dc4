"""The mapper's core."""

import math

import numpy as np

from shared_control.mapping.laser_grid import CELL_M, MASK, LaserGrid
from shared_control.mapping.sweep import Sweep
from wheelchair_common.frames import Mounts, PoseHistory
from wheelchair_common.geometry import Pose
from wheelchair_common.ranging import read_scan
from wheelchair_common.settings import Settings
from wheelchair_common.topics.navigation import Grid
from wheelchair_common.topics.people import SURROUNDINGS_REACH_M, Surroundings
from wheelchair_common.topics.sensing import Odometry, Scan

SHADES = np.array([-1, *[100] * 127, *[0] * 128], np.int8)


class Mapper:
    def __init__(self, settings: Settings) -> None:
        self.mounts = Mounts(settings.chair)
        self._outline = settings.chair.outline
        self._odometry = PoseHistory()
        self._laser = LaserGrid()
        self._seen = [math.inf, math.inf, -math.inf, -math.inf]
        self.pose: Pose | None = None

    def hear_odometry(self, odometry: Odometry) -> None:
        self._odometry.add(odometry.stamp, odometry.pose)

    def hear_scan(self, scan: Scan) -> bool:
        mount, pose = self.mounts.get(scan.frame), self._odometry.at(scan.stamp)
        if mount is None or pose is None:
            return False
        self.pose = pose
        sweep = Sweep.placed(read_scan(scan, mount), pose)
        self._laser.window.follow(pose.x, pose.y)
        self._laser.add(sweep, sweep.hit, 1.0)
        self._laser.clear_under(pose, self._outline)
        (x, y), seen = sweep.ends.T, self._seen
        self._seen = [
            min(seen[0], y.min(), pose.y - 1), min(seen[1], x.min(), pose.x - 1),
            max(seen[2], y.max(), pose.y + 1), max(seen[3], x.max(), pose.x + 1),
        ]  # fmt: skip
        return True

    def surroundings(self, stamp: float) -> Surroundings:
        assert self.pose is not None
        points = self._laser.points(self.pose, SURROUNDINGS_REACH_M)
        return Surroundings(stamp, self.pose, Pose(), points, np.empty((0, 2)))

    def grid(self, stamp: float) -> Grid:
        bounds, seen = self._laser.window.bounds, [math.floor(v / CELL_M) for v in self._seen]
        top, left = max(bounds[0], seen[0]), max(bounds[1], seen[1])
        bottom, right = min(bounds[2], seen[2] + 1), min(bounds[3], seen[3] + 1)
        states = self._laser.states[np.arange(top, bottom) & MASK].take(
            np.arange(left, right) & MASK, 1
        )
        return Grid(
            stamp, Pose(left * CELL_M, top * CELL_M), CELL_M, SHADES.take(states.view(np.uint8))
        )
