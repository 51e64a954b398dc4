"""Parking with the knees under a table, and leaving it again. Both go straight."""

import math
from collections.abc import Callable
from enum import Enum, auto

import numpy as np

from shared_control.footprint import clearance, free_fraction
from shared_control.height_profile import met_head_on
from shared_control.missions.interface import (
    ARRIVED,
    ONLY_UNSENSED,
    Mission,
    MissionContext,
    Outcome,
    failed,
)
from shared_control.missions.navigate_to_goal import NavigateToGoal
from shared_control.missions.steps import Step, Turn
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import STILL, Pose, Velocity, wrap
from wheelchair_common.topics.navigation import Progress

AT_TABLE_M = 0.1
"""A goal is at an overhang that is within this of half the chair's width."""
DECIDE_WITHIN_M = 2.2
"""By then the camera has seen the table's legs."""
NEARER_M = 0.5
"""How much nearer than that it comes to look."""
HEADINGS_RAD = np.radians(np.arange(-75, 76, 3))
DETOUR_MPRAD = 0.05
"""What a heading costs, for its angle from the way that the chair comes."""
MIN_UNDER_M = 0.12
"""A place is for parking if the knees go at least this far under."""
SIDE_ROOM_M, TURN_ROOM_M = 0.08, 0.15
"""Spare room: beside the run in, and between the table and the circle that the chair turns in."""


def is_parked(context: MissionContext) -> bool:
    """Whether an overhang is over the chair's front."""
    over = np.ascontiguousarray(context.overhangs[:, :2])
    return clearance(over, context.outline, *context.pose) < 0


class BackOut(Mission):
    """Reverses from under an overhang, then runs the mission that `then` makes."""

    def __init__(self, context: MissionContext, then: Callable[[MissionContext], Mission]) -> None:
        chair = context.settings.chair
        x, y = context.pose.inverse().transform(context.overhangs[:, :2]).T
        edge_m = x[(x > 0) & (abs(y) < chair.width_m / 2)].min(initial=chair.front_m)
        self._mission: Mission = Step(context, float(edge_m) - chair.reach_m - TURN_ROOM_M, 0.0)
        self._then: Callable[[MissionContext], Mission] | None = then

    def step(self, context: MissionContext) -> Velocity | Outcome:
        result = self._mission.step(context)
        self.plan, self.local_goal = self._mission.plan, self._mission.local_goal
        self.destination = self._mission.destination
        if isinstance(result, Velocity) or self._then is None:
            return result
        if is_parked(context):
            unseen = free_fraction(context.near_frontier, context.outline, -TURN_ROOM_M, 0.0, 0.0)
            return failed(ONLY_UNSENSED) if unseen < 1 else result
        self._mission, self._then = self._then(context), None
        return STILL


class Stage(Enum):
    TO_GOAL = auto()
    NEARER = auto()
    """The planner has no room at the goal, and the chair comes to see whether it is a table."""
    TO_START = auto()
    LINING_UP = auto()
    RUNNING_IN = auto()


class GoToOrPark(Mission):
    """Drives to `goal`. If that turns out to be at a table, it lines up and drives in instead."""

    def __init__(self, context: MissionContext, goal: Pose) -> None:
        self._goal, self._start, self._length_m = goal, goal, 0.0
        self._stage = Stage.TO_GOAL
        self._mission: Mission = NavigateToGoal(context, goal)

    def step(self, context: MissionContext) -> Velocity | Outcome:
        goal, pose = self._goal, context.pose
        near = pose.distance(goal) < DECIDE_WITHIN_M
        undecided = self._stage in (Stage.TO_GOAL, Stage.NEARER)
        if undecided and near and _at_overhang(context, goal) and (run := _run_in(context, goal)):
            self._start, self._length_m = run
            self._begin(Stage.TO_START, NavigateToGoal(context, self._start))
        result = self._mission.step(context)
        self.plan, self.local_goal = self._mission.plan, self._mission.local_goal
        if isinstance(result, Velocity):
            return result
        match self._stage, result.progress is Progress.ARRIVED:
            case Stage.TO_GOAL, False if not near and _at_overhang(context, goal):
                nearer = _facing(pose, goal).compose(Pose(NEARER_M - DECIDE_WITHIN_M))
                return self._begin(Stage.NEARER, NavigateToGoal(context, nearer))
            case Stage.NEARER, _:
                return failed("there is no room at the goal")
            case Stage.TO_START, True:
                turn = Turn(context, wrap(self._start.yaw - pose.yaw), undo=False)
                return self._begin(Stage.LINING_UP, turn)
            case Stage.LINING_UP, True:
                step = Step(context, self._length_m - self._start.relative(pose).x, 0.0)
                return self._begin(Stage.RUNNING_IN, step)
            case Stage.RUNNING_IN, _ if is_parked(context):
                return ARRIVED
        return result

    def _begin(self, stage: Stage, mission: Mission) -> Velocity:
        self._stage, self._mission = stage, mission
        return STILL


def _at_overhang(context: MissionContext, goal: Pose) -> bool:
    distances = np.hypot(*(context.overhangs[:, :2] - goal[:2]).T)
    return bool((distances < context.outline[2] + AT_TABLE_M).any())


def _facing(pose: Pose, goal: Pose) -> Pose:
    """At `goal`, with the heading of a chair that comes straight from `pose`."""
    return Pose(goal.x, goal.y, math.atan2(goal.y - pose.y, goal.x - pose.x))


def _run_in(context: MissionContext, goal: Pose) -> tuple[Pose, float] | None:
    """The start and length of the straight run that ends nearest `goal`, with the knees under."""
    chair, overhangs = context.settings.chair, context.overhangs
    others = context.points[: -len(overhangs)]
    others = others[np.hypot(*(others - goal[:2]).T) < DECIDE_WITHIN_M + chair.reach_m]
    coming = _facing(context.pose, goal).yaw
    runs = []
    for turn in HEADINGS_RAD.tolist():
        afar = Pose(goal.x, goal.y, coming + turn).compose(Pose(-DECIDE_WITHIN_M))
        edge_m = _first_in_lane(context, afar, overhangs[:, :2])
        shifted = met_head_on(chair, afar, overhangs)
        end_m = min(_first_in_lane(context, afar, points) for points in (others, shifted))
        if MIN_UNDER_M < end_m - edge_m < math.inf:
            start_m, stop_m = edge_m - chair.reach_m - TURN_ROOM_M, end_m - chair.front_m
            cost = DETOUR_MPRAD * abs(turn) - stop_m
            runs.append((cost, afar.compose(Pose(start_m)), stop_m - start_m))
    return min(runs)[1:] if runs else None


def _first_in_lane(context: MissionContext, pose: Pose, points: Floats) -> float:
    x, y = pose.inverse().transform(points).T
    return float(x[(x > 0) & (abs(y) < context.outline[2] + SIDE_ROOM_M)].min(initial=math.inf))
