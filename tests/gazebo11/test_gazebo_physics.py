"""Our navigator drives the exported chair through `s_circuit` in Gazebo 11, on its laser.

Opt in by setting GAZEBO11_ROOT to a Debian bullseye tree, as root:

    debootstrap --include=gazebo,libgazebo-dev,g++,pkg-config bullseye "$GAZEBO11_ROOT"
"""

import math
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from driving_rig import NODES
from wheelchair_bringup.lockstep import LockstepBus
from wheelchair_bringup.resolve import resolve
from wheelchair_common.frames import described_mounts
from wheelchair_common.geometry import Pose, Velocity
from wheelchair_common.topics import navigation, safety, sensing
from wheelchair_common.topics.navigation import Command, Move
from wheelchair_sim.courses import load_course
from wheelchair_sim.gazebo import body
from wheelchair_sim.gazebo.export import export

ROOT = os.environ.get("GAZEBO11_ROOT")
STEP_S = 0.048
BUILD_AND_RUN = (
    "g++ -std=c++17 stepper.cc -o stepper $(pkg-config --cflags --libs gazebo) && "
    ". /usr/share/gazebo/setup.sh && "
    "export GAZEBO_MASTER_URI=http://127.0.0.1:11345 GAZEBO_IP=127.0.0.1 && "
    "GAZEBO_MODEL_DATABASE_URI= exec ./stepper world.sdf"
)


def for_gazebo_11(path):
    """It has neither Harmonic's plugins nor, without a screen, its GPU lidar."""
    tree = ElementTree.parse(path)
    for parent in list(tree.iter()):
        for child in list(parent):
            if child.tag == "plugin" or (child.tag == "sensor" and child.get("name") != "laser"):
                parent.remove(child)
    tree.find(".//sensor").set("type", "ray")
    tree.find(".//lidar").tag = "ray"
    tree.write(path)


class Chair:
    def __init__(self, bus, settings, gazebo):
        self.path, self.asked = [], Velocity()
        self._bus, self._chair, self._gazebo = bus, settings.chair, gazebo
        self._track_m = body.body(settings.chair).track_m
        self._odometry, self._rolled = settings.run.start, np.zeros(2)
        bus.publisher(sensing.TF_STATIC)(described_mounts(settings.chair, 0.0))
        bus.subscribe(sensing.CMD_VEL, lambda velocity: setattr(self, "asked", velocity))
        bus.every(STEP_S, self._step)

    def _step(self):
        aside = self.asked.w * self._track_m / 2 * np.array((-1, 1))
        print(*(self.asked.v + aside) / body.WHEEL_RADIUS_M, file=self._gazebo.stdin, flush=True)
        line = next(line for line in self._gazebo.stdout if line.startswith("state"))
        state, now, laser = np.array(line.split()[1:], float), self._bus.now(), self._chair.laser
        self.path.append(Pose(*state[:3].tolist()))
        rolled, speeds = body.WHEEL_RADIUS_M * state[3:7].reshape(2, 2).T
        self._odometry = self._odometry.compose(self._twist(rolled - self._rolled).arc(1.0))
        self._rolled = rolled
        odometry = sensing.Odometry(now, self._odometry, self._twist(speeds))
        self._bus.publisher(sensing.ODOM)(odometry)
        if len(self.path) % 4 == 0:
            view = math.radians(laser.field_of_view_deg)
            fan = -view / 2, view / (laser.beams - 1), laser.min_range_m, laser.max_range_m
            self._bus.publisher(sensing.SCAN)(sensing.Scan(now, *fan, state[7:].astype("f4")))

    def _twist(self, wheels):
        left, right = wheels.tolist()
        return Velocity((left + right) / 2, (right - left) / self._track_m)


@pytest.mark.skipif(not ROOT, reason="set GAZEBO11_ROOT to a tree that holds Gazebo 11")
def test_the_navigator_drives_the_exported_chair_through_the_circuit():
    settings = resolve("goto", {"world": "s_circuit", "sensors": "laser"})
    world, goal = load_course("s_circuit").world, Pose(*settings.run.route[-1])
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with tempfile.TemporaryDirectory(dir=f"{ROOT}/tmp") as name:
        export(settings, world, folder := Path(name))
        for_gazebo_11(folder / "world.sdf")
        shutil.copy(Path(__file__).with_name("stepper.cc"), folder)
        command = ["chroot", ROOT, "bash", "-c", f"cd /tmp/{folder.name} && {BUILD_AND_RUN}"]
        with subprocess.Popen(command, **pipes) as gazebo, LockstepBus() as bus:
            chair = Chair(bus, settings, gazebo)
            for connect in NODES:
                connect(bus, settings)
            bus.run(1.5)
            bus.client(safety.ARM, lambda _: None)()
            bus.publisher(navigation.COMMAND)(Command(1, Move.GOAL, goal.x, goal.y))
            while bus.now() < 200 and chair.path[-1].distance(goal) > 0.3:
                bus.run(0.5)
    least_m = min(world.clearance(settings.chair, pose) for pose in chair.path)
    print(f"{len(chair.path) * STEP_S:.0f} s, least clearance {100 * least_m:.1f} cm")
    assert chair.path[-1].distance(goal) <= 0.3
    assert least_m > 0.005
