"""Runs each of the navigator's Numba functions once, so that none is compiled during a drive."""

import numpy as np

from shared_control.driving.nearness_diagram import steer
from shared_control.driving.velocity_smoother import VelocitySmoother
from shared_control.free_moves import free_moves
from shared_control.missions.interface import MissionContext
from shared_control.missions.navigate_to_goal import NavigateToGoal
from shared_control.planning.costmap import Costmap
from shared_control.planning.lanes import Lane
from shared_control.ranging import in_cone
from shared_control.reachability import reachable_goals
from shared_control.yielding.encounters import path_through, people_met
from shared_control.yielding.walker_filter import WalkerFilter
from wheelchair_common.geometry import STILL, Pose
from wheelchair_common.settings import Settings
from wheelchair_common.topics.navigation import FREE, OCCUPIED, Grid


def warm_up(settings: Settings) -> None:
    """Plan and steer in a small made-up map, with the argument types of a real drive."""
    chair = settings.chair
    cells = np.full((60, 60), FREE, np.int8)
    cells[30 + round((chair.width_m / 2 + 0.1) / 0.1)] = OCCUPIED
    grid = Grid(0.0, Pose(-3.0, -3.0), 0.1, cells)
    # The wall is so near that the mission begins with a manoeuvre. The second map is a repair.
    maps = [Costmap(grid, chair.width_m / 2) for _ in range(2)]
    contexts = [
        MissionContext(settings, 0.0, Pose(), VelocitySmoother(settings), m, m.obstacles, False)
        for m in maps
    ]
    navigation = NavigateToGoal(contexts[0], Pose(1.0, -0.2), (1.0,))
    for context in contexts:
        navigation.step(context)
    steer(context.local_points, context.outline, 1.0, 0.0)
    _warm_up_yielding(context)
    Lane(context.costmap, context.pose, chair)
    reachable_goals(context, free_moves(context))


def _warm_up_yielding(context: MissionContext) -> None:
    walkers, cone = WalkerFilter(), (0.0, 0.0, 0.0, 0.4)
    in_cone(context.points, *cone, 0.0, 1.0)
    for now in (0.0, 1.0):
        walkers.predict(now)
        walkers.on_new_echo(cone, 1.0)
    path = path_through(context.pose, [0.0, 1.0], [STILL, STILL])
    people_met(walkers.particles, 0.0, path, context.outline, 0.0, 0.0)
