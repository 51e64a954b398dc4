"""Missions for commands that give a direction, and leave the goal to the navigator."""

import math

from shared_control.missions.back_up_and_turn import BackUpAndTurn
from shared_control.missions.interface import ARRIVED, Mission, MissionContext, Outcome, failed
from shared_control.missions.navigate_to_goal import NavigateToGoal
from shared_control.missions.steps import Step, free_distance_m
from shared_control.planning.lanes import MIN_HEADWAY_M, Lane, goal_towards, wall_heading
from wheelchair_common.geometry import STILL, Pose, Velocity, wrap
from wheelchair_common.topics.navigation import TURNING_ROOM_M

SEARCH_MARGINS_M = (2.0,)
"""The planner's only margin: a command to go forward should make no long detour."""
MIN_ADVANCE_M = 0.15
CREEP_M = 1.0
MOST_SWING_RAD, SWERVE_RAD = math.radians(40), math.radians(60)
"""How far a hint may swing beyond the turn asked for, and to either side of straight ahead."""
HALTED_S = 2.0
"""A rider repeats a command that seems to do nothing, so a hint has no time for recoveries."""
ON_COURSE_RAD = 0.2
BLOCKED = failed("blocked ahead")


class DriveAlongLane(Mission):
    """Drives forward along a lane that may bend round small obstacles and through doors."""

    def __init__(
        self, context: MissionContext, limit_m: float, *, to_opening: bool, align: bool
    ) -> None:
        """Go at most `limit_m`, and with `to_opening` no further than the next side opening.

        With `align` the lane is squared with the walls nearby, and any advance is a success.
        """
        yaw = context.pose.yaw + (wall_heading(context.local_points) if align else 0.0)
        self._axis = Pose(context.pose.x, context.pose.y, yaw)
        self._limit_m, self._to_opening, self._exact = limit_m, to_opening, not align
        self._opening_m = math.inf
        self._navigation: NavigateToGoal | None = None
        self._last_move: Step | None = None
        self._goal = context.pose
        self._costmap = context.costmap
        self._update_goal(context)
        if self._navigation is None:
            self._last_move = _Creep(context)

    def step(self, context: MissionContext) -> Velocity | Outcome:
        if self._last_move:
            result = self._last_move.step(context)
            return result if isinstance(result, Velocity) else self._outcome(context)
        if context.costmap is not self._costmap or context.pose.distance(self._updated_at) > 1.0:
            self._update_goal(context)
        assert self._navigation is not None
        result = self._navigation.step(context)
        self.plan, self.local_goal = self._navigation.plan, self._navigation.local_goal
        if isinstance(result, Velocity):
            return result
        # The next command is chosen from the heading that the rider had.
        self._last_move = Step(context, 0.0, wrap(self._axis.yaw - context.pose.yaw))
        return self.step(context)

    def _outcome(self, context: MissionContext) -> Outcome:
        needed_m = self._limit_m - 0.25 if self._exact else MIN_ADVANCE_M / 2
        return ARRIVED if self._axis.relative(context.pose).x >= needed_m else BLOCKED

    def _update_goal(self, context: MissionContext) -> None:
        self._costmap, self._updated_at = context.costmap, context.pose
        travelled_m, beside_m, _ = self._axis.relative(context.pose)
        here = self._axis.compose(Pose(travelled_m, beside_m))
        lane = Lane(context.costmap, here, context.settings.chair)
        if self._to_opening and self._opening_m - travelled_m > 0.5:
            found_m = lane.opening_m(since_m=max(0.3 - travelled_m, -1.0))
            self._opening_m = self._opening_m if found_m is None else travelled_m + found_m
        ahead_m = min(lane.length_m, min(self._limit_m, self._opening_m) - travelled_m)
        goal = lane.position(ahead_m)
        if self._navigation is None:
            if ahead_m >= MIN_ADVANCE_M:
                self._navigation, self._goal = NavigateToGoal(context, goal, SEARCH_MARGINS_M), goal
        elif goal.distance(self._goal) > 0.15:
            self._goal = goal
            self._navigation.set_goal(context, goal)


def forward_step(context: MissionContext, distance_m: float) -> Mission:
    """A straight step; with assistance, one that swerves if an edge is in its way."""
    if context.settings.navigation.steps.assist and can_swerve(context, distance_m):
        return DriveAlongLane(context, distance_m, to_opening=False, align=False)
    return Step(context, distance_m, 0.0)


def can_swerve(context: MissionContext, distance_m: float) -> bool:
    """Whether a straight step of that length is blocked, but a lane that bends is not."""
    return (
        free_distance_m(context, distance_m) < distance_m
        and Lane(context.costmap, context.pose, context.settings.chair).length_m >= distance_m
    )


class DriveTowards(Mission):
    """Drives to the best position about `distance_m` away on `bearing` (rad, in `base_link`).

    If there is none, or it makes no headway, the chair turns to that bearing instead. If
    it faces that way already, it goes straight on for as far as is clear.
    """

    def __init__(self, context: MissionContext, bearing: float, distance_m: float) -> None:
        self._start, self._bearing, self._moved_at = context.pose, bearing, context.now
        towards = context.pose.compose(Pose(yaw=bearing))
        goal = goal_towards(context.costmap, towards, distance_m, context.settings.chair)
        self._mission = (
            NavigateToGoal(context, goal, SEARCH_MARGINS_M) if goal else self._last_resort(context)
        )

    def step(self, context: MissionContext) -> Velocity | Outcome:
        result = self._mission.step(context)
        self.plan, self.local_goal = self._mission.plan, self._mission.local_goal
        if not isinstance(self._mission, NavigateToGoal):
            return result
        if context.waiting_for_person or not context.smoother.resting:
            self._moved_at = context.now
        turned = wrap(context.pose.yaw - self._start.yaw - self._bearing / 2)
        astray = abs(turned) > max(abs(self._bearing) / 2 + MOST_SWING_RAD, SWERVE_RAD)
        if isinstance(result, Velocity) and not astray and context.now - self._moved_at < HALTED_S:
            return result
        if context.pose.distance(self._start) >= MIN_HEADWAY_M * (0.5 if result == ARRIVED else 2):
            return ARRIVED
        self._mission = self._last_resort(context)
        return STILL

    def _last_resort(self, context: MissionContext) -> Mission:
        turn = wrap(self._start.yaw + self._bearing - context.pose.yaw)
        if abs(turn) < ON_COURSE_RAD:
            return _Creep(context)
        return BackUpAndTurn(context, turn, undo=False, most_m=TURNING_ROOM_M)


class _Creep(Step):
    """Straight on for as far as is clear, where a lane would leave no room to turn."""

    def __init__(self, context: MissionContext) -> None:
        free_m = free_distance_m(context, CREEP_M)
        super().__init__(context, free_m if free_m >= MIN_ADVANCE_M / 2 else CREEP_M, 0.0)
