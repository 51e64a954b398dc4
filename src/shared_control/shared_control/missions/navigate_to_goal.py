"""The mission that drives to a goal: a state machine over two controllers and six recoveries.

D* Lite keeps a route to the goal. Nearness Diagram follows it on open floor, and Hybrid A* with
the path follower where it is tight.

    state              goes to            when
    OPEN_FLOOR         MANOEUVRING        the route narrows, or ND has no safe velocity
    MANOEUVRING        OPEN_FLOOR         the floor opens, or the manoeuvre is given up
    either of those    NO_ROUTE           the planner finds none; back once it does
    NO_ROUTE           RESCANNING         an echo may be what blocks the way
    MANOEUVRING        RESCANNING         likewise
    either of those    RETRACING          the chair is wedged, with no way on
    any                WAITING_FOR_CROWD  the mission would end short of its goal, among people

RESCANNING, RETRACING and WAITING_FOR_CROWD end in OPEN_FLOOR.
"""

import math
from collections import Counter
from enum import Enum, auto

import numpy as np

from shared_control.driving.velocity_smoother import INDOOR_MPS
from shared_control.missions import open_floor
from shared_control.missions.interface import (
    ARRIVED,
    ONLY_UNSENSED,
    Mission,
    MissionContext,
    Outcome,
    failed,
)
from shared_control.missions.manoeuvre import Manoeuvre
from shared_control.missions.progress_checker import ProgressChecker, Square, square_of
from shared_control.missions.rescan_recovery import RescanRecovery
from shared_control.missions.retrace_recovery import RetraceRecovery
from shared_control.planning.global_planner import GlobalPlanner, Route
from shared_control.planning.hybrid_a_star import HybridAStar, Target
from shared_control.sensor_set import sonars_in_use
from wheelchair_common.geometry import STILL, Pose, Velocity
from wheelchair_common.topics.navigation import Progress

ARRIVAL_M, NEAR_ENOUGH_M = 0.06, 0.2
"""The chair stops this near the route's end; or this near, if coming nearer would be awkward."""
GOAL_TOLERANCE_M = 0.5
"""How far from a blocked goal the route may end."""
SEARCH_MARGINS_M = (8.0, 20.0, 45.0)
"""How far round the chair and its goal a route is looked for: wider each time there is none."""
HORIZON_M, REPLAN_AFTER_M = 2.8, 1.0
"""A manoeuvre aims this far along the route, and is planned anew after this much of it."""
NO_WAY_S = 3.0
"""How long a blocked way is given to clear by itself."""
SLIP_M = 0.05
"""The goal is not moved by less than this."""
MAX_STALLS = 4
"""A manoeuvre is given up after this many stalls in one square of the progress checker."""

NO_WAY = "there is no way to the goal"
TOO_NARROW = "the way is too narrow for the chair"


class State(Enum):
    """What the mission is doing. Each state has the method of the same name."""

    OPEN_FLOOR = auto()
    MANOEUVRING = auto()
    NO_ROUTE = auto()
    RESCANNING = auto()
    RETRACING = auto()
    WAITING_FOR_CROWD = auto()


class Recovery(Enum):
    """What is tried before the mission fails. Each recovery has the method of the same name."""

    WIDEN_SEARCH = auto()
    RESCAN = auto()
    RETRACE = auto()
    CLOSE_PASSAGE = auto()
    REOPEN_PASSAGES = auto()
    WAIT_FOR_CROWD = auto()


