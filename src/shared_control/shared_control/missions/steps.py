"""Step moves: set distances, arcs and turns, in closed loop on the pose in `map`."""

import math
from dataclasses import replace

import numpy as np

from shared_control.driving.path_follower import PathFollower, arc
from shared_control.height_profile import met_head_on
from shared_control.missions.interface import ARRIVED, Mission, MissionContext, Outcome, failed
from shared_control.missions.manoeuvre import Manoeuvre
from shared_control.planning.hybrid_a_star import Target
from wheelchair_common.geometry import STILL, Pose, Velocity, wrap

SPARE_M = 0.05
"""A step ends this much before the gate would end it, which leaves room for the next."""
BLOCKED_M, BLOCKED_RAD = 0.02, 0.03
LOOKAHEAD_M, LOOKAHEAD_RAD = 0.6, 0.8
STUCK_S = 3.0
SHUFFLE_M = 0.7
"""How far the chair may move from its spot to make room for a turn."""


def going_straight(context: MissionContext) -> MissionContext:
    """The context for a straight move, in which the knees may go beneath an overhang."""
    if not len(overhangs := context.overhangs):
        return context
    shifted = met_head_on(context.settings.chair, context.pose, overhangs)
    points = np.vstack((context.points[: -len(overhangs)], shifted))
    return replace(context, points=points, overhangs=overhangs[:0])


def free_distance_m(context: MissionContext, distance_m: float, angle: float = 0.0) -> float:
    """How many metres of a step are clear of obstacles and outside the stop zone.

    `distance_m` is negative in reverse, and the step turns by `angle` radians. The result is never
    negative.
    """
    context = context if angle else going_straight(context)
    free_m = abs(distance_m) * context.free_fraction(
        distance_m, angle, context.margin_m + SPARE_M / 5
    )
    if free_m < abs(distance_m):
        free_m = max(free_m - SPARE_M, 0.0)
    steps = context.settings.navigation.steps
    if zone_m := steps.stop_ahead_m if distance_m > 0 else steps.stop_behind_m:
        rear, front, half_width = context.outline
        along = math.copysign(1, distance_m) * (context.local_points[:, 0] - (rear + front) / 2)
        in_lane = along[(along > 0) & (np.abs(context.local_points[:, 1]) < half_width)]
        free_m = min(free_m, max(float(in_lane.min(initial=math.inf)) - zone_m, 0.0))
    return free_m


def free_angle(context: MissionContext, angle: float) -> float:
    """How many radians of a turn on the spot by `angle` are clear; never negative."""
    return abs(angle) * context.free_fraction(0.0, angle, context.margin_m + SPARE_M / 5)


def _in_slow_zone(context: MissionContext) -> bool:
    if (axes_m := context.settings.navigation.steps.slow_ellipse_m) is None:
        return False
    middle = (context.outline[0] + context.outline[1]) / 2, 0.0
    return bool(((((context.local_points - middle) / axes_m) ** 2).sum(axis=1) < 1).any())


