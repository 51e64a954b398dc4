"""Whether places and zones make sense: in themselves, together, and on a map."""

import numpy as np
import shapely

from shared_control.home.zones import MARGIN_M, footprint
from wheelchair_common.errors import InputError
from wheelchair_common.geometry import Pose
from wheelchair_common.map_server import MAX_ORIGIN_M
from wheelchair_common.settings import Settings
from wheelchair_common.settings.chair import Chair
from wheelchair_common.topics.home import MAX_PLACES, Home, Place, Zone
from wheelchair_common.topics.navigation import OCCUPIED, UNKNOWN, Grid

MAX_ZONES, MAX_CORNERS = 50, 100
MIN_ZONE_M2 = 1e-4


def check_home(home: Home, settings: Settings, saved: Grid | None) -> None:
    """Refuse the first fault, by the name of its place or zone. `saved` is the saved map."""
    for what, count, most in (
        ("places", len(home.places), MAX_PLACES),
        ("zones", len(home.keep_out), MAX_ZONES),
    ):
        if count > most:
            raise InputError(f"that makes {count} {what}, and at most {most} are allowed")
    zones = {zone.name: _polygon(zone) for zone in home.keep_out}
    gap_m = MARGIN_M + settings.safety.margin_m
    for place in home.places:
        if not all(abs(value) <= MAX_ORIGIN_M for value in place.pose):
            raise InputError(f"the place '{place.name}' is off the map")
        for name, zone in zones.items():
            if (apart_m := zone.distance(footprint(settings.chair, place.pose))) < gap_m:
                where = f"within {gap_m:g} m of" if apart_m else "in"
                raise InputError(f"the place '{place.name}' is {where} the keep-out zone '{name}'")
        if saved:
            check_room(place, settings.chair, saved)
            if (_cells_under(settings.chair, place.pose, saved) == UNKNOWN).mean() > 0.5:
                raise InputError(f"the place '{place.name}' is off the map")


def check_room(place: Place, chair: Chair, grid: Grid) -> None:
    if (_cells_under(chair, place.pose, grid) == OCCUPIED).any():
        raise InputError(f"the map has no room for the chair at the place '{place.name}'")


def _cells_under(chair: Chair, pose: Pose, grid: Grid) -> np.typing.NDArray[np.int8]:
    """The map beneath the part of the chair that cannot go under a table.

    A cell overstates a wall, so the outline's outermost half cell is left out."""
    rear, _, side = chair.outline
    front = min((x for x, _ in chair.height_profile_m), default=chair.front_m)
    step = min(max(grid.resolution / 2, 0.005), side / 2)
    xs, ys = np.arange(rear + step, front - step, step), np.arange(step - side, side - step, step)
    samples = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    index = np.floor(grid.origin.relative(pose).transform(samples) / grid.resolution).astype(int)
    inside = ((index >= 0) & (index < grid.cells.shape[::-1])).all(axis=1)
    cells = np.full(len(index), UNKNOWN, np.int8)
    cells[inside] = grid.cells[index[inside, 1], index[inside, 0]]
    return cells


def _polygon(zone: Zone) -> shapely.Polygon:
    what = f"the zone '{zone.name}'"
    if not 3 <= len(zone.corners) <= MAX_CORNERS:
        raise InputError(f"{what} needs 3 to {MAX_CORNERS} corners, not {len(zone.corners)}")
    if not (np.abs(zone.corners) <= MAX_ORIGIN_M).all():
        raise InputError(f"{what} has a corner that is off any map")
    polygon = shapely.Polygon(zone.corners)
    if polygon.convex_hull.area < MIN_ZONE_M2:
        raise InputError(f"{what} has no area")
    if not polygon.is_valid:
        raise InputError(f"{what} crosses itself; give its corners in order")
    return polygon
