"""What the navigator tells others: its state, its plan, and the goals and moves on offer."""

import math

import numpy as np

from shared_control.free_moves import free_moves
from shared_control.navigator import Navigator
from shared_control.reachability import reachable_goals
from wheelchair_common.arrays import Floats
from wheelchair_common.bus import Bus
from wheelchair_common.geometry import Pose
from wheelchair_common.topics import navigation
from wheelchair_common.topics.navigation import Plan, StampedPose

STATE_S = {True: 0.19, False: 0.99}
OFFERS_S = {True: 0.99, False: 2.99}
"""Periods while the chair moves, and while it stands."""
PLAN_S = 0.99
DISPLACED = 0.3
"""In metres and radians: a jump of `map`, or the attendant's driving, that outdates the offers."""
NO_PLAN = np.empty((0, 3))


class StatusPublisher:
    """Publishes the state, plan and reachable goals when they change, and otherwise slowly."""

    def __init__(self, bus: Bus, navigator: Navigator) -> None:
        self._navigator = navigator
        self._publish_state = bus.publisher(navigation.NAVIGATOR_STATE)
        self._publish_goals = bus.publisher(navigation.GOALS)
        self._publish_ways = bus.publisher(navigation.WAYS)
        self._publish_plan = bus.publisher(navigation.PLAN)
        self._publish_local_goal = bus.publisher(navigation.LOCAL_GOAL)
        self._state_token: object = None
        self._offered_on: object = None
        self._offered_from: Pose | None = None
        self._offered_at = Pose()
        self._plan: Floats | None = None
        self._state_published_at = self._offered = self._plan_published_at = self._began = -math.inf

    def report(self, now: float) -> None:
        navigator, moving = self._navigator, self._navigator.moving
        changed = navigator.state_token is not self._state_token
        if (
            not changed
            and 0 <= now - self._state_published_at < STATE_S[moving]
            and self._offered_on
        ):
            return
        # The first maps fill in quickly, so offers follow them as if the chair moved.
        due = not 0 <= now - self._offered < OFFERS_S[moving or now - self._began < 3]
        anew = (changed and not moving) or navigator.destination != self._offered_from
        pose = navigator.pose or self._offered_at
        x, y, yaw = self._offered_at.relative(pose)
        anew |= not moving and math.hypot(x, y) + abs(yaw) > DISPLACED
        if anew or (due and navigator.costmap is not self._offered_on):
            self._offer(now)
        if navigator.pose is None and not changed:
            return
        self._report_plan(now)
        self._state_token, self._state_published_at = navigator.state_token, now
        self._publish_state(navigator.state(now))

    def _offer(self, now: float) -> None:
        if context := self._navigator.context(now):
            self._began = self._began if self._offered_on else now
            self._offered, self._offered_on = now, context.costmap
            self._offered_from, self._offered_at = self._navigator.destination, context.pose
            if self._publish_goals.has_subscribers or self._publish_ways.has_subscribers:
                self._publish_ways(ways := free_moves(context))
                if self._publish_goals.has_subscribers:
                    self._publish_goals(reachable_goals(context, ways, self._offered_from))

    def _report_plan(self, now: float) -> None:
        mission = self._navigator.mission
        plan = mission.plan if mission else None
        if plan is not self._plan and (
            plan is None or not 0 <= now - self._plan_published_at < PLAN_S
        ):
            self._plan, self._plan_published_at = plan, -math.inf if plan is None else now
            self._publish_plan(Plan(now, NO_PLAN if plan is None else plan))
        if mission and mission.local_goal and self._publish_local_goal.has_subscribers:
            self._publish_local_goal(StampedPose(now, "map", mission.local_goal))
