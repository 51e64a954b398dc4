"""Two homes to live in: their places and keep-out zones, and the same homes on another day."""

import math
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
import yaml
from PIL import Image
from scipy import ndimage

from benchmarks.common import DATA
from shared_control.home.zones import footprint
from wheelchair_common.geometry import Pose
from wheelchair_common.map_server import read_grid
from wheelchair_common.settings.presets import preset_settings
from wheelchair_common.topics.navigation import FREE
from wheelchair_sim.world import World

PASSAGE_M = 0.85
"""A change leaves a way this wide between all places, which is an ordinary door's width."""
RUN_IN_M, ELBOW_ROOM_M = 0.8, 0.3
"""Nothing new stands within ELBOW_ROOM_M of a parked chair, or of RUN_IN_M ahead or behind."""
MAX_PIECE_M2 = 3.5
"""Whatever stands free and is no larger is furniture."""
SHIFT_M, BOXES = 0.5, 6


class House(NamedTuple):
    places: dict
    """By name: x and y in metres, and the heading in degrees."""
    keep_out: dict
    doors: tuple = ()
    """The two ends of each door that has another way round it."""

    def pose(self, place):
        x, y, yaw_deg = self.places[place]
        return Pose(x, y, math.radians(yaw_deg))


class Files(NamedTuple):
    world: Path
    map: Path
    places: Path


HOMES = {
    "ipa_apartment": House(
        {
            "Bed": (-15.59, 12.66, 86),
            "Desk": (-6.27, 9.95, -4),
            "Basin": (-6.06, 13.03, -4),
            "Wardrobe": (-15.47, 8.67, 176),
            "Coats": (-13.20, 5.75, -4),
            "Kitchen counter": (-4.87, 3.73, 40),
            "Television": (-15.34, -5.12, 40),
            "Window": (3.10, 0.48, 86),
        },
        {
            "Stairs": [[-9.3, 0.6], [-8.0, -1.0], [-9.3, -2.1], [-10.6, -0.5]],
            "Rug": [[-0.6, -4.6], [1.0, -4.6], [1.0, -2.8], [-0.6, -2.8]],
        },
        (((-8.5, 5.5), (-8.55, 4.3)), ((-4.35, -1.0), (-3.2, -1.05)), ((-12.3, 4.0), (-10.5, 3.9))),
    ),
    "small_house": House(
        {
            "Bed": (-4.64, 1.30, 90),
            "Wardrobe": (-5.00, -4.52, -90),
            "Sofa": (-1.36, -2.10, 90),
            "Television": (0.90, -4.39, 0),
            "Kitchen table": (4.82, 0.95, 0),
            "Kitchen counter": (7.72, -3.30, 0),
            "Balcony door": (1.40, 5.00, -90),
            "Reading corner": (-8.80, -2.70, 0),
        },
        {
            "Rug": [[3.2, -1.6], [4.8, -1.6], [4.8, -0.2], [3.2, -0.2]],
            "Dog's bed": [[-1.2, 1.0], [-0.2, 1.0], [-0.2, 1.9], [-1.2, 1.9]],
        },
    ),
}


def saved_map(name):
    return DATA / "maps" / name / "map.yaml"


def outline(chair, pose):
    """The chair's rectangle at `pose`, as a polygon."""
    return footprint(chair, Pose(*pose))


def zone_entry_m2(name, chair, poses):
    """The most of the outline that lay in a keep-out zone at any of `poses`; 0 if it kept out."""
    zones = shapely.union_all([shapely.Polygon(each) for each in HOMES[name].keep_out.values()])
    poses = np.reshape(poses, (-1, 3))
    near = shapely.dwithin(zones, shapely.points(poses[:, :2]), chair.reach_m)
    return max((zones.intersection(outline(chair, pose)).area for pose in poses[near]), default=0.0)


