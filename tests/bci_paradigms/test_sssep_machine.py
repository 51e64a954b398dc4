import math

import numpy as np
import pytest

from bci_paradigms.nodes import sssep
from wheelchair_bringup.lockstep import LockstepBus
from wheelchair_common.geometry import Pose
from wheelchair_common.settings.files import override
from wheelchair_common.settings.presets import preset_settings
from wheelchair_common.topics.eeg import SIGNAL_QUALITY, SignalQuality
from wheelchair_common.topics.home import HOME, Home, Place
from wheelchair_common.topics.navigation import (
    COMMAND,
    NAVIGATOR_STATE,
    Move,
    NavigatorState,
    Progress,
)
from wheelchair_common.topics.safety import GATE_STATE, GateState
from wheelchair_common.topics.selection import (
    KEY_CHOICE,
    MENU,
    SELECTION,
    STOP_REQUEST,
    Choice,
    StopRequest,
)
from wheelchair_common.topics.tactors import VIBRATE, Tactor
from wheelchair_common.topics.windows import WINDOW_EVIDENCE, WindowEvidence

CLASSES = ("left", "right", "forward", "rest")
LEFT, FORWARD, REST = (0.85, 0.05, 0.05, 0.05), (0.05, 0.05, 0.85, 0.05), (0.05, 0.05, 0.05, 0.85)


class Bench:
    """The paradigm node alone: the test plays decoder and navigator."""

    def __init__(self, preset, rider="synthetic"):
        model = {"frequencies_hz": (17, 21, 27), "window_s": 5 if preset == "paper" else 2}
        changes = {"run": {"rider": rider}, "sssep": model, "control": {"wake_up": False}}
        self.bus = LockstepBus()
        sssep.connect(self.bus, override(preset_settings("sssep", preset), changes))
        self.commands, self.menus, self.vibrations = [], [], []
        self.bus.subscribe(COMMAND, self.commands.append)
        self.bus.subscribe(COMMAND, self._obey)
        self.selections = []
        self.bus.subscribe(SELECTION, self.selections.append)
        self.bus.subscribe(MENU, self.menus.append)
        self.bus.subscribe(VIBRATE, self.vibrations.append)
        self.bus.every(0.1, lambda: self.say(SIGNAL_QUALITY, SignalQuality(True)))
        self.say(GATE_STATE, GateState(0, True, False))
        self.bus.run(0.25)

    def say(self, topic, record):
        self.bus.publisher(topic)(record)

    def _obey(self, command):
        progress = Progress.CANCELLED if command.move is Move.STOP else Progress.MOVING
        self.say(NAVIGATOR_STATE, NavigatorState(0, Pose(), command.mission, progress))

    def end(self, progress):
        self.say(NAVIGATOR_STATE, NavigatorState(0, Pose(), self.commands[-1].mission, progress))
        self.bus.run(0.25)

    def attend(self, chances, seconds=30, classes=CLASSES, problem=""):
        """Returns how long a command took, or None."""
        before = len(self.commands)
        for step in range(1, round(4 * seconds) + 1):
            self.bus.run(0.25)
            evidence = WindowEvidence(self.bus.eeg_now(), classes, np.array(chances), problem)
            self.say(WINDOW_EVIDENCE, evidence)
            self.bus.run(0)
            if len(self.commands) > before:
                return step / 4
        return None

    def press(self, option):
        self.say(KEY_CHOICE, Choice(self.menus[-1].selection, option))
        self.bus.run(0.25)


def test_the_paper_takes_any_winner_after_the_cross_and_a_whole_trial():
    bench = Bench("paper")
    assert bench.attend((0.33, 0.33, 0.34), classes=CLASSES[:3]) == pytest.approx(2 + 5, abs=0.25)
    (move,) = bench.commands
    assert (move.move, move.angle) == (Move.STEP, 0)
    assert 4 <= move.distance / 0.3 <= 5
    assert bench.attend(LEFT[:3], classes=CLASSES[:3]) is None, "nothing is chosen during a move"


def test_the_papers_turn_runs_one_wheel_twice_as_far_as_the_other():
    bench = Bench("paper")
    bench.attend(LEFT[:3], classes=CLASSES[:3])
    arc = bench.commands[0]
    left_m, right_m = (arc.distance + side * arc.angle * 0.61 / 2 for side in (-1, 1))
    assert right_m == pytest.approx(2 * left_m)


def test_best_waits_longer_for_weaker_evidence_and_hints_while_moving():
    bench = Bench("best")
    bench.attend(FORWARD)
    strong, weak = bench.attend(LEFT), bench.attend((0.2, 0.4, 0.2, 0.2))
    assert strong < weak
    assert [command.move for command in bench.commands] == [Move.HINT] * 3
    assert [command.angle for command in bench.commands] == [0, math.pi / 3, -math.pi / 3]


