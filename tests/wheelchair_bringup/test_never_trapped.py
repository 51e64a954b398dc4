"""Tight places, with the real navigator and menus. The simulated riders press keys."""

import math

import numpy as np
import pytest

from bci_paradigms.nodes import paradigm
from tests.support.driving_rig import NODES, Rig
from wheelchair_common.geometry import Pose
from wheelchair_common.plugins import SYSTEMS
from wheelchair_common.settings.files import override
from wheelchair_common.topics.navigation import GOALS, WAYS, Move, Progress
from wheelchair_common.topics.selection import KEY_CHOICE, MENU, Action
from wheelchair_common.topics.truth import INTENT
from wheelchair_sim.courses import Course, load_course
from wheelchair_sim.world import World, room

GALLEY = World.from_shapes([*room(0, -2.5, 7.5, 2.5), (5, 0.5, 7.5, 2.5), (5, -2.5, 7.5, -0.5)])
FACING_ITS_END = (6.4, 0.0, 0.0)


def with_menu(system, world, start, **run):
    run = {"system": system, "rider": "keyboard"} | run
    rig = Rig(world, start, run=run | {"system": "goto"}, nodes=NODES)
    rig.settings = override(rig.settings, {"run": run})
    paradigm.connect(rig.bus, rig.settings)
    return rig


@pytest.mark.parametrize("system", ["p300_goal", "tactile_p300", "motor_imagery", "sssep"])
def test_a_rider_gets_out_of_a_galley(system, monkeypatch):
    monkeypatch.setattr("wheelchair_sim.courses.cafe.course", lambda: Course(GALLEY))
    rig = with_menu(system, GALLEY, FACING_ITS_END, route=[(3.0, 0.0)])
    rider = override(rig.settings, {"run": {"rider": "synthetic", "world": "cafe"}})
    SYSTEMS.load(system).rider(rig.bus, rider)
    intents, press = rig.listen(INTENT), rig.bus.publisher(KEY_CHOICE)
    rig.bus.every(4.0, lambda: press(intents[-1]))
    while rig.pose.distance(Pose(3.0, 0.0)) > 1:
        assert rig.bus.now() < 120
        rig.bus.run(1)
    assert rig.collisions == 0


def test_a_galley_offers_the_ways_out_and_nothing_else():
    rig = with_menu("p300_goal", GALLEY, (6.65, 0.0, 0.0))
    menus = rig.listen(MENU)
    rig.bus.run(4)
    offered = {option.action for option in menus[-1].options if option.offered}
    assert offered == {Action.BACK, Action.TURN_ROUND, Action.MORE, Action.PAUSE}


@pytest.mark.parametrize("start", [(3, 2.1, 0), (0.9, 1.8, 2.6), (4.1, -1.5, 0.4)])
def test_a_turn_that_is_offered_beside_a_wall_can_be_made(start):
    rig = Rig(GALLEY, start)
    ways = rig.listen(WAYS)
    rig.bus.run(3)
    side, room_rad = max((1, ways[-1].left_rad), (-1, ways[-1].right_rad), key=lambda way: way[1])
    angle = side * min(room_rad, math.pi / 2)
    assert room_rad >= math.pi / 4
    assert rig.do(Move.TURN, angle=angle).progress is Progress.ARRIVED
    assert Pose(*start).relative(rig.pose).yaw == pytest.approx(angle, abs=0.1)


def test_a_hint_never_swings_much_further_than_was_asked():
    course = load_course("sssep_obstacles")
    rig = Rig(course.world, course.start)
    rig.do(Move.STEP, distance=1.6)
    for angle in (math.pi / 3, 0.0):
        del rig.truths[:-1]
        rig.do(Move.HINT, distance=3.0, angle=angle)
        turned = np.unwrap(rig.path[:, 2]) - rig.path[0, 2]
        assert np.abs(turned).max() < angle + math.radians(70)
        assert abs(turned[-1] - angle) < math.radians(60)


def test_a_turn_by_about_a_quarter_ends_square_with_the_walls():
    rig = Rig(GALLEY, (2.5, 0, math.radians(40)))
    rig.do(Move.HINT, angle=math.pi / 2)
    assert rig.pose.yaw == pytest.approx(math.pi / 2, abs=0.05)


def test_a_goal_chosen_on_the_move_ends_facing_onward():
    rig = Rig(load_course("s_circuit").world, (0, 0, 0))
    offers = rig.listen(GOALS)
    for bearing in (30, 0):
        rig.bus.run(3)
        goal = next(
            g for g in offers[-1].goals if (g.range, round(math.degrees(g.bearing))) == (2, bearing)
        )
        assert goal.reachable
        rig.send(Move.POSE, x=goal.x, y=goal.y, angle=goal.yaw, distance=0.4)
    assert rig.finish().progress is Progress.ARRIVED
    assert -math.pi / 2 < rig.pose.yaw < math.pi / 4
    assert any(goal.reachable for goal in (*offers[-1].goals, *offers[-1].landmarks))
