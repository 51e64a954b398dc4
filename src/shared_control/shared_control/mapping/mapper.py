"""The model builder of Iturrate et al. (2009): the chair's pose, static obstacles and people."""

import math

import numpy as np

from shared_control.mapping import features
from shared_control.mapping.coverage_grid import CoverageGrid
from shared_control.mapping.fusion import Layer, render
from shared_control.mapping.laser_grid import LaserGrid
from shared_control.mapping.people_tracker import PeopleTracker
from shared_control.mapping.placed_scan import BeamMask, PlacedScan
from shared_control.mapping.scan_matcher import ScanMatcher
from shared_control.mapping.sonar_grid import SonarGrid
from shared_control.mapping.wheel_scale import WheelScale
from shared_control.ranging import echo_range, read_scan
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Outline, Pose, unit_circle
from wheelchair_common.topics.navigation import Grid
from wheelchair_common.topics.people import Person, Surroundings
from wheelchair_common.topics.sensing import Echo, Scan, Transform

MIN_STEP_S, MAX_STEP_S = 0.005, 1.0
RESTING_SCANS = 5
"""After this many scans on still wheels the pose is held, so that passers-by cannot drag it."""
RESTING_WEIGHT = 0.02
"""A long wait must not outweigh all that is seen afterwards."""
STILL_M = 1e-4
KEYFRAME_M = 0.1
"""A scan is added to the matcher's map after this much travel, or as many radians."""
SLIP_M, SLIP_RAD, SLIP_SHARE = 0.02, 0.02, 0.3
"""Odometry's standard deviation between two scans: a floor, and a share of the move."""
UNMEASURED_M, UNMEASURED_RAD = 0.1, 0.1
"""The same without odometry, when the last move is the guess."""
NO_OUTLINE = 0.0, 0.0, 0.0
BODY = 0.35 * unit_circle(48)
"""The room left round someone who stands: the laser sees only their legs."""


