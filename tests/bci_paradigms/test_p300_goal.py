"""The visual P300 system's two state machines, from a synthetic rider's EEG."""

from itertools import pairwise

import numpy as np
import pytest

from tests.support.bci_rig import BciRig, errand_runner, option_for
from wheelchair_bringup.resolve import begin, resolve
from wheelchair_common.geometry import Pose
from wheelchair_common.settings.files import override
from wheelchair_common.topics.navigation import Move, Progress
from wheelchair_common.topics.selection import (
    MENU,
    NO_OPTION,
    STIMULUS,
    STOP_REQUEST,
    Action,
    Phase,
    StopRequest,
)


def prepared(folders, preset):
    return begin(resolve("p300_goal", {"preset": preset, "out": str(folders.mktemp(preset))}))


@pytest.fixture(scope="module")
def best(tmp_path_factory):
    return prepared(tmp_path_factory, "best")


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    return prepared(tmp_path_factory, "paper")


def wanting(*actions):
    """Attends to the first of `actions` that is on offer."""

    def decide(menu):
        offered = {option.action for option in menu.options if option.offered}
        return next((option_for(menu, a) for a in actions if a in offered), NO_OPTION)

    return decide


def test_the_paper_takes_22_s_a_selection_by_rows_and_columns_and_two_for_a_mission(paper):
    rig = BciRig(paper, errand_runner(0))
    flashes = rig.record(STIMULUS)
    assert rig.run_until(lambda: rig.commands)
    first, second = rig.verdicts.selections[:2]
    assert second.time_s - first.time_s == pytest.approx(22, abs=1)
    assert second.selection.action is Action.VALIDATE
    assert sorted(flash.code for flash in flashes[:9]) == list(range(1, 10))


def test_the_paper_selects_something_even_when_nobody_looks(paper):
    rig = BciRig(paper)
    rig.bus.run(70)
    assert len(rig.selected) >= 2


def test_best_sends_the_goal_that_was_wanted_and_never_flashes_a_hidden_one(best):
    rig = BciRig(
        best, lambda menu: 7 if menu.pending == NO_OPTION else option_for(menu, Action.VALIDATE)
    )
    rig.hidden = {0, 1, 2}
    flashes = rig.record(STIMULUS)
    assert rig.run_until(lambda: rig.commands)
    command = rig.commands[0][1]
    assert (command.move, command.x, command.y) == (Move.POSE, 4, 0)
    assert not any(rig.hidden & set(flash.options) for flash in flashes)
    onsets = [flash.onset for flash in flashes if 7 in flash.options]
    assert np.diff(onsets).min() >= 0.5


def test_a_goal_that_comes_into_reach_joins_the_open_selection(best):
    rig = BciRig(best, lambda menu: 7 if menu.options[7].offered else NO_OPTION)
    rig.hidden = {7}
    rig.bus.run(4)
    opened, rig.hidden = rig.menu.selection, set()
    assert rig.run_until(lambda: rig.menu.options[7].offered, 2)
    assert rig.menu.selection == opened
    assert rig.run_until(lambda: rig.menu.pending == 7, 30)


def test_best_does_nothing_for_a_rider_who_attends_to_nothing(best):
    rig = BciRig(override(best, {"rider": {"chunk_s": 0.2}}))
    rig.bus.run(900)
    assert not rig.commands


def test_remove_takes_a_command_back(best):
    rig = BciRig(best, wanting(Action.REMOVE, Action.GOAL))
    assert rig.run_until(lambda: Action.REMOVE in rig.selected)
    assert (rig.commands, rig.menu.pending) == ([], NO_OPTION)


def test_the_rider_can_rest_and_resume(best):
    rig = BciRig(best, wanting(Action.PAUSE, Action.RESUME))
    assert rig.run_until(lambda: rig.menu and rig.menu.phase is Phase.RESTING)
    assert [option.action for option in rig.menu.options if option.offered] == [Action.RESUME]
    assert rig.run_until(lambda: rig.menu.phase is Phase.WAITING_COMMAND)


