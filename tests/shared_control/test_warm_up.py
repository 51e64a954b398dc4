"""Whatever is slow the first time must be done before the chair may move."""

import resource
import sys

import numpy as np
import pytest
from numba.core.dispatcher import Dispatcher

from shared_control.mapping.mapper import Mapper
from tests.support.driving_rig import NODES, Rig, door_world
from wheelchair_bringup.lockstep import LockstepBus
from wheelchair_common.geometry import Pose
from wheelchair_common.topics import navigation
from wheelchair_common.topics.navigation import Move
from wheelchair_sim.crowd import Crowd


def test_the_first_moves_of_the_map_touch_no_new_memory():
    mapper = Mapper()
    mapper.add_odometry(Pose())
    before = resource.getrusage(resource.RUSAGE_THREAD).ru_minflt
    for metres in np.arange(1.5, 30, 1.5):
        mapper.add_odometry(Pose(metres, metres))
    assert resource.getrusage(resource.RUSAGE_THREAD).ru_minflt - before < 10


class CallsByNode(LockstepBus):
    """Notes the compiled loops that each node calls from Python, and with which types. Live, each
    node is a process of its own, so one node's warm-up does not help another."""

    def __init__(self):
        super().__init__()
        self.node, self.warming_up = None, False
        self.warm, self.late = set(), set()

    def subscribe(self, topic, handler):
        super().subscribe(topic, self._as_this_node(handler))

    def every(self, period_s, handler, steady=False):
        super().every(period_s, self._as_this_node(handler))

    def _as_this_node(self, handler):
        node = self.node

        def call(*record):
            self.node = node
            handler(*record)

        return call

    def starting(self, connect):
        def start(bus, settings):
            self.node, self.warming_up = connect.__module__, True
            connect(bus, settings)
            self.node, self.warming_up = None, False

        return start

    def watching(self, name, loop):
        def call(*arguments):
            use = self.node, name, str([loop.typeof_pyval(each) for each in arguments])
            if self.warming_up:
                self.warm.add(use)
            elif self.node and use not in self.warm:
                self.late.add(use)
            return loop(*arguments)

        return call


def drive(sensors, bus, nodes):
    walker = Crowd.from_samples([(1, 1, -2.0, 3.0), (6, 1, -2.0, -3.0)])
    rig = Rig(door_world(0.85), (-3, 0.5, 0), walker, nodes, bus, run={"sensors": sensors})
    rig.listen(navigation.GOALS)
    rig.listen(navigation.WAYS)
    rig.do(Move.GOAL, 40, x=1.5, y=0.0)
    for move in (Move.TURN, Move.HINT, Move.STEP, Move.RUN_TO_OPENING):
        rig.do(move, 6, angle=0.8, distance=1.5)
    rig.do(Move.POSE, 3, x=rig.pose.x + 0.5, y=rig.pose.y, angle=1.0)


@pytest.mark.parametrize("sensors", ["both", "sonar"])
def test_no_loop_is_first_compiled_while_the_chair_drives(monkeypatch, sensors):
    drive(sensors, None, NODES)  # loops that call each other must be compiled before any is wrapped
    bus = CallsByNode()
    for module in [each for name, each in sys.modules.items() if name.startswith("shared_control")]:
        for name, loop in vars(module).copy().items():
            if isinstance(loop, Dispatcher):
                monkeypatch.setattr(module, name, bus.watching(name, loop))
    drive(sensors, bus, [bus.starting(connect) for connect in NODES])
    assert len(bus.warm) > 30
    assert not bus.late
