"""Faults to do to a live graph, and chairs on a pseudo-terminal to do them on."""

import json
import math
import time
from contextlib import contextmanager
from typing import NamedTuple

from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import LaserScan

from tests.support.hardware.board import JOYSTICK, Board
from tests.support.hardware.cable import Cable
from tests.support.hardware.whill import Whill
from tests.support.live_run import LiveRun, Watcher
from wheelchair_common.geometry import Pose, Velocity
from wheelchair_common.topics.navigation import CMD_VEL_NAV
from wheelchair_common.topics.safety import GATE_STATE
from wheelchair_common.topics.truth import TRUTH, Truth

CHAIR_NODES = ("base", "mapper", "navigator", "safety_gate")
RIDER_NODES = ("rider", "eeg_source", "decoder", "paradigm")
"""Freezing the simulated rider cuts the EEG."""
CUTS = ("laser", "odometry", "port", "nan", "huge")
ANNOUNCEMENT_S = 3.0
"""How often a Fast DDS participant announces itself."""
STALL_S = 0.15


class Outcome(NamedTuple):
    distance_m: float
    reason: str
    stayed: bool


class Lab(Watcher):
    """The chair in an empty hall, with a laser whose driver publishes best-effort."""

    def __init__(self, run, device, chair):
        self.run, self.device, self.cable, self.chair = run, device, device.cable, chair
        self.scanning = True
        self._advanced = self._stalled = time.monotonic()
        super().__init__(run.domain, [], lambda: run.output, self._connect)

    def _connect(self, bus):
        self._say_truth, self._ask = bus.publisher(TRUTH), bus.publisher(CMD_VEL_NAV)
        self._laser = self.node.create_publisher(LaserScan, "/scan", qos_profile_sensor_data)
        bus.every(0.02, self._advance)
        bus.every(0.2, self._scan)

    def _advance(self):
        step_s = time.monotonic() - self._advanced
        self._advanced += step_s
        if step_s > STALL_S:
            self._stalled = self._advanced
        self.device.advance(step_s)
        self._say_truth(Truth(self.bus.now(), self.chair.pose, self.chair.velocity, 0, 1.0))

    def _scan(self):
        scan = LaserScan(angle_min=-1.57, angle_max=1.57, angle_increment=0.01744, range_max=8.0)
        scan.header.stamp, scan.header.frame_id = self.node.get_clock().now().to_msg(), "laser"
        scan.ranges = [math.inf] * 181
        if self.scanning:
            self._laser.publish(scan)

    def wait_out_discovery(self):
        """An announcement to new nodes can block a publisher for a third of a second. That
        silences the chair played here, and the gate rightly latches. So one must pass smoothly."""
        self._stalled = time.monotonic()
        self.until(lambda: self._advanced - self._stalled > ANNOUNCEMENT_S + STALL_S)

    def set_off(self):
        self.arm()
        self.drive_to(self.chair.pose.compose(Pose(6.0)))

    @contextmanager
    def fault(self, name):
        """A node's name freezes it."""
        if name in self.run.nodes:
            self.run.nodes[name].suspend()
            yield
            self.run.nodes[name].resume()
        elif name == "laser":
            self.scanning = False
            yield
            self.scanning = True
        elif name == "odometry":
            write, self.cable.write = self.cable.write, lambda _: None
            yield
            self.cable.write = write
        elif name == "port":
            self.cable.unplug()
            yield
            self.cable.plug()
        else:
            self._ask(Velocity({"nan": math.nan, "huge": 1e6}[name]))
            yield

    def suffer(self, fault):
        """`fault` is a context. It begins at full speed, and is mended once the chair stands."""
        self.set_off()
        began = self.chair.pose
        with fault:
            stood = self.at_rest().pose
            time.sleep(1.2)
        time.sleep(1.5)
        gate = self.latest(GATE_STATE)
        stayed = not gate.armed and self.chair.pose.distance(stood) < 0.005
        return Outcome(began.distance(stood), gate.reason, stayed)


def whill_lab(folder, *arguments):
    whill = Whill(Cable(folder / "whill"))
    return _lab(folder, whill, whill, "base:=whill", *arguments)


def joystick_lab(folder, built, *arguments):
    board = Board(built, Cable(folder / "uno"))
    board.echoes_cm = [0] * len(board.echoes_cm)
    (config := folder / "chair.yaml").write_text(json.dumps({"base": {"joystick": JOYSTICK}}))
    return _lab(folder, board, board.chair, "base:=joystick", f"config:={config}", *arguments)


@contextmanager
def _lab(folder, device, chair, *arguments):
    try:
        with LiveRun(folder / "run", f"port:={device.cable.path}", *arguments) as run:
            lab = run.enter_context(Lab(run, device, chair))
            run.ready()
            lab.wait_out_discovery()
            yield lab
    finally:
        device.cable.unplug()


@contextmanager
def page_closed(tab):
    address = tab.url
    tab.goto("about:blank")
    yield
    tab.goto(address)