class Step(Mission):
    """Drives `distance_m` (negative in reverse) while turning by `angle` radians, as far as is
    clear."""

    def __init__(self, context: MissionContext, distance_m: float, angle: float) -> None:
        self._distance_m, self._angle = distance_m, angle
        self._follower = PathFollower(arc(context.pose, distance_m, angle))
        self.plan = self._follower.path[:, :3]
        self._last = context.pose, context.now

    def step(self, context: MissionContext) -> Velocity | Outcome:
        context = context if self._angle else going_straight(context)
        steps, smoother = context.settings.navigation.steps, context.smoother
        self.slowed = _in_slow_zone(context)
        share = 0.5 if self.slowed else 1.0
        speed = share * min(steps.speed_mps or math.inf, context.max_velocity.v)
        turn = share * min(steps.turn_radps or math.inf, context.max_velocity.w)
        if self._distance_m:
            lookahead_m = math.copysign(LOOKAHEAD_M, self._distance_m)
            free_m = free_distance_m(
                context, lookahead_m, self._angle * lookahead_m / self._distance_m
            )
            blocked = free_m < BLOCKED_M
            limit = Velocity(
                min(speed, smoother.linear.stopping_speed(free_m)), context.max_velocity.w
            )
        else:
            free = free_angle(context, math.copysign(LOOKAHEAD_RAD, self._angle))
            blocked = free < BLOCKED_RAD
            # Where the laser has not looked only the sonars guard the turn, and they need time.
            turn = min(turn, context.max_velocity.w * (0.5 if len(context.unseen_points) else 0.8))
            limit = Velocity(0.0, min(turn, smoother.angular.stopping_speed(free)))
        velocity = self._follower.follow(context.pose, smoother, limit)
        if self._follower.done:
            return ARRIVED
        if blocked or self._stuck(context):
            end = context.pose.relative(self._follower.end)
            done = math.hypot(end.x, end.y) < 0.05 and abs(end.yaw) < 0.05
            return ARRIVED if done else failed(f"blocked {self._side}")
        return context.admissible(velocity)

    def _stuck(self, context: MissionContext) -> bool:
        moved = self._last[0].relative(context.pose)
        if context.waiting_for_person or math.hypot(*moved) > 0.02:
            self._last = context.pose, context.now
        return context.now - self._last[1] > STUCK_S

    @property
    def _side(self) -> str:
        if self._distance_m:
            return "ahead" if self._distance_m > 0 else "behind"
        return "on the left" if self._angle > 0 else "on the right"


def make_room(context: MissionContext, start: Pose, angle: float, within_m: float) -> Manoeuvre:
    """The manoeuvre that ends within `within_m` of `start`, turned from it by `angle` radians."""
    return Manoeuvre(context, Target(start.x, start.y, within_m, start.yaw + angle), None)


class Turn(Mission):
    """Turns on the spot by `angle` radians, positive to the left.

    If that is blocked, a chair with assistance shuffles to make room. If it fails all the same,
    `undo` turns it back to its first heading. Half a turn goes to whichever side has room.
    """

    def __init__(self, context: MissionContext, angle: float, undo: bool) -> None:
        if abs(angle) == math.pi and free_angle(context, angle) < free_angle(context, -angle):
            angle = -angle
        self._start, self._angle, self._undo = context.pose, angle, undo
        self._step = Step(context, 0.0, angle)
        self._shuffles = 3 if context.settings.navigation.steps.assist else 0
        self._manoeuvre: Manoeuvre | None = None
        self._failure: Outcome | None = None
        if self._shuffles and free_angle(context, angle) < abs(angle):
            self._shuffle(context)

    def step(self, context: MissionContext) -> Velocity | Outcome:
        if manoeuvre := self._manoeuvre:
            velocity = manoeuvre.step(context)
            if manoeuvre.no_path:
                self._shuffles = 0
            if manoeuvre.done or manoeuvre.stalled or manoeuvre.invalidated:
                left = wrap(self._angle - self._turned(context))
                self._manoeuvre, self._step = None, Step(context, 0.0, left)
            return velocity
        result = self._step.step(context)
        self.slowed = self._step.slowed
        if isinstance(result, Velocity):
            return result
        if self._failure or result == ARRIVED:
            return self._failure or result
        if self._shuffles:
            self._shuffle(context)
            return STILL
        if not self._undo:
            return result
        self._failure, self._step = result, Step(context, 0.0, -self._turned(context))
        return STILL

    def _turned(self, context: MissionContext) -> float:
        return wrap(context.pose.yaw - self._start.yaw - self._angle / 2) + self._angle / 2

    def _shuffle(self, context: MissionContext) -> None:
        self._shuffles -= 1
        self._manoeuvre = make_room(context, self._start, self._angle, SHUFFLE_M)
