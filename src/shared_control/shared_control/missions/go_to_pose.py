"""Driving to a position and a heading.

    stage        what the chair does
    TRAVELLING   drives towards the position, until it is near
    LINING_UP    follows a Hybrid A* path that ends with a run along the goal's axis
    GOING_UNDER  goes on straight, with the knees beneath a table
    RESCANNING   shows the laser what lies on the spot: it may be a smeared echo, or have gone
    SETTLING     comes to rest, and is then checked: it has arrived, or lines up again

Where it finds no way to line up, it travels nearer and tries again.
"""

import math
from collections.abc import Callable
from enum import Enum, auto

import numpy as np

from shared_control.driving.path_follower import PathFollower, arc
from shared_control.footprint import clearances
from shared_control.missions.berth import AXIS_M, Berth, find_berth
from shared_control.missions.interface import ARRIVED, Mission, MissionContext, Outcome, failed
from shared_control.missions.manoeuvre import CLOSE_QUARTERS, Manoeuvre
from shared_control.missions.navigate_to_goal import GOAL_TOLERANCE_M, NO_WAY_S
from shared_control.missions.parking import BackOut, is_parked
from shared_control.missions.progress_checker import ProgressChecker
from shared_control.missions.rescan_recovery import IN_VIEW_RAD, RescanRecovery
from shared_control.missions.steps import STUCK_S, Step, going_straight
from shared_control.missions.travel import Travel
from shared_control.planning.global_planner import lengths_to
from shared_control.planning.hybrid_a_star import HybridAStar, Target
from wheelchair_common.geometry import STILL, Pose, Velocity
from wheelchair_common.topics.navigation import Progress

AIM_M, AIM_RAD = 0.04, math.radians(2)
"""Parking is tried again while the chair is farther than this from its berth."""
PARKED_M, PARKED_RAD = 0.08, math.radians(4)
"""It has parked within this of the goal, which leaves the localiser's share of 10 cm and 5°."""
SHIFT_M = 0.06
"""How far the berth may be from the goal, where an obstacle or its margin leaves no room."""
FACING_RAD = math.radians(15)
"""Near enough, for a goal that is not for parking."""
LINE_UP_FROM_M = (2.2, 1.0, 0.0)
"""The length of route that is left at each try."""
CORRECTIONS, REPLANS = 2, 12
SETTLE_S = 0.3
AT_BERTH_M = 0.2
STAND_OFF_M = 0.7
"""The footrests stay this far from a spot that is taken, which keeps it in the laser's view."""
TAKEN = "something stands where the chair should park"
NO_ROOM = "there is no room to park facing that way"


class Stage(Enum):
    TRAVELLING = auto()
    LINING_UP = auto()
    GOING_UNDER = auto()
    RESCANNING = auto()
    SETTLING = auto()


def go_to_pose(context: MissionContext, goal: Pose, within_m: float) -> Mission:
    """The mission that ends at `goal`, in `map`, or `within_m` of it; 0 parks exactly."""
    return GoToPose(
        goal, within_m, lambda now: Travel(now, goal if within_m else _standing_room(now, goal))
    )


