"""The mission that drives through a doorway or a gap."""

from shared_control.missions.interface import ARRIVED, Mission, MissionContext, Outcome
from shared_control.missions.navigate_to_goal import NavigateToGoal
from shared_control.missions.steps import Turn
from shared_control.planning.way_on import beyond
from wheelchair_common.geometry import STILL, Pose, Velocity, wrap
from wheelchair_common.topics.navigation import Progress

SEARCH_MARGINS_M = (1.5,)
"""The planner's only margin: the way is through the opening, and not round the building."""
MOVED_M = 0.3
"""The end is not moved by less than this."""
SETTLED_M = 0.9
"""Once the chair is this near the end, that may only move further on."""
FACING_RAD = 0.3


class GoThrough(Mission):
    """What lies beyond an opening shows only on the way, so the end follows the map. There the
    chair turns to face the way on."""

    def __init__(self, context: MissionContext, opening: Pose) -> None:
        self._opening, self._costmap = opening, context.costmap
        self.destination = self._end = beyond(context.costmap, opening)
        self._navigation = NavigateToGoal(context, self._end, SEARCH_MARGINS_M)
        self._turn: Turn | None = None

    def step(self, context: MissionContext) -> Velocity | Outcome:
        if self._turn:
            result = self._turn.step(context)
            return result if isinstance(result, Velocity) else ARRIVED
        if context.costmap is not self._costmap:
            self._follow_map(context)
        result = self._navigation.step(context)
        self.plan, self.local_goal = self._navigation.plan, self._navigation.local_goal
        if isinstance(result, Velocity):
            return result
        is_through = self._opening.relative(context.pose).x > 0
        if result.progress is not Progress.ARRIVED and not is_through:
            return result
        if abs(off := wrap(self._end.yaw - context.pose.yaw)) < FACING_RAD:
            return ARRIVED
        self._turn = Turn(context, off, undo=False)
        return STILL

    def _follow_map(self, context: MissionContext) -> None:
        self._costmap, end = context.costmap, beyond(context.costmap, self._opening)
        is_further = self._opening.distance(end) > self._opening.distance(self._end)
        if end.distance(self._end) < MOVED_M:
            end = self._end._replace(yaw=end.yaw)
        elif is_further or context.pose.distance(self._end) > SETTLED_M:
            self._navigation.set_goal(context, end)
        else:
            return
        if end.distance(self._end) or abs(wrap(end.yaw - self._end.yaw)) > FACING_RAD:
            self.destination = self._end = end
