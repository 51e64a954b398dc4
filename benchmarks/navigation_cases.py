"""The cases of the navigation benchmark. Each is fixed by its suite and its number."""

import gzip
import json
import math
from dataclasses import dataclass, field
from functools import cache

import numpy as np
from scipy import ndimage

from benchmarks.common import DATA
from shared_control.planning.dstar_lite import DStarLite
from tests.support.driving_rig import door_world
from tests.support.random_chairs import resized
from wheelchair_common.geometry import Pose
from wheelchair_common.settings.presets import preset_settings
from wheelchair_sim.courses import load_course
from wheelchair_sim.crowd import Crowd
from wheelchair_sim.world import World

CHAIR = preset_settings().chair
DOOR_M = 0.815
BUILDINGS = ("ipa_apartment", "small_house", "willow", "intel", "stata_basement")
TRIP_M = (4.0, 30.0)
RECORDINGS = ("zara01", "zara02", "univ_students03")


@dataclass(frozen=True)
class Case:
    world: World
    start: Pose
    goal: tuple[float, float]
    within_m: float = 0.3
    limit_s: float = 600.0
    crowd: Crowd | None = None
    changes: dict = field(default_factory=dict)


@cache
def _barn():
    with gzip.open(DATA / "barn" / "worlds.json.gz") as file:
        return json.load(file)


def _barn_case(world, **changes):
    barn = _barn()
    discs = [(x, y, barn["radius"]) for x, y in world["cylinders"]]
    start, goal = Pose(*barn["start"]), barn["goal"]
    return Case(
        World.from_shapes(discs=discs), start, goal, barn["success_radius"], changes=changes
    )


def barn(number):
    return _barn_case([world for world in _barn()["worlds"] if world["chair_fits"]][number])


def barn_small(number):
    """BARN's own outline, turning about its middle, with the sensors moved in to match."""
    return _barn_case(_barn()["worlds"][number], chair=resized(-0.21, 0.21, 0.33))


def _door_case(random, corridor_m, place):
    """The whole scene is turned and shifted at random, so that no wall lines up with a grid."""
    origin = Pose(*random.uniform(-math.pi, math.pi, 3).tolist())
    world = door_world(DOOR_M, corridor_m, origin=origin)
    while world.clearance(CHAIR, start := origin.compose(place())) < 0.05:
        pass
    return Case(world, start, origin.compose(Pose(2.0, random.uniform(-1.5, 1.5)))[:2])


def door(number):
    random = np.random.default_rng([1, number])
    low, high = (-4, -3, -math.pi), (-0.5, 3, math.pi)
    return _door_case(random, None, lambda: Pose(*random.uniform(low, high).tolist()))


def corridor_door(number):
    random = np.random.default_rng([2, number])
    side = random.choice((-1, 1))

    def place():
        x, y, yaw = random.uniform((-0.85, 1.8, -0.2), (-0.35, 3.3, 0.2)).tolist()
        return Pose(x, side * y, yaw - side * math.pi / 2)

    return _door_case(random, 1.2, place)


@cache
def building(name):
    """The world, how far each cell is from a wall, and the largest connected floor."""
    world = load_course(str(next((DATA / "maps" / name).glob("*.yaml")))).world
    space_m = ndimage.distance_transform_edt(np.pad(~world.solid, 1))[1:-1, 1:-1]
    space_m = (space_m - 0.5) * world.resolution
    labels, _ = ndimage.label(space_m >= DOOR_M / 2 - 0.02)
    return world, space_m, labels == np.bincount(labels[labels > 0]).argmax()


def trip(number):
    """Reachable: joined by 4 to 30 m of floor that is nowhere narrower than a 775 mm door."""
    random = np.random.default_rng([3, number])
    world, space_m, floor = building(BUILDINGS[number % len(BUILDINGS)])
    cells, size_m = np.argwhere(floor), world.resolution

    def place(cell, yaw=0.0):
        return world.origin.compose(Pose(*((cell[::-1] + 0.5) * size_m).tolist(), yaw))

    while True:
        cell = random.choice(cells)
        start = place(cell, random.uniform(-math.pi, math.pi))
        if world.clearance(CHAIR, start) < 0.1:
            continue
        corner = np.maximum(cell - round(TRIP_M[1] / size_m), 0)
        near = tuple(map(slice, corner, cell + round(TRIP_M[1] / size_m)))
        lengths_m = DStarLite(floor[near].astype(np.uint8), tuple(cell - corner)).flood() * size_m
        goals = np.argwhere(
            (lengths_m > TRIP_M[0]) & (lengths_m < TRIP_M[1]) & (space_m[near] > 0.5)
        )
        if len(goals):
            return Case(world, start, place(random.choice(goals) + corner)[:2], limit_s=1800)


@cache
def _crowd(name):
    return Crowd.read(DATA / "pedestrians" / f"{name}.txt")


def crossing(number):
    """Through the middle of the walked area at a random angle, in the recording's first half."""
    random = np.random.default_rng([4, number])
    crowd = _crowd(RECORDINGS[number % len(RECORDINGS)])
    x, y = np.median(crowd.steps[:, 3:5], axis=0) + random.uniform(-1, 1, 2)
    # Posts round the square, as a street has, give the scan matcher something that stands still.
    posts = [(x + 12 * math.cos(a), y + 12 * math.sin(a), 0.3) for a in np.arange(0, 6.2, 0.4)]
    while True:  # until nobody is within 1.5 m of the start
        middle = Pose(float(x), float(y), random.uniform(-math.pi, math.pi))
        start, goal = middle.compose(Pose(-4.0)), middle.compose(Pose(4.0))
        shifted = crowd.starting_at(random.uniform(0, crowd.duration_s / 2))
        if np.hypot(*(shifted.at(0.0)[:, 1:3] - start[:2]).T).min(initial=9) > 1.5:
            return Case(World.from_shapes(discs=posts), start, goal[:2], crowd=shifted)


SUITES = {
    "barn": (barn, 139),
    "barn_small": (barn_small, 150),
    "door": (door, 100),
    "corridor_door": (corridor_door, 20),
    "trip": (trip, 100),
    "crossing": (crossing, 100),
}