class GoToPose(Mission):
    def __init__(
        self, goal: Pose, within_m: float, travel: Callable[[MissionContext], Mission]
    ) -> None:
        """`travel` makes a mission that brings the chair near `goal`."""
        self.stage = Stage.TRAVELLING
        self._goal, self._within_m, self._make_travel = goal, within_m, travel
        self._travel: Mission | None = None
        self._manoeuvre: Manoeuvre | None = None
        self._berth = Berth(goal, goal, (0.0, 0.0))
        self._tries = list(LINE_UP_FROM_M)
        self._corrections, self._replans, self._approaches = CORRECTIONS, REPLANS, 2
        self._progress, self._until = ProgressChecker(), -math.inf
        self._rescan = RescanRecovery()
        self._facing: Mission | None = None
        self._started = self._faced = False

    def step(self, context: MissionContext) -> Velocity | Outcome:
        if not self._started:
            self._started = True
            if context.smoother.resting and self._is_within(context, PARKED_M / 2, PARKED_RAD / 2):
                return ARRIVED
        if self.stage is Stage.TRAVELLING:
            return self._travelling(context)
        if self._progress.is_stuck(context):
            return self._end(context, NO_ROOM)
        if self._manoeuvre:
            return self._lining_up(context, self._manoeuvre)
        if self.stage is Stage.GOING_UNDER:
            return self._going_under(context)
        if self.stage is Stage.RESCANNING:
            result = self._facing.step(context) if self._facing else self._rescan.step(context)
            if isinstance(result, Velocity):
                return result
            self._facing = None
            return self._settle(context, NO_WAY_S / 3)
        return self._settling(context)

    def drop(self) -> None:
        if self._travel:
            self._travel.drop()

    def _travelling(self, context: MissionContext) -> Velocity | Outcome:
        self._travel = travel = self._travel or self._make_travel(context)
        result = travel.step(context)
        self.plan, self.local_goal = travel.plan, travel.local_goal
        if isinstance(result, Velocity):
            left_m = travel.left_m if isinstance(travel, Travel) else math.inf
            berth = self._find_berth(context) if left_m < AXIS_M[-1] + 1 else None
            apart_m = max(left_m, context.pose.distance(self._goal))
            if not (berth or self._within_m) and apart_m < context.outline[1] + STAND_OFF_M:
                self.drop()
                self._travel = None
                return self._settle(context, NO_WAY_S)
            if not (berth and self._tries):
                return result
            # A long dead end is entered from where the chair can still turn.
            entry_m = min(map(abs, berth.entries_m)) + 1 if self._tries == [*LINE_UP_FROM_M] else 0
            if left_m >= max(self._tries[0], entry_m):
                return result
            self._tries = [metres for metres in self._tries[1:] if metres < left_m]
            return self._line_up(context, berth)
        self.drop()
        self._travel, self._tries = None, []
        arrived = result.progress is Progress.ARRIVED
        if self._within_m and self._is_within(context, self._within_m, FACING_RAD):
            return ARRIVED
        berth = self._find_berth(context)
        if berth and (arrived or context.pose.distance(self._goal) < LINE_UP_FROM_M[1]):
            return self._line_up(context, berth)
        if berth is None and not self._within_m:
            self._approaches -= 1
            if not arrived and self._approaches > 0:
                return STILL  # to the nearest standing room, now that the spot is known to be taken
            return self._settle(context, NO_WAY_S) if self._is_near(context) else _failure(result)
        return result

    def _line_up(self, context: MissionContext, berth: Berth) -> Velocity:
        self._berth, (x, y, yaw) = berth, berth.open_pose
        target = Target(x, y, max(AIM_M, self._within_m) / 3, yaw, berth.entries_m)
        area, costmap = HybridAStar.area(context.pose), context.costmap
        sensed = costmap.with_obstacles(costmap.sensed_obstacles)
        lengths = lengths_to(x, y, sensed.weights(area, sensed.clearance_grid(area)), area)
        self.stage, self.local_goal = Stage.LINING_UP, berth.pose
        self._manoeuvre = Manoeuvre(context, target, lengths, self._manoeuvre)
        return self._manoeuvre.step(context)

    def _lining_up(self, context: MissionContext, manoeuvre: Manoeuvre) -> Velocity | Outcome:
        if manoeuvre.no_path:
            return self._travel_on(context, NO_ROOM)
        if manoeuvre.done:
            self._manoeuvre = None
            if self._berth.open_pose == self._berth.pose:
                return self._settle(context, 0.0 if self._within_m else SETTLE_S)
            self.stage, self._until = Stage.GOING_UNDER, context.now + STUCK_S
            return STILL
        if not manoeuvre.searching and (manoeuvre.invalidated or manoeuvre.stalled):
            if self._within_m and self._is_within(context, self._within_m, FACING_RAD):
                return ARRIVED
            self._replans -= not (context.waiting_for_person or context.crowded)
            berth = self._find_berth(context)
            if berth is None or self._replans < 0:
                return self._travel_on(context, NO_ROOM if berth else TAKEN)
            return self._line_up(context, berth)
        searching, velocity = manoeuvre.searching, manoeuvre.step(context)
        if searching and not manoeuvre.searching:
            self.plan = manoeuvre.follower.path[:, :3]
        return velocity

    def _going_under(self, context: MissionContext) -> Velocity:
        berth, straight = self._berth, going_straight(context)
        along_m = berth.pose.relative(context.pose).x
        follower = PathFollower(arc(berth.pose.compose(Pose(min(along_m, 0.0))), abs(along_m), 0.0))
        limit = Velocity(CLOSE_QUARTERS.v / 2, CLOSE_QUARTERS.w / 2)
        wanted = follower.follow(context.pose, context.smoother, limit) if along_m < 0 else STILL
        if not context.smoother.resting or context.waiting_for_person:
            self._until = context.now + STUCK_S
        if wanted == STILL or context.now > self._until:
            return self._settle(context, SETTLE_S)
        return straight.admissible(wanted)

    def _settle(self, context: MissionContext, seconds: float) -> Velocity:
        self.stage, self._manoeuvre, self._until = Stage.SETTLING, None, context.now + seconds
        return STILL

    def _settling(self, context: MissionContext) -> Velocity | Outcome:
        if context.now < self._until:
            return STILL
        if self._within_m and self._is_within(context, self._within_m, FACING_RAD):
            return ARRIVED
        if (berth := self._find_berth(context)) is None:
            if self._begin_rescan(context) or self._begin_facing(context):
                return STILL
            patient = context.crowded and not self._is_within(context, PARKED_M, PARKED_RAD)
            return self._settle(context, NO_WAY_S) if patient else self._end(context, TAKEN)
        x, y, yaw = berth.pose.relative(context.pose)
        off_m = min(math.hypot(x, y), context.pose.distance(self._goal))
        on_the_spot = off_m <= AIM_M and abs(yaw) <= AIM_RAD
        parked = self._is_within(context, PARKED_M, PARKED_RAD)
        if not self._corrections or (parked and (on_the_spot or is_parked(context))):
            return self._end(context, NO_ROOM)
        self._corrections -= 1
        if is_parked(context):
            self._travel, self._tries = BackOut(context, lambda _: _Done()), []
            self.stage = Stage.TRAVELLING
            return STILL
        return self._line_up(context, berth)

    def _travel_on(self, context: MissionContext, why: str) -> Velocity | Outcome:
        """After a try at lining up that failed."""
        self._manoeuvre = None
        if self._is_within(context, PARKED_M, PARKED_RAD):
            return ARRIVED
        if self._begin_rescan(context):
            return STILL
        if self._travel is None:
            if context.crowded and self._corrections and not self._within_m:
                return self._settle(context, NO_WAY_S)
            return self._end(context, why)
        self.drop()
        self.stage, self._travel = Stage.TRAVELLING, None
        return STILL

    def _begin_rescan(self, context: MissionContext) -> bool:
        if self._within_m or self._is_within(context, PARKED_M, PARKED_RAD):
            return False
        if not self._rescan.begin(context, self._goal, context.settings.chair.reach_m + AT_BERTH_M):
            return False
        self.stage, self._corrections = Stage.RESCANNING, self._corrections + 1
        return True

    def _begin_facing(self, context: MissionContext) -> bool:
        """Turn to a spot that is taken, or the laser would not see it when it is left."""
        rear, front, _ = context.outline
        x, y, _ = context.pose.relative(self._goal.compose(Pose((rear + front) / 2)))
        aside = abs(math.atan2(y, x - context.settings.chair.laser.mount.x_m)) > IN_VIEW_RAD
        if (
            self._faced
            or self._within_m
            or not aside
            or self._is_within(context, front, math.pi / 8)
        ):
            return False
        self._faced, self._facing = True, Step(context, 0.0, math.atan2(y, x))
        self.stage = Stage.RESCANNING
        return True

    def _end(self, context: MissionContext, why: str) -> Outcome:
        """A goal that is not for parking is reached even with the wrong heading."""
        if self._is_within(context, PARKED_M, PARKED_RAD):
            return ARRIVED
        if self._within_m and self._is_within(context, self._within_m + GOAL_TOLERANCE_M, math.pi):
            facing = self._is_within(context, math.inf, FACING_RAD)
            return ARRIVED if facing else Outcome(Progress.ARRIVED, "there is no room to turn here")
        return failed(why)

    def _find_berth(self, context: MissionContext) -> Berth | None:
        return find_berth(context, self._goal, max(SHIFT_M, 0.7 * self._within_m))

    def _is_near(self, context: MissionContext) -> bool:
        return context.pose.distance(self._goal) < LINE_UP_FROM_M[0]

    def _is_within(self, context: MissionContext, metres: float, radians: float) -> bool:
        x, y, yaw = self._goal.relative(context.pose)
        return math.hypot(x, y) <= metres and abs(yaw) <= radians


class _Done(Mission):
    def step(self, context: MissionContext) -> Outcome:
        return ARRIVED


def _failure(outcome: Outcome) -> Outcome:
    return outcome if outcome.progress is Progress.FAILED else failed(TAKEN)


def _standing_room(context: MissionContext, goal: Pose) -> Pose:
    """`goal`; or if the sensors show it covered, the nearest open floor on the chair's side."""
    obstacles, half_width = context.costmap.sensed_obstacles, context.outline[2]
    bearing = math.atan2(context.pose.y - goal.y, context.pose.x - goal.x)
    line = arc(
        Pose(goal.x, goal.y, bearing), min(goal.distance(context.pose), LINE_UP_FROM_M[0]), 0
    )
    room_m = clearances(obstacles, (0.0, 0.0, 0.0), line)
    if room_m[0] >= half_width:
        return goal
    roomy = np.flatnonzero(room_m >= context.settings.chair.reach_m)
    return Pose(*line[roomy[0], :2].tolist()) if len(roomy) else goal
