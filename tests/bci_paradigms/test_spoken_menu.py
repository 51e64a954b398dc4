"""The motor imagery menu, given the decoder's evidence directly."""

import numpy as np
import pytest

from bci_paradigms.motor_imagery import rules
from bci_paradigms.nodes import paradigm
from wheelchair_bringup.lockstep import LockstepBus
from wheelchair_common.geometry import Pose
from wheelchair_common.settings.files import override
from wheelchair_common.settings.presets import preset_settings
from wheelchair_common.topics import navigation
from wheelchair_common.topics.eeg import SIGNAL_QUALITY, SignalQuality
from wheelchair_common.topics.home import HOME, Home, Place
from wheelchair_common.topics.navigation import Move, NavigatorState, Progress, Ways
from wheelchair_common.topics.safety import GATE_STATE, GateState
from wheelchair_common.topics.spoken_menu import SOUND
from wheelchair_common.topics.windows import WINDOW_EVIDENCE, WindowEvidence


class Menu:
    def __init__(self, preset, **imagery):
        self.bus = bus = LockstepBus()
        self.sounds, self.commands = [], []
        self.imagining, self.problem, self.sureness = False, "", 0.95
        changes = {"imagery": imagery, "control": {"wake_up": False}}
        settings = override(preset_settings("motor_imagery", preset), changes)
        paradigm.connect(bus, settings)
        bus.subscribe(
            SOUND, lambda sound: self.sounds.append((bus.now(), sound.text or sound.name))
        )
        bus.subscribe(navigation.COMMAND, self._obey)
        bus.publisher(GATE_STATE)(GateState(0.0, True, False))
        bus.every(1 / 32, self._decode)
        bus.run(0.5)

    @property
    def words(self):
        return [name for _, name in self.sounds if name != "beep"]

    def imagine(self, seconds, then_rest_s=0.0):
        self.imagining = True
        self.bus.run(seconds)
        self.imagining = False
        self.bus.run(then_rest_s)

    def until(self, word):
        count = len(self.words)
        while word not in self.words[count:]:
            assert self.bus.now() < 200
            self.bus.run(0.05)

    def end_move(self, progress=Progress.ARRIVED):
        state = NavigatorState(0.0, Pose(), self.commands[-1].mission, progress)
        self.bus.publisher(navigation.NAVIGATOR_STATE)(state)

    def _obey(self, command):
        self.commands.append(command)
        self.end_move(Progress.CANCELLED if command.move is Move.STOP else Progress.MOVING)

    def _decode(self):
        chance = self.sureness if self.imagining else 0.05
        classes, chances = ("right_hand", "rest"), np.array([chance, 1 - chance])
        self.bus.publisher(SIGNAL_QUALITY)(SignalQuality(True))
        say = self.bus.publisher(WINDOW_EVIDENCE)
        say(WindowEvidence(self.bus.eeg_now(), classes, chances, self.problem))


def awake(preset, **imagery):
    menu = Menu(preset, **imagery)
    menu.imagine(1.1 if preset == "paper" else 2.6)
    menu.until("forward")
    return menu


def test_the_bar_turns_once_in_15_s_with_two_beeps_a_quarter_and_then_waits():
    menu = awake("paper")
    menu.until("waiting")
    assert menu.words == ["waiting", "forward", "right", "back", "left", "waiting"]
    gaps = np.diff([time for time, _ in menu.sounds[1:]])
    np.testing.assert_allclose(gaps, [15 / 12] * 12, atol=0.04)
    assert not menu.commands


@pytest.mark.parametrize(("dip_s", "selects"), [(0.15, True), (0.4, False)])
def test_only_a_dip_longer_than_the_reset_time_starts_the_count_again(dip_s, selects):
    menu = awake("paper")
    menu.imagine(0.6, dip_s)
    menu.imagine(0.6, 0.5)
    assert bool(menu.commands) == selects


@pytest.mark.parametrize(("resume", "word"), [("forward", "forward"), ("where_it_was", "right")])
def test_where_the_bar_resumes(resume, word):
    menu = awake("paper", resume=resume)
    menu.until("right")
    menu.imagine(1.1, 5)
    assert (menu.commands[0].angle, menu.commands[0].undo) == (-np.pi / 2, True)
    menu.end_move(Progress.FAILED)
    menu.bus.run(2.3)
    assert menu.words[-2:] == ["buzz", word]


def test_in_training_a_wrong_command_only_buzzes():
    menu = awake("paper", cues=["right"], resume="forward")
    menu.imagine(1.1, 0.2)
    assert (menu.words[-1], menu.commands) == ("buzz", [])
    menu.until("right")
    menu.imagine(1.1)
    assert menu.commands[0].move is Move.TURN


@pytest.mark.parametrize(("sureness", "selects"), [(0.57, True), (0.52, False)])
def test_best_waits_for_weak_imagery_as_long_as_it_keeps_pace(sureness, selects):
    menu = awake("best")
    menu.sureness = sureness
    menu.imagine(10)
    assert [command.move for command in menu.commands] == [Move.RUN] * selects


def test_failing_to_wake_the_chair_takes_that_patience_away():
    waking = rules.wake_up(10, np.random.default_rng(0))
    rule = rules.UntilSure(waking)
    rule.start(8.0)
    for _ in range(10):
        rule.on_evidence(1.0, 0.4)
    assert rule.holds_bar(7.0)
    waking.suspicion = 3.0
    assert not rule.holds_bar(7.0)


def test_best_skips_blocked_directions():
    menu = Menu("best")
    menu.bus.publisher(navigation.WAYS)(Ways(0.0, 2.0, 0.0, 3.0, 0.1))
    menu.imagine(2.6)
    menu.until("waiting")
    assert menu.words == ["waiting", "forward", "left", "More", "waiting"]


@pytest.mark.parametrize("how", ["imagery", "unusable EEG"])
def test_best_runs_forward_until_it_is_stopped(how):
    menu = awake("best")
    menu.imagine(2.1, 20)
    assert [command.move for command in menu.commands] == [Move.RUN]
    menu.problem = "" if how == "imagery" else how
    menu.imagine(1.0, 3)
    assert menu.commands[-1].move is Move.STOP


def test_places_are_spoken_likeliest_first_and_a_trip_is_confirmed():
    menu = Menu("best")
    menu.bus.publisher(HOME)(Home((Place("Sofa", Pose(3)), Place("Bed", Pose(5)))))
    menu.imagine(2.6)
    menu.until("Bed")
    menu.imagine(2.1)
    menu.until("Yes")
    assert menu.words == ["waiting", "Where to?", "Sofa", "Bed", "Go to Bed?", "Yes"]
    assert not menu.commands
    menu.imagine(2.1)
    assert [(command.move, command.place) for command in menu.commands] == [(Move.PLACE, "Bed")]
