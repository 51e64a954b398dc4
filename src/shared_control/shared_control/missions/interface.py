"""The interface between the navigator and its missions."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shared_control.driving.velocity_smoother import VelocitySmoother
from shared_control.footprint import clearance, free_fraction, points_near, signed_distances
from shared_control.planning.costmap import Costmap
from shared_control.planning.visibility import out_of_view
from shared_control.sensor_set import laser_views, sensor_views
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import NO_POINTS, Pose, Velocity
from wheelchair_common.settings import Settings
from wheelchair_common.topics.navigation import Progress

BRAKING_S = 0.9
"""The least time for which a velocity must be clear."""
FRONTIER_MARGIN_M = 0.003
FRONTIER_WITHIN_M = 0.9
"""A frontier farther from the footprint is not planned round: it recedes as the chair comes."""
SAVED_BEYOND_M = 0.1
"""Nearer than this, a saved obstacle that no sensor reports has been moved, or misplaced."""
BLIND_CELL_M = 0.1
BLIND_AREA = np.mgrid[-1.5:1.5:BLIND_CELL_M, -1.25:1.3:BLIND_CELL_M].reshape(2, -1).T.copy()
"""Sample points round the chair in `base_link`, shape (N, 2), checked for having been seen."""


class Outcome(NamedTuple):
    """How a mission ended, and why, in words for the rider."""

    progress: Progress
    reason: str = ""


ARRIVED = Outcome(Progress.ARRIVED)
ONLY_UNSENSED = "the only way leads where no sensor has seen; an attendant may creep there"


def failed(reason: str) -> Outcome:
    return Outcome(Progress.FAILED, reason)


@dataclass
class MissionContext:
    """A snapshot of the chair and its surroundings, for one step of a mission."""

    settings: Settings
    now: float
    pose: Pose
    """The chair in `map`, where the commands already sent will leave it."""
    smoother: VelocitySmoother
    costmap: Costmap
    points: Floats
    """Obstacles in `map`, shape (N, 2)."""
    waiting_for_person: bool
    """The chair is waiting for someone to pass, so standing still is no sign of being stuck."""
    crowded: bool = False
    """People have been about, so what blocks the way may leave, and anyone may be behind."""
    sonar_points: Floats = field(default_factory=lambda: NO_POINTS)
    """Those of `points` that come from the sonars' grid."""
    frontier: Floats = field(default_factory=lambda: NO_POINTS)
    """Where the floor that sensors have cleared ends, (K, 2) in `map`."""
    way_back: Pose | None = None
    """The next pose back along the chair's trail, in `base_link`."""
    overhangs: Floats = field(default_factory=lambda: np.empty((0, 3)))
    """Those of `points` that a low part of the chair may pass beneath, each with its height."""
    unmeasured: Pose = Pose()  # noqa: RUF009 (it is immutable)
    wheel_scale: float = 1.0
    """Both as in `Surroundings`."""
    speed_share: float = 1.0
    """The rider's choice of pace, as a share of the chair's top speeds."""
    saved_map: Costmap | None = None
    """The building as it was mapped, with the keep-out zones."""

    def __post_init__(self) -> None:
        chair = self.settings.chair
        self.outline = chair.outline
        self.max_velocity = Velocity(
            chair.max_speed_mps * self.speed_share, chair.max_turn_radps * self.speed_share
        )
        self.margin_m = self.settings.safety.margin_m + 0.003
        """Just outside the gate's, so that the gate has no need to act."""

    @cached_property
    def local_points(self) -> Floats:
        """The obstacles within sight of the footprint, in `base_link`, shape (M, 2)."""
        return points_near(self.points, self.outline, *self.pose, self.settings.chair.sight_m - 1)

    @cached_property
    def saved_points(self) -> Floats:
        """Obstacles that only the saved map shows, (N, 2) in `map`, but for those by the chair."""
        saved = self.costmap.saved_obstacles
        apart_m = signed_distances(self.pose.inverse().transform(saved), self.outline)
        return saved[(apart_m > SAVED_BEYOND_M) & (apart_m < self.settings.chair.sight_m)]

    @cached_property
    def near_frontier(self) -> Floats:
        """The frontier within FRONTIER_WITHIN_M of the footprint, (M, 2) in `base_link`."""
        return points_near(self.frontier, self.outline, *self.pose, FRONTIER_WITHIN_M)

    @cached_property
    def blind_frontier(self) -> Floats:
        """That of `near_frontier` which no sensor faces, and so will stay where it is."""
        return out_of_view(self.near_frontier, sensor_views(self.settings))

    @cached_property
    def clearance_m(self) -> float:
        """The distance from the footprint to the nearest obstacle."""
        return clearance(self.local_points, self.outline, 0.0, 0.0, 0.0)

    @cached_property
    def unseen_points(self) -> Floats:
        """Points out of the lasers' view that were never seen or heard, (M, 2) in `base_link`.

        In a crowd, all that lies behind the chair counts as unseen.
        """
        if self.settings.run.sensors == "sonar":
            return NO_POINTS
        blind = out_of_view(BLIND_AREA, laser_views(self.settings))
        unseen = self.costmap.unseen(blind, self.pose)
        if self.crowded:
            unseen = np.vstack((unseen, blind[blind[:, 0] < self.outline[0] - 0.2]))
        return points_near(unseen, self.outline, 0.0, 0.0, 0.0, math.inf)

    def free_fraction(self, ahead_m: float, turn: float, margin_m: float) -> float:
        """The fraction, 0 to 1, of an arc of `ahead_m` and `turn` radians that is clear of
        obstacles by `margin_m`, and of floor that the sensors will not have seen."""
        return min(
            free_fraction(self.local_points, self.outline, ahead_m, turn, margin_m),
            free_fraction(self.blind_frontier, self.outline, ahead_m, turn, FRONTIER_MARGIN_M),
        )

    def admissible(self, velocity: Velocity) -> Velocity:
        """The same arc, slow enough to stop gently before anything on it."""
        linear, angular = self.smoother.linear, self.smoother.angular
        seconds = max(BRAKING_S, linear.stopping_s(velocity.v), angular.stopping_s(velocity.w))
        arc = velocity.v * seconds, velocity.w * seconds
        frontier = points_near(self.frontier, self.outline, *self.pose, self.settings.chair.sight_m)
        share = min(
            free_fraction(self.local_points, self.outline, *arc, self.margin_m),
            free_fraction(frontier, self.outline, *arc, FRONTIER_MARGIN_M),
        )
        return Velocity(velocity.v * share, velocity.w * share)


class Mission:
    """The carrying out of one command."""

    plan: Floats | None = None
    """Rows of x, y and yaw in `map`; a new array whenever it changes."""
    local_goal: Pose | None = None
    """The point in `map` that the chair steers for, for display."""
    destination: Pose | None = None
    """Where it will end, in `map`, if it knows that better than its command did."""
    slowed = False
    """Whether the chair is in a slow zone."""

    def step(self, context: MissionContext) -> Velocity | Outcome:
        """The velocity wanted now, before smoothing; or the outcome, which ends the mission."""
        raise NotImplementedError

    def drop(self) -> None:
        """Release whatever the mission holds. It will not be stepped again."""
