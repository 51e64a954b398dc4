"""The simulator, mapper, navigator and gate on one lock-step bus, for tests and benchmarks."""

import math
from itertools import islice

import numpy as np

from shared_control.nodes import mapper, navigator, safety_gate
from wheelchair_bringup.goto_driver import FIRST_FIX_S, MAX_LOOKS, looking_round
from wheelchair_bringup.lockstep import LockstepBus
from wheelchair_common.geometry import Pose
from wheelchair_common.settings import files
from wheelchair_common.settings.presets import preset_settings
from wheelchair_common.topics import navigation, safety
from wheelchair_common.topics.home import INITIAL_POSE, LOCALISATION, InitialPose
from wheelchair_common.topics.navigation import Command, Move, Progress
from wheelchair_common.topics.truth import TRUTH
from wheelchair_sim.nodes import base
from wheelchair_sim.world import World, room

NODES = (mapper.connect, navigator.connect, safety_gate.connect)


class Rig:
    """An armed chair that has had a second to look round. `changes` override the settings."""

    def __init__(self, world, start=(0, 0, 0), crowd=None, nodes=NODES, bus=None, **changes):
        run = {"system": "goto", "start": start} | changes.pop("run", {})
        self.settings = files.override(preset_settings(), changes | {"run": run})
        self.world, self.bus = world, bus or LockstepBus()
        self.truths, self.states, self.gates = [], [], []
        base.connect(self.bus, self.settings, world, crowd)
        for connect in nodes:
            connect(self.bus, self.settings)
        self.bus.subscribe(TRUTH, self.truths.append)
        self.bus.subscribe(navigation.NAVIGATOR_STATE, self.states.append)
        self.bus.subscribe(safety.GATE_STATE, self.gates.append)
        self._missions = 0
        self.bus.run(1.05)
        self.arm()

    def arm(self):
        self.call(safety.ARM)

    @property
    def pose(self):
        return self.truths[-1].pose

    @property
    def collisions(self):
        return self.truths[-1].collisions

    @property
    def path(self):
        return np.array([truth.pose for truth in self.truths])

    def call(self, service):
        replies = []
        self.bus.client(service, replies.append)()
        self.bus.run(0)
        return replies[0]

    def listen(self, topic):
        records = []
        self.bus.subscribe(topic, records.append)
        return records

    def send(self, move, **values):
        self._missions += 1
        self.bus.publisher(navigation.COMMAND)(Command(self._missions, move, **values))

    def finish(self, limit_s=120, until=lambda: False):
        """Run until the mission ends and the chair stands. Returns the navigator's last state."""
        end = self.bus.now() + limit_s
        while self.bus.now() < end and not until():
            self.bus.run(0.1)
            if self.states[-1].progress > Progress.MOVING:
                self.bus.run(0.3)
                break
        return self.states[-1]

    def do(self, move, limit_s=120, **values):
        self.send(move, **values)
        return self.finish(limit_s)

    def find_itself(self, *, told=False):
        """Wait for a fix on the saved map, looking round as `goto` does. True if it came.

        The chair is first `told` its pose, as by an operator."""
        if told and self.settings.run.map:
            self.bus.publisher(INITIAL_POSE)(InitialPose(self.bus.now(), "map", self.pose))
        fixes, moves = self.listen(LOCALISATION), islice(looking_round(), MAX_LOOKS)

        def sure():
            return not self.settings.run.localises or (bool(fixes) and fixes[-1].sure)

        self.bus.run(0 if sure() else FIRST_FIX_S)
        while not sure() and (move := next(moves, None)):
            self.do(move.move, angle=move.angle, distance=move.distance)
        return sure()

    def reach(self, x, y, within_m=0.3, limit_s=120):
        """Whether the chair truly comes that near the goal."""

        def there():
            return self.pose.distance(Pose(x, y)) <= within_m

        self.send(Move.GOAL, x=x, y=y)
        self.finish(limit_s, there)
        return there()


def door_world(width_m, corridor_m=None, wall_m=0.12, origin=Pose()):  # noqa: B008
    """A door at the origin, in a wall along y. Before it lies a room, or a corridor along y."""
    boxes = room(-(corridor_m or 4.5), -4, 4, 4)
    boxes += [(0, width_m / 2, wall_m, 4), (0, -4, wall_m, -width_m / 2)]
    return World.from_shapes(boxes, origin=origin)


def peak_acceleration(truths):
    """Along and across the path together, in m/s²."""
    stamps = np.array([truth.stamp for truth in truths])
    v, w = np.array([truth.velocity for truth in truths]).T
    return float(np.hypot(np.diff(v) / np.diff(stamps), (v * w)[1:]).max(initial=-math.inf))
