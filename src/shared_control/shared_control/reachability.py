"""Which goals the chair can reach from here, for the paradigms to offer to the rider."""

import math

import numpy as np

from shared_control.missions.interface import MissionContext
from shared_control.planning.costmap import (
    CELL_M,
    OPEN_WEIGHT,
    Costmap,
    GridRegion,
    cell_weights,
    min_clearance_on_line,
    nearest_open,
)
from shared_control.planning.dstar_lite import DStarLite
from shared_control.planning.landmarks import find_landmarks
from shared_control.planning.lanes import PASSABLE_M
from shared_control.planning.way_on import LOOK_M, facing_way_on
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose, wrap
from wheelchair_common.topics.navigation import Goal, Goals, Opening, Ways

GOAL_CLEARANCE_M = 0.1
NUDGE_M = 0.45
"""How far a goal may be moved when none is reachable where it lies."""
MIN_TURN_RAD = math.radians(25)
"""Where neither quarter turn has room, as much of one as there is room for is offered."""
MOST_TURN_RAD = math.radians(120)
"""No goal leaves the chair turned further than this from the heading that it was chosen with."""
MAX_LANDMARKS = 6
DETOUR_EXPANSIONS = 4000
"""The D* Lite budget for a goal that no straight line reaches."""
LAST_STRETCH_CELLS = 8
"""A detour arrives with the heading of so much of its end."""


def reachable_goals(context: MissionContext, ways: Ways, destination: Pose | None = None) -> Goals:
    """The settings' polar grid of goals, each marked reachable or given a reason why not, and the
    landmarks in sight.

    A goal is reachable if the chair has seen it, fits there, and has a fairly direct path. On the
    way to a `destination` that has been seen, the goals are laid out from there, so that they
    lead on.
    """
    navigation, costmap, pose = context.settings.navigation, context.costmap, context.pose
    if destination and costmap.seen(np.array([destination[:2]]))[0]:
        pose = destination
    polar = [
        (distance, math.radians(bearing))
        for distance in sorted(navigation.goal_ranges_m, reverse=True)
        for bearing in sorted(navigation.goal_bearings_deg, reverse=True)
    ]
    positions = [pose.compose(Pose(yaw=bearing)).compose(Pose(r)) for r, bearing in polar]
    found = find_landmarks(costmap.obstacles, pose, context.settings.chair)
    reach = _Reach(costmap, pose, np.array([*positions, *(each.pose for each in found)])[:, :2])
    grid = [reach.goal(position, *at) for position, at in zip(positions, polar, strict=True)]
    if not any(goal.reachable for goal in grid):
        grid = [reach.nudged(goal) for goal in grid]
    landmarks = [goal for each in found if (goal := reach.landmark(*each)).reachable]
    landmarks = sorted(landmarks[:MAX_LANDMARKS], key=lambda goal: -goal.bearing)
    least = math.pi / 2 if max(ways.left_rad, ways.right_rad) >= math.pi / 2 else MIN_TURN_RAD
    can_turn = ways.left_rad >= least, ways.right_rad >= least
    return Goals(context.now, pose, tuple(grid), *can_turn, tuple(landmarks))


class _Reach:
    """The ways from `origin` to any of `positions`, for a disc as wide as the chair."""

    def __init__(self, costmap: Costmap, origin: Pose, positions: Floats) -> None:
        self._costmap, self._origin = costmap, origin
        covered = np.vstack((positions[costmap.seen(positions)], origin[:2]))
        self._region = GridRegion.around(covered, float(LOOK_M[-1]))
        self._clearance = costmap.clearance_grid(self._region) - np.float32(PASSABLE_M)
        self._weights = cell_weights(self._clearance)
        self._start = nearest_open(self._weights, self._region.cell(origin.x, origin.y), 0.3)
        self._planner: DStarLite | None = None

    def goal(self, position: Pose, distance_m: float, bearing: float) -> Goal:
        arrival = self._arrive(position, GOAL_CLEARANCE_M)
        if isinstance(arrival, str):
            return Goal(distance_m, bearing, position.x, position.y, False, arrival)
        x, y, yaw = facing_way_on(self._clearance, self._region, arrival)
        yaw = yaw if abs(wrap(yaw - self._origin.yaw)) <= MOST_TURN_RAD else arrival.yaw
        return Goal(distance_m, bearing, x, y, True, yaw=yaw)

    def nudged(self, goal: Goal) -> Goal:
        """So that nobody is left without a choice, a goal may move a little, to where there is
        room."""
        if not self._is_seen(Pose(goal.x, goal.y)):
            return goal
        roomy = cell_weights(self._clearance - np.float32(GOAL_CLEARANCE_M - PASSABLE_M))
        if (cell := nearest_open(roomy, self._region.cell(goal.x, goal.y), NUDGE_M)) is None:
            return goal
        position = Pose(*self._region.centres(np.array([cell]))[0].tolist())
        moved = self.goal(position, goal.range, goal.bearing)
        return moved if moved.reachable else goal

    def landmark(self, kind: str, pose: Pose, width_m: float) -> Goal:
        ahead, left, _ = self._origin.relative(pose)
        polar = math.hypot(ahead, left), math.atan2(left, ahead)
        if kind in set(Opening):
            # A stretch of wall that no sensor has covered looks like a gap, but has no floor.
            threshold = pose.transform(np.outer(np.linspace(-0.4, 0.4, 5), (0, width_m)))
            is_open = bool(self._costmap.seen(threshold).all())
            reachable = is_open and not isinstance(self._arrive(pose, PASSABLE_M), str)
            return Goal(*polar, pose.x, pose.y, reachable, kind=str(kind), yaw=pose.yaw)
        goal = self.goal(pose, *polar)
        return Goal(*polar, goal.x, goal.y, goal.reachable, kind=kind, yaw=goal.yaw)

    def _is_seen(self, position: Pose) -> bool:
        return bool(self._costmap.seen(np.array([position[:2]]))[0])

    def _arrive(self, position: Pose, clearance_m: float) -> Pose | str:
        """`position`, with the heading that the way to it ends with; or why there is none."""
        if not self._is_seen(position):
            return "it is out of sight"
        cell, (x, y, _) = self._region.cell(position.x, position.y), self._origin
        if self._clearance[cell] < clearance_m - PASSABLE_M:
            return "there is no room for the chair there"
        if self._start is None:
            return "the chair is boxed in"
        if min_clearance_on_line(self._clearance, self._start, cell) < 0:
            self._planner = self._planner or DStarLite(self._weights, self._start, OPEN_WEIGHT)
            finished = self._planner.search(cell, DETOUR_EXPANSIONS)
            path = self._planner.path() if finished else np.empty((0, 2), np.int64)
            if not 0 < len(path) * CELL_M < 1.5 * position.distance(self._origin) + 1:
                return "there is no direct way wide enough"
            x, y = self._region.centres(path[:LAST_STRETCH_CELLS])[-1].tolist()
        return Pose(position.x, position.y, math.atan2(position.y - y, position.x - x))
