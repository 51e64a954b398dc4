"""A small flat, its saved map, and the simulated base with the mapper in it."""

import numpy as np

from shared_control.nodes import mapper
from tests.support import mapping_rig
from wheelchair_bringup.lockstep import LockstepBus
from wheelchair_common.geometry import Pose, Velocity, wrap
from wheelchair_common.map_server import write_grid
from wheelchair_common.settings.files import override
from wheelchair_common.topics import sensing
from wheelchair_common.topics.home import INITIAL_POSE, LOCALISATION, SAVE_MAP, InitialPose
from wheelchair_common.topics.navigation import FREE, OCCUPIED, Grid
from wheelchair_sim.nodes import base
from wheelchair_sim.world import World, room

WALLS = [*room(0, 0, 10, 6), (6, 0, 6.1, 2.5), (6, 3.5, 6.1, 6), (0, 4.5, 2, 6), (8.5, 0, 10, 1)]
SOFA = (3, 0.5, 5, 1.3)
FLAT = World.from_shapes([*WALLS, SOFA])
BARE_ROOM = World.from_shapes(room(0, 0, 7, 4))
"""It looks the same when turned half round."""


def drawing(world):
    cells = np.where(world.solid, OCCUPIED, FREE).astype(np.int8)
    return Grid(0.0, world.origin, world.resolution, cells)


def save(world, folder):
    return write_grid(drawing(world), folder)


class Rig(mapping_rig.Rig):
    """`run` holds the run's settings. Nothing has happened yet."""

    def __init__(self, settings, world, crowd=None, live=False, changes=None, bus=None, **run):
        self.settings = override(settings, {"run": run} | (changes or {}))
        self.bus, self.velocity, self.fixes = bus or LockstepBus(), Velocity(), []
        base.connect(self.bus, self.settings, world, crowd)
        mapper.connect(self.bus, self.settings, live=live)
        for name, topic in mapping_rig.WATCHED.items():
            self.watch(name, topic)
        self.bus.subscribe(LOCALISATION, self.fixes.append)
        publish = self.bus.publisher(sensing.CMD_VEL)
        self.bus.every(0.1, lambda: publish(self.velocity))
        self.bus.run(0)

    @property
    def fix(self):
        return self.fixes[-1].fix

    @property
    def error_rad(self):
        return abs(wrap(self.surroundings.pose.yaw - self.truth.pose.yaw))

    def give(self, *pose, frame="map"):
        self.bus.publisher(INITIAL_POSE)(InitialPose(self.bus.now(), frame, Pose(*pose)))
        self.drive(1.2)

    def save_map(self):
        replies = []
        self.bus.client(SAVE_MAP, replies.append)()
        self.bus.run(0)
        return replies[0]
