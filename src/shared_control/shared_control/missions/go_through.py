"""The mission that drives through a doorway or a gap."""

from shared_control.missions.go_to_pose import go_to_pose
from shared_control.missions.interface import Mission, MissionContext, Outcome
from shared_control.planning.way_on import beyond
from wheelchair_common.geometry import Pose, Velocity, wrap

WITHIN_M = 0.4
MOVED_M, TURNED_RAD = 0.3, 0.4
"""The end is not changed by less than this."""
SETTLED_M = 0.9
"""Nor is it changed once the chair is this near it."""


class GoThrough(Mission):
    """What lies beyond an opening shows only on the way, so the end follows the map."""

    def __init__(self, context: MissionContext, opening: Pose) -> None:
        self._opening, self._costmap = opening, context.costmap
        self._aim(context, beyond(context.costmap, opening))

    def step(self, context: MissionContext) -> Velocity | Outcome:
        if context.costmap is not self._costmap and context.pose.distance(self._end) > SETTLED_M:
            self._costmap = context.costmap
            end = beyond(context.costmap, self._opening)
            if end.distance(self._end) > MOVED_M or abs(wrap(end.yaw - self._end.yaw)) > TURNED_RAD:
                self._aim(context, end)
        result = self._mission.step(context)
        self.plan, self.local_goal = self._mission.plan, self._mission.local_goal
        return result

    def _aim(self, context: MissionContext, end: Pose) -> None:
        self.destination = self._end = end
        self._mission = go_to_pose(context, end, WITHIN_M)
