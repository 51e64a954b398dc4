"""A lane 2 m wide that turns by right angles, as in Ron-Angevin et al. (2017)."""

import numpy as np

from wheelchair_common.geometry import Pose
from wheelchair_sim.courses import Course
from wheelchair_sim.world import World

_CELL_M = 0.05
_MARGIN_M = 3.0
_FINISH_M = 0.6
"""The finish lies this far past the last point, so that arriving takes the last advance."""


def lane(*corners: tuple[float, float]) -> Course:
    """From the origin through `corners`. The last leg runs along x."""
    route = (*corners[:-1], (corners[-1][0] + _FINISH_M, corners[-1][1]))
    ends = np.array([(0.0, 0.0), *corners[:-1], (corners[-1][0] + 1.5, corners[-1][1])])
    low, high = ends.min(axis=0) - _MARGIN_M, ends.max(axis=0) + _MARGIN_M
    solid = np.ones(np.rint((high - low) / _CELL_M).astype(int)[::-1], np.bool_)
    for leg in np.stack((ends[:-1], ends[1:]), axis=1):
        (left, bottom), (right, top) = np.rint(
            (np.array([leg.min(axis=0) - 1, leg.max(axis=0) + 1]) - low) / _CELL_M
        ).astype(int)
        solid[bottom:top, left:right] = False
    return Course(World.from_grid(solid, _CELL_M, Pose(*low.tolist())), Pose(), route)
