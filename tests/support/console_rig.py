"""The real console and paradigm in real time, beside a chair that only says what a test tells it.

A whole launch is too slow to try each state of the pages with.
"""

import math
import re
import threading
import time
from collections import defaultdict
from contextlib import ExitStack, redirect_stdout
from dataclasses import replace
from io import StringIO

import numpy as np

from bci_paradigms.nodes import paradigm
from tests.support.live_run import wait_until
from wheelchair_bringup.lockstep import LockstepBus
from wheelchair_common.bus import Reply
from wheelchair_common.geometry import Pose
from wheelchair_common.settings import files
from wheelchair_common.settings.presets import preset_settings
from wheelchair_common.topics import home, navigation, safety, selection
from wheelchair_common.topics.home import Home, Place, Zone
from wheelchair_common.topics.navigation import FREE, OCCUPIED, Goal, Goals, Grid, Progress
from wheelchair_console.nodes import console

STEP_S = 0.02
FLAT_CORNER, FLAT_SIZE_M, CELL_M = (-2.0, 1.0), (12.0, 8.0), 0.05
AWKWARD = """<b>Zoë's</b> "table" & 🍳 שולחן"""
HOME = Home(
    (
        Place("Kitchen table", Pose(7.5, 7.0, math.pi / 2)),
        Place("Desk", Pose(-0.5, 7.5, math.pi)),
        Place("Bed", Pose(8.0, 2.5, 0.0)),
    ),
    (Zone("Stairs", np.array([[-1.8, 1.2], [0.0, 1.2], [0.0, 2.8], [-1.8, 2.8]])),),
)
HEARD = (home.INITIAL_POSE, home.HOME_EDIT, navigation.COMMAND, selection.MENU)


def flat():
    """Three rooms, with a door from the largest into each of the others."""
    cells = np.full([round(side / CELL_M) for side in FLAT_SIZE_M[::-1]], OCCUPIED, np.int8)
    cells[2:-2, 2:-2] = FREE
    cells[:, 140:142] = cells[70:72, 140:] = OCCUPIED
    cells[30:50, 140:142] = cells[90:110, 140:142] = FREE
    return Grid(0.0, Pose(*FLAT_CORNER), CELL_M, cells)


def thirty_places():
    """With names as long as they may be, and of every kind."""
    names = [f"The armchair by the window in the second bedroom, upstairs {n}" for n in range(10)]
    names += [AWKWARD, "غرفة المعيشة بجانب النافذة", "Wohnzimmerfensterbank" * 2, "TV", "Bed"]
    names += [f"Kitchen table, seat {n}" for n in range(30 - len(names))]
    return Home(tuple(Place(name, Pose(-1 + n / 3, 8.0)) for n, name in enumerate(names)))


class _WallClockBus(LockstepBus):
    def eeg_now(self):
        return time.monotonic()


class ConsoleRig(ExitStack):
    """`nodes` run beside the console, and `run` overrides the run's settings."""

    def __init__(self, system="p300_goal", preset="best", nodes=(paradigm.connect,), **run):
        super().__init__()
        changes = {"run": {"rider": "keyboard"} | run}
        self.settings = files.override(preset_settings(system, preset), changes)
        self.bus = self.enter_context(_WallClockBus())
        self.state = navigation.NavigatorState(0.0, Pose(2.0, 5.0), 0, Progress.IDLE)
        self.ways = navigation.Ways(0.0, 2.0, 2.0, math.pi, math.pi, can_turn_round=True)
        self.landmarks, self.stops = (), 0
        self._heard = defaultdict(list)
        for topic in HEARD:
            self.bus.subscribe(topic, self._heard[topic.name].append)
        with redirect_stdout(StringIO()) as said:
            console.connect(self.bus, self.settings)
        self.rider, self.operator = re.findall(r"http://\S+", said.getvalue())
        for connect in nodes:
            connect(self.bus, self.settings)
        self.bus.subscribe(navigation.COMMAND, self._on_command)
        self.bus.serve(safety.STOP, self._on_stop)
        self.bus.every(0.2, self._play_chair)
        self.publish(navigation.MAP, flat())
        thread = threading.Thread(target=self._spin, args=[ended := threading.Event()])
        thread.start()
        self.callback(thread.join)
        self.callback(ended.set)

    def _spin(self, ended):
        while not ended.wait(STEP_S):
            self.bus.run(STEP_S)

    def publish(self, topic, record):
        self.bus.publisher(topic)(record)

    def heard(self, topic, count=1):
        """All that came on a topic, once that is at least `count` records."""
        wait_until(lambda: len(self._heard[topic.name]) >= count, 30)
        return self._heard[topic.name]

    def _on_command(self, command):
        progress = Progress.CANCELLED if command.move is navigation.Move.STOP else Progress.MOVING
        place = command.place or self.state.place
        self.state = replace(self.state, mission=command.mission, progress=progress, place=place)

    def _on_stop(self):
        self.stops += 1
        return Reply(True)

    def _play_chair(self):
        now, pose, grid = self.bus.now(), self.state.pose, self.settings.navigation
        goals = [
            Goal(reach, bearing, *pose.compose(Pose(yaw=bearing)).compose(Pose(reach))[:2], True)
            for reach in grid.goal_ranges_m
            for bearing in map(math.radians, grid.goal_bearings_deg)
        ]
        self.publish(safety.GATE_STATE, safety.GateState(now, armed=True, latched=False))
        self.publish(navigation.NAVIGATOR_STATE, replace(self.state, stamp=now))
        self.publish(navigation.GOALS, Goals(now, pose, tuple(goals), True, True, self.landmarks))
        self.publish(navigation.WAYS, replace(self.ways, stamp=now))
