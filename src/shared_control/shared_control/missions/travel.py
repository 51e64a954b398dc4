"""The long part of a trip: to a position, in a building that may have changed since it was seen."""

from dataclasses import replace
from enum import Enum, auto

import numpy as np
from scipy.spatial import KDTree

from shared_control.missions.interface import Mission, MissionContext, Outcome
from shared_control.missions.navigate_to_goal import SEARCH_MARGINS_M, NavigateToGoal
from shared_control.planning.costmap import Costmap, GridRegion, cell_weights, nearest_open
from shared_control.planning.global_planner import START_WITHIN_M, lengths_to
from wheelchair_common.geometry import STILL, Pose, Velocity
from wheelchair_common.topics.navigation import Progress

LOOKED_AT_M = 3.0
"""What lies this near the chair's way on this trip is taken as the sensors show it."""


class Belief(Enum):
    """What the planner takes for obstacles. Each is tried when the one before finds no way."""

    ALL = auto()
    SAVED = auto()
    """Far off, only the saved map's: a door that was shut an hour ago may be open again."""
    SENSED = auto()
    """Only what sensors have shown: the saved map has no way, as if a door was shut in it."""


class Travel(Mission):
    """Drives to the position of `goal`. With a saved map, it goes to look before it gives up."""

    def __init__(self, context: MissionContext, goal: Pose) -> None:
        self._goal, self._belief = goal, Belief.ALL
        self._mission = NavigateToGoal(context, goal)
        self._visited = [context.pose]
        self._believed: tuple[Costmap, Costmap] | None = None

    @property
    def left_m(self) -> float:
        return self._mission.left_m

    def step(self, context: MissionContext) -> Velocity | Outcome:
        if context.pose.distance(self._visited[-1]) > LOOKED_AT_M / 10:
            self._visited.append(context.pose)
        result = self._mission.step(self._as_believed(context))
        self.plan, self.local_goal = self._mission.plan, self._mission.local_goal
        if isinstance(result, Velocity) or result.progress is not Progress.FAILED:
            return result
        if context.saved_map is None or self._belief is not Belief.ALL:
            return result
        has_way = _has_way(context.saved_map, context.pose, self._goal)
        self._belief = Belief.SAVED if has_way else Belief.SENSED
        self._mission = NavigateToGoal(self._as_believed(context), self._goal)
        return STILL

    def _as_believed(self, context: MissionContext) -> MissionContext:
        costmap, saved = context.costmap, context.saved_map
        if self._belief is Belief.ALL or saved is None:
            return context
        if self._believed is None or self._believed[0] is not costmap:
            obstacles = costmap.sensed_obstacles
            if self._belief is Belief.SAVED:
                way = KDTree(np.array(self._visited)[:, :2])
                near, saved_near = (
                    way.query(each.obstacles, distance_upper_bound=LOOKED_AT_M)[0] < np.inf
                    for each in (costmap, saved)
                )
                obstacles = np.vstack((costmap.obstacles[near], saved.obstacles[~saved_near]))
            self._believed = costmap, costmap.with_obstacles(obstacles)
        return replace(context, costmap=self._believed[1])


def _has_way(costmap: Costmap, start: Pose, goal: Pose) -> bool:
    region = GridRegion.around(np.array([start[:2], goal[:2]]), SEARCH_MARGINS_M[0])
    weights = cell_weights(costmap.clearance_grid(region))
    cell = nearest_open(weights, region.cell(start.x, start.y), 2 * START_WITHIN_M)
    return cell is None or bool(lengths_to(goal.x, goal.y, weights, region)[cell] < np.inf)
