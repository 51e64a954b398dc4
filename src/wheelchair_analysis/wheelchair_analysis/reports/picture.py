"""The shapes of a run's picture, in the world's metres, ready for SVG."""

import base64
import io
import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from PIL import Image

from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose
from wheelchair_common.settings import Settings
from wheelchair_common.topics.home import Home
from wheelchair_sim.world import World

MARGIN_M = 4.0
OUTLINE_EVERY_M = 1.5


class Walls(NamedTuple):
    png: str
    transform: str
    width: float
    height: float


class Named(NamedTuple):
    """A place or a zone."""

    name: str
    points: str
    label_x: float
    label_y: float


class Picture(NamedTuple):
    view_box: str
    size: str
    walls: Walls | None
    route: str
    path: str
    outline: str
    outlines: list[str]
    dot_m: float
    places: list[Named]
    zones: list[Named]


def draw(settings: Settings, world: World | None, trajectory: Floats, home: Home) -> Picture:
    run = settings.run
    route = np.array([run.start[:2], *run.route])
    poses = np.vstack([run.start, trajectory[:, 1:]])
    shown = np.vstack([route, poses[:, :2], *(place.pose[:2] for place in home.places)])
    low, high = shown.min(axis=0) - MARGIN_M, shown.max(axis=0) + MARGIN_M
    if world is not None:
        corners = _corners(world)
        low, high = np.maximum(low, corners.min(axis=0)), np.minimum(high, corners.max(axis=0))
    width, height = high - low
    rear, front, half = settings.chair.outline
    outline = np.array([(rear, half), (front, half), (front, -half), (rear, -half)])
    return Picture(
        view_box=f"{low[0]:.2f} {-high[1]:.2f} {width:.2f} {height:.2f}",
        size=f"{width:.1f} m by {height:.1f} m",
        walls=None if world is None else _walls(world),
        route=_points(route),
        path=_points(_spaced(poses, 0.03)[:, :2]),
        outline=_points(outline),
        outlines=[_points(Pose(*p).transform(outline)) for p in _spaced(poses, OUTLINE_EVERY_M)],
        dot_m=round(max(width, height) / 130, 3),
        places=[_named(place.name, place.pose.transform(outline)) for place in home.places],
        zones=[_named(zone.name, zone.corners) for zone in home.keep_out],
    )


def _named(name: str, corners: Floats) -> Named:
    return Named(name, _points(corners), *corners.mean(axis=0).round(2).tolist())


def _points(points: Floats) -> str:
    return " ".join(f"{x:.2f},{y:.2f}" for x, y in points)


def _spaced(poses: Floats, spacing_m: float) -> Floats:
    """The first pose, the last, and one for each `spacing_m` of the way."""
    travelled = np.cumsum([0.0, *(math.dist(a, b) for a, b in pairwise(poses[:, :2].tolist()))])
    _, first = np.unique(travelled // spacing_m, return_index=True)
    spaced: Floats = poses[[*first, -1]]
    return spaced


def _corners(world: World) -> Floats:
    height, width = np.array(world.solid.shape) * world.resolution
    return world.origin.transform(np.array([(0, 0), (width, 0), (0, height), (width, height)]))


def _walls(world: World) -> Walls:
    image = Image.fromarray(world.solid.astype(np.uint8))
    image.putpalette([255, 255, 255, 52, 64, 78])
    png = io.BytesIO()
    image.save(png, "PNG", bits=1)
    x, y, yaw = world.origin
    return Walls(
        "data:image/png;base64," + base64.b64encode(png.getvalue()).decode(),
        f"translate({x} {y}) rotate({math.degrees(yaw)})",
        image.width * world.resolution,
        image.height * world.resolution,
    )
