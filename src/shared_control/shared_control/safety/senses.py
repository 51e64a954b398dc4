"""What the gate knows of obstacles: its own reading of the sensors, and the mapper's memory."""

import math
from collections import deque

import numpy as np

from shared_control.outline import nearby
from shared_control.safety.watchdog import Watchdog
from wheelchair_common.frames import Mounts, PoseHistory, sonar_frame
from wheelchair_common.geometry import Floats, Pose, Velocity
from wheelchair_common.ranging import echo_range, read_scan
from wheelchair_common.settings import Settings
from wheelchair_common.topics.people import Surroundings
from wheelchair_common.topics.sensing import Echo, Odometry, Scan

LOST_S = 1.0
NO_POINTS = np.empty((0, 2))
IMPOSSIBLE_SPEED = 20.0
"""In m/s or rad/s: odometry that reports more is broken."""

ECHOES_KEPT = 3
ECHOES_AGREE_M = 0.2
ECHO_EXPLAINED_M = 0.08
ARC = np.linspace(-0.5, 0.5, 7)


class Senses:
    def __init__(self, settings: Settings) -> None:
        self._chair = chair = settings.chair
        self.mounts = Mounts(chair)
        self.velocity = Velocity()
        self._poses = PoseHistory()
        self._scan = NO_POINTS, Pose()
        self._surroundings: Surroundings | None = None
        self._stamps: dict[str, float] = {}

        def watchdog(name: str) -> Watchdog:
            late_s = settings.safety.timeout_s
            return Watchdog(name, late_s, max(LOST_S, 2 * late_s))

        sensors = settings.run.sensors
        names = [] if sensors == "laser" else [mount.name for mount in chair.sonars.mounts]
        self._odometry, self._laser = watchdog("odometry"), watchdog("the laser")
        self._mapper = watchdog("the mapper")
        self._sonars = {name: watchdog(f"sonar {name}") for name in names}
        self._echoes: dict[str, deque[Echo]] = {name: deque(maxlen=ECHOES_KEPT) for name in names}
        laser = [] if sensors == "sonar" else [self._laser]
        self.watchdogs = [self._odometry, *laser, *self._sonars.values(), self._mapper]

    @property
    def sonar_names(self) -> list[str]:
        return list(self._sonars)

    def hear_odometry(self, now: float, odometry: Odometry) -> None:
        speed = math.hypot(*odometry.velocity)
        if not (math.isfinite(sum(odometry.pose)) and speed < IMPOSSIBLE_SPEED):
            self._odometry.feed(now, "odometry gives impossible values")
        elif self._is_new(self._odometry, odometry.stamp):
            self._odometry.feed(now)
            self._poses.add(odometry.stamp, odometry.pose)
            self.velocity = Velocity(*map(float, odometry.velocity))

    def hear_scan(self, now: float, scan: Scan) -> None:
        mount, pose = self.mounts.get(scan.frame), self._poses.at(scan.stamp)
        if mount is None:
            self._laser.feed(now, f"no transform from base_link to the laser's '{scan.frame}'")
        elif (beams := read_scan(scan, mount)).blind:
            self._laser.feed(now, "the laser is blind: no beam is valid")
        elif pose is not None and self._is_new(self._laser, scan.stamp):
            self._laser.feed(now)
            self._scan = beams.points, pose

    def hear_echo(self, now: float, name: str, echo: Echo) -> None:
        watchdog = self._sonars[name]
        if echo_range(echo) is not None and self._is_new(watchdog, echo.stamp):
            watchdog.feed(now)
            self._echoes[name].append(echo)

    def hear_surroundings(self, now: float, surroundings: Surroundings) -> None:
        if math.isfinite(sum(surroundings.correction)):
            self._mapper.feed(now)
            self._surroundings = surroundings

    def _is_new(self, source: Watchdog, stamp: float) -> bool:
        """A hung driver may repeat its last reading. One that leaves its stamps at 0 is trusted."""
        repeated = stamp != 0 and self._stamps.get(source.name) == stamp
        self._stamps[source.name] = stamp
        return not repeated

    def obstacles(self, now: float, within_m: float) -> tuple[Floats, Floats]:
        """In `base_link`: the newest scan's returns, and all else that may be there."""
        measured, surroundings = self._poses.latest, self._surroundings
        assert measured is not None
        assert surroundings is not None, "the gate passes nothing until every input is fresh"
        pose = measured.compose(self.velocity.arc(now - self._odometry.heard))
        outline, in_map = self._chair.outline, surroundings.correction.compose(pose)
        points, scanned_from = self._scan
        # A little more than asked for, so that a point can explain an echo at the limit.
        wider_m = within_m + ECHO_EXPLAINED_M
        seen = nearby(points, outline, *scanned_from.relative(pose), wider_m)
        remembered = nearby(surroundings.points, outline, *in_map, wider_m)
        heard = nearby(surroundings.sonar_points, outline, *in_map, within_m)
        arcs = [
            nearby(arc, outline, 0.0, 0.0, 0.0, within_m)
            for name in self._echoes
            if (arc := self._arc(name, pose, within_m, seen, remembered)) is not None
        ]
        return seen, np.concatenate((remembered, heard, *arcs))

    def _arc(self, name: str, pose: Pose, within_m: float, *known: Floats) -> Floats | None:
        """Everywhere that a sonar's near echo may have come from, unless the laser knows where."""
        # Two of the last three must agree: one alone is crosstalk, and one missing is a lost echo.
        echoes = self._echoes[name]
        limit_m = within_m + ECHOES_AGREE_M
        near = [
            echo for echo in echoes if echo.range < min(limit_m + ECHOES_AGREE_M, echo.max_range)
        ]
        if len(near) < 2:
            return None
        echo = near[-1]
        *earlier, distance = (max(each.range, each.min_range) for each in near)
        if distance > limit_m or min(abs(each - distance) for each in earlier) > ECHOES_AGREE_M:
            return None
        mount = self.mounts.get(echo.frame) or self.mounts.get(sonar_frame(name))
        then = self._poses.at(echo.stamp)
        assert mount is not None
        assert then is not None
        sonar = pose.relative(then).compose(mount.pose)
        x, y = sonar.inverse().transform(np.concatenate(known)).T
        in_cone = np.abs(np.arctan2(y, x)) < echo.field_of_view
        if (in_cone & (np.hypot(x, y) < distance + ECHO_EXPLAINED_M)).any():
            return None
        angles = ARC * echo.field_of_view
        return sonar.transform(distance * np.column_stack((np.cos(angles), np.sin(angles))))
