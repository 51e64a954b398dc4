"""The geometry of a keep-out zone, and of a chair that finds itself in one."""

import numpy as np
import shapely
from scipy import ndimage
from shapely.geometry.base import BaseGeometry

from wheelchair_common.geometry import Pose
from wheelchair_common.settings.chair import Chair
from wheelchair_common.topics.navigation import SAVED_OCCUPIED, Grid

MARGIN_M = 0.1
"""A zone is grown by this, for the error in the chair's position."""
PRECISION_M = 0.002
WAY_OUT_WITHIN_M, WAY_OUT_STEP_M = 12.0, 0.2
"""How far round the chair a way out of a zone is looked for, and in what steps of depth."""


def footprint(chair: Chair, pose: Pose) -> shapely.Polygon:
    rear, front, side = chair.outline
    corners = np.array([(rear, -side), (front, -side), (front, side), (rear, side)])
    return shapely.Polygon(pose.transform(corners))


def shrunk(zone: BaseGeometry, inset_m: float) -> BaseGeometry:
    return zone.buffer(-inset_m) if inset_m else zone


def inset_to_clear(zone: BaseGeometry, body: BaseGeometry, gap_m: float) -> float:
    """The least that `zone` must shrink on every side to be `gap_m` from `body`."""

    def clear(inset_m: float) -> bool:
        return not shapely.dwithin(shrunk(zone, inset_m), body, gap_m)

    if clear(0.0):
        return 0.0
    low, high = 0.0, 1.0
    while not clear(high):
        low, high = high, 2 * high
    while high - low > PRECISION_M:
        middle = (low + high) / 2
        low, high = (low, middle) if clear(middle) else (middle, high)
    return high


def inset_for_way_out(zone: BaseGeometry, chair: Chair, pose: Pose, grid: Grid) -> float:
    """How far `zone` must shrink because walls make the only way out of it lead deeper first.

    It is 0 if there is a way that goes no deeper, or no way at all."""
    if not shapely.contains_xy(zone, pose.x, pose.y):
        return 0.0
    size, half_width = grid.resolution, chair.width_m / 2
    x, y, _ = grid.origin.relative(pose)
    at, span = np.array([y // size, x // size], int), round(WAY_OUT_WITHIN_M / size)
    if not ((at >= 0) & (at < grid.cells.shape)).all():
        return 0.0
    low = (at - span).clip(0)
    walls = grid.cells[low[0] : at[0] + span, low[1] : at[1] + span] >= SAVED_OCCUPIED
    centres = grid.origin.transform((np.argwhere(np.ones_like(walls)) + low + 0.5)[:, ::-1] * size)
    inside = shapely.contains_xy(zone, *centres.T).reshape(walls.shape)
    if inside.all() or not walls.any():
        return 0.0
    floor = ndimage.distance_transform_edt(~walls) * size >= half_width - size
    outside = floor & (ndimage.distance_transform_edt(~inside) * size > half_width)
    depth_m, here = ndimage.distance_transform_edt(inside) * size, tuple(at - low)

    def leads_out(deepest_m: float) -> bool:
        regions = ndimage.label(floor & (depth_m <= deepest_m))[0]
        return bool(regions[here] and (regions[outside] == regions[here]).any())

    deepest_m = float(depth_m[here]) + size
    if leads_out(deepest_m) or not leads_out(np.inf):
        return 0.0
    while not leads_out(deepest_m):
        deepest_m += WAY_OUT_STEP_M
    return deepest_m + chair.reach_m