@cache
def changed_home(name, seed):
    """The home with half its furniture shifted or gone, boxes about, and at times a door shut."""
    house, grid, rng = HOMES[name], read_grid(saved_map(name)), np.random.default_rng(seed)
    floor = _Floor(house, grid)
    pieces, count = ndimage.label(floor.solid, np.ones((3, 3)))
    for piece in (pieces == number for number in range(1, count + 1)):
        luck, shift = rng.random(), rng.uniform(-SHIFT_M, SHIFT_M, 2) / grid.resolution
        if piece.sum() * grid.resolution**2 > MAX_PIECE_M2 or luck > 0.5:
            continue
        moved = np.roll(piece, shift.astype(int), (0, 1)) & (luck > 0.15)
        floor.change(add=moved, remove=piece)
    if house.doors and rng.random() < 0.4:
        door = shapely.LineString(house.doors[rng.integers(len(house.doors))])
        floor.change(add=floor.cells_in(door.buffer(grid.resolution)))
    spots, boxes = rng.permutation(floor.centres[floor.passable(floor.solid) == floor.rooms]), 0
    for x, y in spots[: 10 * BOXES]:
        half_x, half_y = rng.uniform(0.15, 0.4, 2)
        corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (half_x, half_y)
        box = shapely.Polygon(Pose(x, y, rng.uniform(0, math.pi)).transform(corners))
        boxes += boxes < BOXES and floor.change(add=floor.cells_in(box))
    return World.from_grid(floor.solid, grid.resolution, grid.origin)


def write_home(name, seed, folder):
    """Write the changed home and the places into `folder`. The saved map is the unchanged one."""
    folder, house, world = Path(folder), HOMES[name], changed_home(name, seed)
    folder.mkdir(parents=True, exist_ok=True)
    files = Files(folder / f"{name}_{seed}.yaml", saved_map(name), folder / f"{name}_places.yaml")
    image = files.world.with_suffix(".png")
    Image.fromarray(np.where(world.solid[::-1], 0, 254).astype(np.uint8)).save(image)
    keys = {"image": image.name, "resolution": world.resolution, "origin": list(world.origin)}
    files.world.write_text(yaml.safe_dump(keys | {"free_thresh": 0.196, "occupied_thresh": 0.65}))
    places = {
        place: dict(zip(("x_m", "y_m", "yaw_deg"), values, strict=True))
        for place, values in house.places.items()
    }
    content = {"version": 1, "places": places, "keep_out": house.keep_out}
    files.places.write_text(yaml.safe_dump(content, sort_keys=False, default_flow_style=None))
    return files


class _Floor:
    """A home's cells, which take only the changes that leave every place free and within reach."""

    def __init__(self, house, grid):
        self.solid, self._cell_m = grid.cells != FREE, grid.resolution
        cells = np.stack(np.indices(self.solid.shape)[::-1], axis=-1) + 0.5
        self.centres = grid.origin.transform(cells * grid.resolution)
        zones = [shapely.Polygon(corners) for corners in house.keep_out.values()]
        self._zones = self.cells_in(shapely.union_all(zones))
        chair, poses = preset_settings().chair, [house.pose(place) for place in house.places]
        self._parked = [self.cells_in(outline(chair, pose)) for pose in poses]
        run_ins = [
            outline(chair, pose.compose(Pose(along)))
            for pose in poses
            for along in (-RUN_IN_M, 0, RUN_IN_M)
        ]
        self._reserved = self.cells_in(shapely.union_all(run_ins).buffer(ELBOW_ROOM_M))
        self.rooms = self._joining(self.solid)
        assert self.rooms, "the places of the unchanged home are not all joined"

    def cells_in(self, shape):
        return shapely.contains_xy(shape, self.centres[..., 0], self.centres[..., 1])

    def passable(self, solid):
        """Labels the stretches of floor on which a disc of PASSAGE_M can move."""
        room_m = ndimage.distance_transform_edt(~(solid | self._zones)) * self._cell_m
        return ndimage.label(room_m - self._cell_m / 2 >= PASSAGE_M / 2, np.ones((3, 3)))[0]

    def change(self, add, remove=np.False_):
        """Whether it was allowed."""
        solid = self.solid & ~remove | add
        if (add & self._reserved).any() or not (rooms := self._joining(solid)):
            return False
        self.solid, self.rooms = solid, rooms
        return True

    def _joining(self, solid):
        """The label of the floor that reaches every place, or 0."""
        labels = self.passable(solid)
        return max(set.intersection(*({0, *labels[parked]} for parked in self._parked)))