class NavigateToGoal(Mission):
    """Drives to the position of `goal`, in `map`, ending with any heading."""

    def __init__(
        self,
        context: MissionContext,
        goal: Pose,
        search_margins_m: tuple[float, ...] = SEARCH_MARGINS_M,
    ) -> None:
        self.state = State.OPEN_FLOOR
        self.recoveries: Counter[Recovery] = Counter()
        """How often each has been used."""
        self._search_margins_m = search_margins_m
        self._route: Route | None = None
        self._manoeuvre: Manoeuvre | None = None
        """Set in MANOEUVRING, and in no other state."""
        self._progress, self._rescan_move = ProgressChecker(), RescanRecovery()
        self._retrace_move = RetraceRecovery()
        self._stalls: Counter[Square] = Counter()
        self._no_route_since = math.inf
        self._crowd_wait_ends = -math.inf
        self._found_too_narrow = False
        self._deferred_outcome: Outcome | None = None
        """How the mission would have ended, had the people in its way been walls."""
        self.set_goal(context, goal)

    @property
    def left_m(self) -> float:
        """The length of the route that remains; infinite while there is none."""
        return float(self._route.along_m[-1]) if self._route else math.inf

    def set_goal(self, context: MissionContext, goal: Pose) -> None:
        """Change the goal without breaking off a manoeuvre."""
        self._asked = goal, context.unmeasured
        self._plan_to(context, goal)

    def _allow_for_slip(self, context: MissionContext) -> None:
        """Move the goal in `map` by what the wheels have proved to have mismeasured on the way."""
        (goal, then), now, error = self._asked, context.unmeasured, context.wheel_scale - 1
        moved = Pose(goal.x - error * (now.x - then.x), goal.y - error * (now.y - then.y))
        # While the goal is far, the error's estimate has time to settle.
        if moved.distance(self._goal) > SLIP_M + context.pose.distance(self._goal) / 10:
            self._plan_to(context, moved)

    def _plan_to(self, context: MissionContext, goal: Pose) -> None:
        self._goal = goal
        first_m, *self._wider_margins_m = self._search_margins_m
        self._planner = GlobalPlanner(
            context.costmap, context.pose, goal, GOAL_TOLERANCE_M, first_m
        )

    def step(self, context: MissionContext) -> Velocity | Outcome:
        if self._progress.is_stuck(context):
            return self._deferred_outcome or failed("the chair is getting no further")
        self._allow_for_slip(context)
        match self.state:
            case State.WAITING_FOR_CROWD:
                result = self._waiting_for_crowd(context)
            case State.RESCANNING:
                result = self._rescanning(context)
            case State.RETRACING:
                result = self._retracing(context)
            case _:
                result = self._follow_route(context)
        if isinstance(result, Outcome) and result != ARRIVED and context.crowded:
            self._wait_for_crowd(context, result)
            return STILL
        return result

    def _enter(self, state: State, manoeuvre: Manoeuvre | None = None) -> None:
        self.state, self._manoeuvre = state, manoeuvre

    def _follow_route(self, context: MissionContext) -> Velocity | Outcome:
        """Update the route, and run the state that it calls for."""
        route = self._planner.route(context.costmap, context.pose)
        if route is None:
            # The last route serves while a repair takes a few cycles more.
            if self._manoeuvre:
                return self._manoeuvre.step(context)
            return (self._route and self._steer(context, self._route)) or STILL
        if not len(route.positions):
            self._enter(State.NO_ROUTE)
            self._route = None
            return self._no_route(context)
        if route is not self._route and not self._manoeuvre:
            self.plan = route.poses
        self._route, self._no_route_since = route, math.inf
        end = context.pose.relative(Pose(*route.positions[-1].tolist()))
        left_m = math.hypot(end.x, end.y)
        if left_m < ARRIVAL_M:
            return self._arrive(context)
        if self._manoeuvre:
            return self._manoeuvring(context, route, self._manoeuvre, left_m)
        self._enter(State.OPEN_FLOOR)
        if left_m < NEAR_ENOUGH_M and end.x < abs(end.y):
            return self._arrive(context)
        return self._open_floor(context, route)

    def _arrive(self, context: MissionContext) -> Outcome:
        if context.pose.distance(self._goal) <= NEAR_ENOUGH_M:
            return ARRIVED
        return Outcome(Progress.ARRIVED, "there is no room for the chair at the goal itself")

    # The states.

    def _open_floor(self, context: MissionContext, route: Route) -> Velocity:
        """Nearness Diagram steers for a local goal on the route."""
        if open_floor.is_open(route) and (velocity := self._steer(context, route)):
            return velocity
        return self._start_manoeuvre(context, route)

    def _manoeuvring(
        self, context: MissionContext, route: Route, manoeuvre: Manoeuvre, left_m: float
    ) -> Velocity | Outcome:
        """The path follower drives a Hybrid A* path, which is renewed as the chair goes."""
        final = manoeuvre.target.within_m < NEAR_ENOUGH_M
        if manoeuvre.no_path or manoeuvre.stalled or (manoeuvre.done and final):
            if left_m < NEAR_ENOUGH_M:
                return self._arrive(context)
            square = square_of(context.pose)
            self._stalls[square] += not context.waiting_for_person
            if manoeuvre.no_path or self._stalls[square] >= MAX_STALLS:
                return self._give_up_manoeuvre(context, route, manoeuvre, left_m)
            return self._start_manoeuvre(context, route)
        follower = manoeuvre.follower
        under_way = not manoeuvre.searching and follower.last_leg_forward and follower.index > 3
        # A manoeuvre that was begun for someone's legs is needless once they have walked on.
        if (
            (under_way or (context.crowded and context.smoother.resting))
            and open_floor.is_open(route)
            and (velocity := self._steer(context, route))
            and velocity.v > min(context.max_velocity.v, INDOOR_MPS) / 2
        ):
            self._enter(State.OPEN_FLOOR)
            return velocity
        if manoeuvre.searching:
            return self._step_manoeuvre(context, manoeuvre)
        driven_m, length_m = follower.along_m[follower.index], follower.along_m[-1]
        due = driven_m >= REPLAN_AFTER_M and length_m - driven_m < HORIZON_M - REPLAN_AFTER_M
        if manoeuvre.invalidated or manoeuvre.done or (due and not final):
            return self._start_manoeuvre(context, route)
        return self._step_manoeuvre(context, manoeuvre)

    def _no_route(self, context: MissionContext) -> Velocity | Outcome:
        """The chair stands, and tries the recoveries in turn."""
        if self._widen_search():
            return STILL
        # What blocks the way may be a person, or a mistake that the next scans put right.
        if context.waiting_for_person or context.now < self._no_route_since:
            self._no_route_since = context.now
        if context.now - self._no_route_since < NO_WAY_S:
            return STILL
        if self._retrace(context) or self._rescan(context, self._goal) or self._reopen_passages():
            return STILL
        if self._found_too_narrow:
            return failed(TOO_NARROW)
        return failed(NO_WAY if self._planner.goal_is_free else "there is no room at the goal")

    def _rescanning(self, context: MissionContext) -> Velocity | Outcome:
        """The chair turns or backs, so that the laser sees what a sonar heard."""
        if (velocity := self._rescan_move.step(context)) is not None:
            self._no_route_since = math.inf
            return velocity
        self._enter(State.OPEN_FLOOR)
        return self._follow_route(context)

    def _retracing(self, context: MissionContext) -> Velocity | Outcome:
        """The chair creeps back the way it came."""
        if (velocity := self._retrace_move.step(context)) is not None:
            self._no_route_since = math.inf
            return velocity
        self._enter(State.OPEN_FLOOR)
        return STILL

    def _waiting_for_crowd(self, context: MissionContext) -> Velocity | Outcome:
        """The chair stands for NO_WAY_S."""
        if context.now < self._crowd_wait_ends:
            return STILL
        self._enter(State.OPEN_FLOOR)
        return self._follow_route(context)

    # The controllers.

    def _steer(self, context: MissionContext, route: Route) -> Velocity | None:
        self.local_goal, velocity = open_floor.steer_along(context, route)
        return velocity

    def _start_manoeuvre(self, context: MissionContext, route: Route) -> Velocity:
        index = route.index(HORIZON_M)
        x, y = route.positions[index].tolist()
        target = Target(x, y, 0.1 if index == len(route.positions) - 1 else 0.25)
        cost_to_go = self._planner.cost_to_go_m(x, y, HybridAStar.area(context.pose))
        manoeuvre = Manoeuvre(context, target, cost_to_go, self._manoeuvre)
        self._enter(State.MANOEUVRING, manoeuvre)
        self.local_goal = Pose(x, y)
        return self._step_manoeuvre(context, manoeuvre)

    def _step_manoeuvre(self, context: MissionContext, manoeuvre: Manoeuvre) -> Velocity:
        searching = manoeuvre.searching
        velocity = manoeuvre.step(context)
        if searching and not manoeuvre.searching:
            self.plan = manoeuvre.follower.path[:, :3]
        return velocity

    def _give_up_manoeuvre(
        self, context: MissionContext, route: Route, manoeuvre: Manoeuvre, left_m: float
    ) -> Velocity | Outcome:
        """The footprint cannot pass where the planner's disc could: blame the narrowest place."""
        self._enter(State.OPEN_FLOOR)
        self._stalls[square_of(context.pose)] = 0
        if left_m < GOAL_TOLERANCE_M:
            return self._arrive(context)
        if context.waiting_for_person or self._retrace(context):
            return STILL
        if manoeuvre.needs_unsensed and not sonars_in_use(context.settings):
            return failed(ONLY_UNSENSED)
        positions = route.positions[: route.index(HORIZON_M + 0.8) + 1]
        reached = int(np.hypot(*(positions - manoeuvre.nearest[:2]).T).argmin())
        first = min(max(reached, 4), len(positions) - 1)
        narrowest = first + int(route.clearance_m[first : first + 10].argmin())
        passage = Pose(*route.positions[narrowest].tolist())
        if not self._rescan(context, passage, near_m=1.0):
            self._close_passage(passage)
        return STILL

    # The recoveries. Those that may not apply return whether they did.

    def _widen_search(self) -> bool:
        """Let the planner look further round."""
        if not (self._wider_margins_m and self._planner.goal_is_free):
            return False
        self.recoveries[Recovery.WIDEN_SEARCH] += 1
        self._planner.widen(self._wider_margins_m.pop(0))
        return True

    def _rescan(self, context: MissionContext, position: Pose, near_m: float = math.inf) -> bool:
        """Point the laser at the echo nearest `position`."""
        if not self._rescan_move.begin(context, position, near_m):
            return False
        self.recoveries[Recovery.RESCAN] += 1
        self._enter(State.RESCANNING)
        return True

    def _retrace(self, context: MissionContext) -> bool:
        """Back out of a place that leaves the planner no room."""
        if not self._retrace_move.begin(context):
            return False
        self.recoveries[Recovery.RETRACE] += 1
        self._enter(State.RETRACING)
        return True

    def _close_passage(self, passage: Pose) -> None:
        """Make the planner find another way."""
        self.recoveries[Recovery.CLOSE_PASSAGE] += 1
        self._planner.close(passage.x, passage.y)
        self._found_too_narrow = True

    def _reopen_passages(self) -> bool:
        """Give the closed passages one more try, since there is no other way."""
        if not self._found_too_narrow or self.recoveries[Recovery.REOPEN_PASSAGES]:
            return False
        self.recoveries[Recovery.REOPEN_PASSAGES] += 1
        self._planner.reopen()
        self._stalls.clear()
        self._no_route_since = math.inf
        return True

    def _wait_for_crowd(self, context: MissionContext, outcome: Outcome) -> None:
        """Put off `outcome` and plan afresh, since what is in the way may walk off."""
        self.recoveries[Recovery.WAIT_FOR_CROWD] += 1
        self._enter(State.WAITING_FOR_CROWD)
        self._deferred_outcome, self._crowd_wait_ends = outcome, context.now + NO_WAY_S
        self._route, self._no_route_since, self._found_too_narrow = None, math.inf, False
        self._plan_to(context, self._goal)
