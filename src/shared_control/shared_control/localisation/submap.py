"""What the laser has seen lately, thinned so that each stretch of surface counts once."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from shared_control.mapping import features
from shared_control.mapping.features import X, Y
from shared_control.mapping.placed_scan import BeamFan, BeamMask, PlacedScan, sees_through
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose, wrap

FROM_X, FROM_Y, SEEN_AT = 6, 7, 8
"""A point is a feature with these further columns: where the laser was, and `travelled` then."""
NO_FEATURES = np.empty((0, 9))

SPACING_M = 0.15
"""One point is kept in each square of this side. So a long wait adds no evidence."""
MEMORY_M = 8.0
"""The mapper drifts by about a cell of SPACING_M over this much travel."""
MAX_POINTS = 1500
TURN_M = 0.5
"""A turn of a radian counts as this much travel."""


class Submap:
    """The points are in the mapper's own frame, newest first."""

    def __init__(self) -> None:
        self.points: Floats = NO_FEATURES
        self.newest: Floats = NO_FEATURES
        """The points of the last scan."""
        self.pose = Pose()
        self.travelled = 0.0

    def add(self, placed: PlacedScan, static: BeamMask, pose: Pose) -> None:
        """Take in the `static` returns of a scan that the chair made at `pose`."""
        if len(self.points):
            self.travelled += pose.distance(self.pose) + TURN_M * abs(
                wrap(pose.yaw - self.pose.yaw)
            )
        self.pose = pose
        found = features.extract(*placed[:3], static)
        new = np.column_stack((found, np.tile((*placed.fan[:2], self.travelled), (len(found), 1))))
        old = self.within(MEMORY_M)
        both = np.vstack((new, old[_still_there(placed.fan, placed.ranges, old)]))
        _, first = np.unique(squares(both), return_index=True)
        first.sort()
        self.points = both[first[:MAX_POINTS]]
        self.newest = self.points[: np.searchsorted(first, len(new))]

    def within(self, travel_m: float) -> Floats:
        """The points seen during that much of the latest travel."""
        recent: Floats = self.points[self.points[:, SEEN_AT] >= self.travelled - travel_m]
        return recent

    def forget(self) -> None:
        """Keep only the last scan."""
        self.points = self.newest


def squares(points: Floats, side_m: float = SPACING_M) -> NDArray[np.int64]:
    """For each point, a number that names the square which holds it."""
    column, row = np.floor(points[:, :2] / side_m).astype(np.int64).T
    names: NDArray[np.int64] = (row << 32) + column
    return names


@njit(cache=True)
def _still_there(fan: BeamFan, ranges: Floats, points: Floats) -> NDArray[np.bool_]:
    there = np.empty(len(points), np.bool_)
    for i in range(len(points)):
        there[i] = not sees_through(fan, ranges, points[i, X], points[i, Y])
    return there