def test_stop_works_while_moving_and_goals_hold_still_within_a_selection(best):
    rig = BciRig(best, wanting(Action.STOP))
    menus = rig.record(MENU)
    rig.bus.run(3)
    rig.set_off()
    assert rig.run_until(lambda: rig.commands, 15)
    assert rig.commands[0][1].move is Move.STOP
    for one, other in pairwise(menus):
        if one.selection == other.selection:
            assert [(o.x, o.y) for o in one.options] == [(o.x, o.y) for o in other.options]


@pytest.mark.parametrize("end", [Progress.FAILED, Progress.CANCELLED])
@pytest.mark.parametrize("chosen_on_the_way", [False, True])
def test_after_a_mission_ends_short_2_m_ahead_is_2_m_ahead(best, end, chosen_on_the_way):
    two_metres_ahead, wants = 12, [False]

    def decide(menu):
        if menu.pending != NO_OPTION:
            return option_for(menu, Action.VALIDATE)
        return two_metres_ahead if wants[0] else NO_OPTION

    rig = BciRig(override(best, {"p300": {"validate_on_the_move": chosen_on_the_way}}), decide)
    rig.bus.run(1)
    rig.set_off(Pose(30.0))
    assert rig.run_until(lambda: rig.menu.viewpoint.x == 30)
    wants[0] = True
    assert rig.run_until(lambda: not chosen_on_the_way or rig.menu.pending != NO_OPTION)
    rig.end_short(end)
    assert rig.run_until(lambda: rig.commands)
    assert rig.commands[0][1].x - rig.pose.x == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize("interrupt", ["disarming", "clench"])
def test_an_interruption_voids_the_pending_command(best, interrupt):
    rig = BciRig(best, wanting(Action.GOAL))
    assert rig.run_until(lambda: rig.menu and rig.menu.pending != NO_OPTION)
    if interrupt == "disarming":
        rig.arm(False)
    else:
        rig.bus.publisher(STOP_REQUEST)(StopRequest("muscle stop"))
    rig.bus.run(0.3)
    assert rig.menu.pending == NO_OPTION


SPOILERS = {
    "flat": lambda rng, samples: 0 * samples,
    "railed": lambda rng, samples: np.full_like(samples, 187_500),
    "muscle": lambda rng, samples: samples + rng.normal(0, 150, samples.shape),
}


@pytest.mark.parametrize("fault", SPOILERS)
def test_bad_signal_is_never_a_command_and_stops_a_moving_chair(best, fault):
    rng = np.random.default_rng(0)
    rig = BciRig(
        best, spoil=lambda t, samples: SPOILERS[fault](rng, samples) if t[0] > 10 else samples
    )
    rig.bus.run(9)
    rig.set_off()
    rig.bus.run(120)
    assert [(time < 17, command.move) for time, command in rig.commands] == [(True, Move.STOP)]
    assert rig.menu.message


def test_one_dead_electrode_is_named_and_the_rider_drives_on(best):
    rig = BciRig(best, errand_runner(1), spoil=lambda _, samples: samples * (np.arange(8) != 3))
    assert rig.run_until(lambda: rig.commands)
    assert "flat: Pz" in rig.menu.message


def test_no_goal_from_before_a_jump_of_the_map_can_be_sent(best):
    rig = BciRig(best, wanting(Action.VALIDATE, Action.GOAL))
    assert rig.run_until(lambda: rig.menu and rig.menu.pending != NO_OPTION)
    rig.destination, rig.pose = rig.pose, Pose(40.0)  # the goals still come in the old frame
    rig.bus.run(20)
    assert not rig.commands
    rig.destination = None
    assert rig.run_until(lambda: rig.commands)
    assert rig.commands[0][1].x > 40


def test_the_next_goal_needs_no_validation_on_the_move_but_more_evidence(best):
    rigs = [BciRig(best, wanting(Action.GOAL)) for _ in range(2)]
    rigs[1].set_off(Pose(30.0))
    for rig in rigs:
        assert rig.run_until(lambda rig=rig: rig.selected)
    at_rest, on_the_move = (rig.verdicts.selections[0] for rig in rigs)
    assert (len(rigs[0].commands), len(rigs[1].commands)) == (0, 1)
    assert on_the_move.time_s > at_rest.time_s
