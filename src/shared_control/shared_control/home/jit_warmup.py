"""Runs the Numba functions that only a trip to a place needs, so that none compiles on the way."""

import numpy as np

from shared_control.driving.velocity_smoother import VelocitySmoother
from shared_control.missions.berth import find_berth
from shared_control.missions.interface import MissionContext
from shared_control.missions.parking import is_parked
from shared_control.planning.costmap import CELL_M, Costmap, GridRegion
from wheelchair_common.geometry import NO_POINTS, Pose
from wheelchair_common.settings import Settings
from wheelchair_common.topics.navigation import SAVED_FREE, Grid


def warm_up(settings: Settings) -> None:
    costmap = Costmap(Grid(0.0, Pose(), CELL_M, np.full((2, 2), SAVED_FREE, np.int8)), CELL_M)
    region = GridRegion(0, 0, 2, 2)
    costmap.weights(region, costmap.clearance_grid(region))
    smoother = VelocitySmoother(settings)
    context = MissionContext(settings, 0.0, Pose(), smoother, costmap, NO_POINTS, False)
    is_parked(context)
    find_berth(context, Pose(), CELL_M)