@pytest.mark.parametrize(
    ("chances", "problem"), [(REST, ""), ((0.48, 0.48, 0.02, 0.02), ""), (LEFT, "Muscle")]
)
def test_rest_a_tie_and_bad_signal_are_no_command(chances, problem):
    assert Bench("best").attend(chances, 60, problem=problem) is None


def test_a_long_rest_builds_no_debt_but_waking_needs_more_evidence():
    times = []
    for rest_s in (5, 60, 300):
        bench = Bench("best")
        bench.attend(FORWARD)
        bench.end(Progress.ARRIVED)
        bench.attend(REST, rest_s)
        selections, began = len(bench.selections), bench.bus.now()
        while len(bench.selections) == selections:
            bench.attend(LEFT, 0.25)
        times.append(round(bench.bus.now() - began, 2))
    assert times[0] < times[1] == times[2]


def test_one_certain_window_is_no_command():
    bench = Bench("best")
    bench.attend(FORWARD)
    bench.attend(REST, 5)
    assert bench.attend((1, 0, 0, 0), 0.25) is None


def test_classes_are_taken_by_name_or_else_by_position():
    for classes, angle in ((("right", "left", "forward", "rest"), -1), (("a", "b", "c", "d"), 1)):
        bench = Bench("best")
        bench.attend(LEFT, classes=classes)
        assert np.sign(bench.commands[0].angle) == angle


@pytest.mark.parametrize("preset", ["paper", "best"])
def test_a_clench_stops_at_once_voids_the_evidence_and_the_rider_drives_on(preset):
    bench = Bench(preset)
    bench.attend(FORWARD)
    bench.attend(LEFT, 4)
    bench.say(STOP_REQUEST, StopRequest("muscle stop"))
    bench.bus.run(0)
    assert [command.move for command in bench.commands[1:]] == [Move.STOP]
    assert bench.attend(LEFT) > 4


def test_a_blocked_arc_becomes_a_turn_on_the_spot_and_then_a_step_back():
    bench = Bench("paper")
    bench.attend(LEFT)
    for _ in range(4):
        bench.end(Progress.FAILED)
    moves = [(c.move, np.sign(c.distance), np.sign(c.angle)) for c in bench.commands]
    assert moves == [(Move.STEP, 1, 1), (Move.TURN, 0, 1), (Move.STEP, -1, 0)]


def test_each_limb_vibrates_without_a_break_until_the_chair_is_disarmed():
    bench = Bench("best")
    bench.bus.run(20)
    limbs = {Tactor.LEFT: 17, Tactor.RIGHT: 21, Tactor.FORWARD: 27}
    assert {(v.tactor, v.frequency_hz) for v in bench.vibrations} == set(limbs.items())
    assert sum(v.duration_s for v in bench.vibrations) > 3 * 20
    bench.say(GATE_STATE, GateState(0, False, False))
    assert bench.attend(LEFT) is None
    assert {(v.tactor, v.frequency_hz) for v in bench.vibrations[-3:]} == {(t, 0) for t in limbs}


@pytest.mark.parametrize(
    ("preset", "moves"),
    [("paper", [Move.STEP, Move.STOP]), ("best", [Move.HINT, Move.HINT, Move.STOP])],
)
def test_keys_drive_and_stop(preset, moves):
    bench = Bench(preset, rider="keyboard")
    for option in (2, 0, 3):
        bench.press(option)
    assert [command.move for command in bench.commands] == moves


def test_a_repeat_does_not_restart_a_move_that_has_yet_to_set_off():
    bench = Bench("best")
    bench.attend(LEFT)
    assert bench.attend(LEFT) is None
    assert len(bench.selections) > 3


def test_a_rest_opens_the_list_so_that_help_needs_no_spare_command():
    bench = Bench("best")
    bench.attend(FORWARD)
    bench.end(Progress.ARRIVED)
    bench.attend(REST, 25)
    assert {o.label for o in bench.menus[-1].options if o.offered} == {"Drive", "Help", "Slower"}


def test_a_decoder_stuck_on_one_command_starts_no_trip_and_cannot_derail_one():
    bench = Bench("best")
    bench.say(HOME, Home((Place("Sofa", Pose(3)),)))
    assert bench.attend(FORWARD, 120) is None
    while bench.menus[-1].question != "Go to Sofa?":
        bench.attend(FORWARD, 0.25)
    assert bench.attend(LEFT)
    assert bench.attend(LEFT, 60) is None
    assert [command.place for command in bench.commands] == ["Sofa"]
