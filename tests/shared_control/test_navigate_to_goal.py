"""The states and recoveries that a mission goes through, with the real mapper and gate."""

import math
from itertools import groupby

import pytest

from shared_control.missions.navigate_to_goal import TOO_NARROW, NavigateToGoal, Recovery, State
from tests.support.driving_rig import Rig, door_world
from wheelchair_common.topics.navigation import Move


@pytest.fixture
def steps(monkeypatch):
    """The mission and its state, after each of its steps."""
    recorded, step = [], NavigateToGoal.step

    def recorded_step(mission, context):
        result = step(mission, context)
        if context.now:  # the warm-up runs at time 0
            recorded.append((mission, mission.state))
        return result

    monkeypatch.setattr(NavigateToGoal, "step", recorded_step)
    return recorded


def states(steps):
    return [state for state, _ in groupby(state for _, state in steps)]


def test_a_door_between_two_rooms_is_manoeuvred_through_with_no_recovery(steps):
    assert Rig(door_world(0.815), (-3.5, 0, 0)).reach(3, 0)
    assert states(steps) == [State.OPEN_FLOOR, State.MANOEUVRING, State.OPEN_FLOOR]
    assert not steps[-1][0].recoveries


def test_a_door_that_only_a_disc_could_pass_is_closed_and_tried_once_more(steps):
    rig = Rig(door_world(0.75, corridor_m=0.9), (-0.45, 2.5, -math.pi / 2))
    assert rig.do(Move.GOAL, limit_s=400, x=2.0, y=0.0).reason == TOO_NARROW
    mission, state = steps[-1]
    assert state is State.NO_ROUTE
    assert mission.recoveries[Recovery.CLOSE_PASSAGE] >= 2
    assert mission.recoveries[Recovery.REOPEN_PASSAGES] == 1