class Mapper:
    """Corrects odometry by scan matching, builds the grids and tracks people.

    `map` begins as `odom`. Without odometry it begins at the first scan. Cells under the chair's
    `outline` are kept free. Its surroundings reach `sight_m` from the chair.
    """

    def __init__(
        self, outline: Outline = NO_OUTLINE, sight_m: float = 4.0, extra_lasers: int = 0
    ) -> None:
        self.pose = Pose()
        self.correction = Pose()
        """`odom` in `map`."""
        self.people: tuple[Person, ...] = ()
        self.scan: tuple[PlacedScan, BeamMask] | None = None
        """The newest scan, and which of its beams ended on something that stands still."""
        self._outline, self._sight_m = outline, sight_m
        # Each laser cuts the room at its own height, so none may clear another's obstacles.
        self._lasers = [LaserGrid() for _ in range(1 + extra_lasers)]
        self._laser = self._lasers[0]
        self._coverage = CoverageGrid(outline, sight_m)
        self._sonar = SonarGrid(self._laser.states)
        self._matcher = ScanMatcher()
        self._wheels = WheelScale()
        self._tracker = PeopleTracker(self._laser)
        self._keyframe: Pose | None = None
        self._stamp = -math.inf
        self._move = Pose()
        self._resting = 0

    def add_scan(self, scan: Scan, mount: Transform, odometry: Pose | None) -> None:
        """Update the pose, the laser's grid and the people from one scan.

        `mount` is the laser in `base_link`, and `odometry` the chair in `odom` at the scan's stamp,
        if known. Stamps only pace the tracker, so ones that step backwards leave the pose right.
        """
        beams = read_scan(scan, mount)
        guess = self.correction.compose(odometry) if odometry else self.pose.compose(self._move)
        travel_m, turn_rad = _difference(self.pose, guess)
        self._resting = self._resting + 1 if odometry and travel_m + turn_rad < STILL_M else 0
        placed, pose = PlacedScan.from_beams(beams, guess), guess
        if self._keyframe and self._resting < RESTING_SCANS:
            sigma_m = SLIP_M + SLIP_SHARE * travel_m if odometry else UNMEASURED_M
            sigma_rad = SLIP_RAD + SLIP_SHARE * (2 * turn_rad + travel_m / 2)
            sigma_rad = sigma_rad if odometry else UNMEASURED_RAD
            pose = self._matcher.align(features.extract(*placed), guess, sigma_m, sigma_rad)
            placed = PlacedScan.from_beams(beams, pose)
            self._wheels.add(self.pose, guess, pose, measured=self._matcher.measured)
        if odometry:
            self.correction = pose.compose(odometry.inverse())
        else:
            self._move = Pose(*(0.8 * each for each in self.pose.relative(pose)))
        self._move_to(pose)
        self._update_maps(placed, scan.stamp)

    def _update_maps(self, placed: PlacedScan, stamp: float) -> None:
        elapsed_s, self._stamp = min(MAX_STEP_S, max(MIN_STEP_S, stamp - self._stamp)), stamp
        static, matchable = self._tracker.update(placed, elapsed_s)
        self.people, self.scan = self._tracker.people, (placed, static)
        self._laser.add(placed, static, self._weight)
        self._laser.clear_under(self.pose, self._outline)
        self._coverage.add_scan(placed)
        self._sonar.erase_explained_arcs()
        arrived = self._resting == RESTING_SCANS
        if (
            not self._keyframe
            or arrived
            or sum(_difference(self._keyframe, self.pose)) > KEYFRAME_M
        ):
            self._matcher.add(features.extract(*placed[:3], matchable), self.pose)
            self._keyframe = self.pose

    def forget(self) -> None:
        """Keep only the newest scan, for a chair that was carried away from all the rest."""
        for laser in self._lasers:
            laser.window.clear()
        self._sonar.window.clear()
        self._matcher.window.clear()
        self._coverage.clear()
        self._coverage.stand_at(self.pose)
        self._keyframe = None
        if self.scan:
            self._laser.add(*self.scan, 1.0)
            self._coverage.add_scan(self.scan[0])

    def add_extra_scan(self, number: int, scan: Scan, mount: Transform, odometry: Pose) -> None:
        """Add a scan of the extra laser `number`, from 1, taken with the chair at `odometry`."""
        placed = PlacedScan.from_beams(read_scan(scan, mount), self.correction.compose(odometry))
        static = placed.hit.copy()
        for person in self.people:
            static &= np.hypot(*(placed.ends - (person.x, person.y)).T) > 2 * person.radius
        self._lasers[number].add(placed, static, self._weight)
        self._lasers[number].clear_under(self.pose, self._outline)
        self._coverage.add_scan(placed)

    @property
    def _weight(self) -> float:
        return 1.0 if self._resting < RESTING_SCANS else RESTING_WEIGHT

    def add_odometry(self, odometry: Pose) -> None:
        """Move by the wheels alone, as a chair with no laser does."""
        self._move_to(self.correction.compose(odometry))

    def add_echo(self, name: str, echo: Echo, mount: Transform, odometry: Pose) -> None:
        """Add a reading of the sonar `name`, at `mount`, taken with the chair at `odometry`."""
        sonar = self.correction.compose(odometry).compose(mount.pose)
        self._sonar.add(name, echo, sonar, self.people)
        if (range_m := echo_range(echo)) is not None and 0 < echo.field_of_view < math.pi:
            cone = *sonar, echo.field_of_view / 2
            self._coverage.add_echo(name, cone, min(range_m, echo.max_range))

    def _move_to(self, pose: Pose) -> None:
        self.pose = pose
        for laser in self._lasers:
            laser.window.follow(pose.x, pose.y)
        self._sonar.window.follow(pose.x, pose.y)
        self._coverage.stand_at(pose)

    def surroundings(self, stamp: float) -> Surroundings:
        """The pose, the obstacle points near the chair and the people, all in `map`."""
        points = np.vstack([laser.points(self.pose, self._sight_m) for laser in self._lasers])
        if standing := [p for p in self._tracker.standing if math.dist(p, self.pose[:2]) < 4]:
            points = np.vstack((points, *(BODY + position for position in standing)))
        sonar_points = self._sonar.points(self.pose, self._sight_m, self._outline)
        return Surroundings(
            stamp,
            self.pose,
            self.correction,
            points,
            sonar_points,
            self.people,
            self._coverage.frontier(self.pose),
            unmeasured=self._wheels.unmeasured,
            wheel_scale=self._wheels.scale,
        )

    def obstacles_in(self, centres: Floats) -> Floats:
        """Where in the cells with these `centres`, (N, 2) in `map`, the laser's returns lie."""
        return self._laser.obstacles_in(centres)

    def bodies(self) -> list[tuple[float, float]]:
        """The positions in `map` of everybody who walks, or was seen to stop."""
        return [(person.x, person.y) for person in self.people] + self._tracker.standing

    def grid(self, stamp: float, layer: Layer = Layer.FUSED) -> Grid:
        """The occupancy grid of that layer, in `map`."""
        return render(self._lasers, self._sonar, layer, stamp)


def _difference(one: Pose, other: Pose) -> tuple[float, float]:
    return one.distance(other), abs(math.remainder(other.yaw - one.yaw, math.tau))
