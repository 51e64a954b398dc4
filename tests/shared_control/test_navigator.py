"""The navigator, with the real mapper and gate, in the simulator. It is given no map."""

import math

import numpy as np
import pytest

from tests.support.driving_rig import Rig, door_world, peak_acceleration
from wheelchair_common.geometry import Pose
from wheelchair_common.topics.navigation import GOAL_POSE, GOALS, Move, Progress, StampedPose
from wheelchair_sim.courses import load_course
from wheelchair_sim.crowd import Crowd
from wheelchair_sim.world import World, room

HALL = room(-2, -3, 10, 3)
IN_CORRIDOR = (-0.6, 2.5, -math.pi / 2)


@pytest.mark.parametrize("start", [(-2, 0, 0), (-1, 2, 2.5), (-3, -2, -1.0)])
def test_it_passes_an_815_mm_door_gently(start):
    rig = Rig(door_world(0.815), start)
    assert rig.reach(2, 0.5)
    assert rig.collisions == 0
    assert peak_acceleration(rig.truths) <= 0.5


@pytest.mark.parametrize("start", [(-0.56, -0.13, 2.69), (-0.64, -0.45, -2.26)])
def test_a_door_behind_it_that_echoes_seem_to_close_is_rescanned(start):
    rig = Rig(door_world(0.815), start)
    assert rig.reach(2, -0.5)
    assert rig.collisions == 0


@pytest.mark.parametrize("start", [(-0.62, 0.43, -0.71), (-0.65, -0.43, 0.64), (-0.7, 0.5, -0.74)])
def test_it_does_not_swing_into_a_doors_edge_that_lies_between_two_sonars(start):
    rig = Rig(door_world(0.815), start)
    assert rig.reach(2, 0.3)
    assert rig.collisions == 0


def test_held_up_by_a_walls_shadow_that_no_sonar_clears_it_backs_until_the_laser_sees_in():
    hairpin = World.from_shapes([*room(-1, 0.9, 7, 4.7), (0.8, 2.8, 7, 2.9)])
    rig = Rig(hairpin, (3, 2.08, 3.14))
    rig.do(Move.POSE, x=0.66, y=2.26, angle=2.67, distance=0.4)
    rig.do(Move.POSE, x=0.55, y=4.26, angle=1.57, distance=0.4, limit_s=17)
    assert rig.reach(3, 4, limit_s=30)
    assert rig.collisions == 0


def test_from_a_narrow_corridor_it_turns_into_a_door_or_says_why_not():
    wide = Rig(door_world(0.9, corridor_m=1.2), IN_CORRIDOR)
    assert wide.reach(2, 0)
    narrow = Rig(door_world(0.6, corridor_m=1.2), IN_CORRIDOR)
    state = narrow.do(Move.GOAL, limit_s=400, x=2.0, y=0.0)
    assert state.progress is Progress.FAILED
    assert state.reason
    assert wide.collisions == narrow.collisions == 0


@pytest.mark.parametrize("start", [(0, 3 - 0.305 - 0.05, 0), (10 - 0.78 - 0.05, 0, 0)])
def test_it_drives_away_from_a_wall_5_cm_off(start):
    rig = Rig(World.from_shapes(HALL), start)
    assert rig.reach(4, 0)
    assert rig.collisions == 0


def test_it_backs_out_of_a_dead_end():
    rig = Rig(World.from_shapes([*HALL, (5, 0.5, 10, 0.6), (5, -0.6, 10, -0.5)]))
    assert rig.reach(8, 0)
    assert rig.reach(2, 2, limit_s=200)
    assert rig.collisions == 0


def test_a_goal_in_a_sealed_room_is_reported_unreachable():
    solid = np.zeros((140, 160), bool)
    solid[50:90, 80:120] = True
    solid[51:89, 81:119] = False
    rig = Rig(World.from_grid(solid, 0.05), (1.5, 3.5, 0))
    state = rig.do(Move.GOAL, limit_s=400, x=5.0, y=3.5)
    assert (state.progress, rig.collisions) == (Progress.FAILED, 0)
    assert "no way" in state.reason


def test_a_goal_behind_a_wall_is_not_offered():
    rig = Rig(World.from_shapes(room(-2, -5, 3, 5)))
    offers = rig.listen(GOALS)
    rig.bus.run(4)
    ahead = {goal.range: goal for goal in offers[-1].goals if goal.bearing == 0}
    assert [ahead[metres].reachable for metres in (2, 4, 8)] == [True, False, False]
    assert ahead[4].reason


def test_on_the_way_to_a_goal_the_next_ones_lead_on_from_it_until_the_chair_is_stopped():
    rig = Rig(World.from_shapes(HALL))
    offers = rig.listen(GOALS)
    rig.bus.run(3)
    rig.send(Move.GOAL, x=3.0, y=1.0)
    rig.bus.run(1)
    assert offers[-1].origin == pytest.approx((3, 1, math.atan2(1, 3)), abs=0.05)
    rig.do(Move.STOP)
    assert offers[-1].origin.distance(rig.pose) < 0.2


def test_a_wall_that_no_sensor_has_seen_changes_nothing():
    sealed = room(0, 4, 6, 8)
    paths = []
    for hidden in ([], [(1, 5, 5, 5.2)]):
        rig = Rig(World.from_shapes([*HALL, (3, -1, 4, 1), *sealed, *hidden]))
        assert rig.reach(7, 0)
        paths.append(rig.path)
    np.testing.assert_array_equal(*paths)


def test_a_straight_run_does_not_weave():
    rig = Rig(World.from_shapes(HALL))
    assert rig.reach(8, 0)
    assert np.abs(rig.path[:, 1]).max() < 0.1
    assert np.abs(np.diff(rig.path[:, 2])).sum() < 0.4


def test_an_rviz_goal_is_driven_to():
    rig = Rig(World.from_shapes(HALL))
    rig.bus.publisher(GOAL_POSE)(StampedPose(0.0, "map", Pose(3, 1)))
    assert rig.finish().progress is Progress.ARRIVED
    assert rig.pose.distance(Pose(3, 1)) < 0.2


@pytest.mark.parametrize(
    ("move", "values", "end"),
    [
        (Move.STEP, {"distance": 1.0}, (1, 0, 0)),
        (Move.STEP, {"distance": -1.0}, (-1, 0, 0)),
        (Move.TURN, {"angle": math.pi / 4}, (0, 0, math.pi / 4)),
        (Move.STEP, {"distance": math.pi / 2, "angle": math.pi / 2}, (1, 1, math.pi / 2)),
    ],
)
def test_a_step_is_closed_on_the_corrected_pose(move, values, end):
    rig = Rig(World.from_shapes(HALL), simulation={"wheel_slip": 0.08}, run={"seed": 3})
    assert rig.do(move, **values).progress is Progress.ARRIVED
    np.testing.assert_allclose(rig.pose, end, atol=0.05)


def test_a_blocked_turn_is_undone():
    plain = {"steps": {"assist": False}}
    rig = Rig(World.from_shapes(HALL), (0, 2.35, 0), navigation=plain, run={"sensors": "sonar"})
    assert rig.do(Move.TURN, angle=math.pi / 2, undo=True).progress is Progress.FAILED
    assert (rig.collisions, rig.pose.yaw) == (0, pytest.approx(0, abs=0.1))  # on odometry alone


def test_a_run_stops_beside_the_next_opening():
    sides = [(-2, 1, 4, 1.1), (5.4, 1, 10, 1.1), (-2, -1.1, 10, -1)]
    rig = Rig(World.from_shapes([*HALL, *sides]))
    rig.do(Move.RUN_TO_OPENING)
    assert 4.2 < rig.pose.x < 5.2


def test_the_sonars_find_glass_and_the_chair_goes_round():
    rig = Rig(World.from_shapes(HALL, glass=[(3, -1.2, 3.02, 1.2)]))
    assert rig.reach(6, 0, limit_s=200)
    assert rig.collisions == 0


def test_it_drives_on_sonars_alone():
    rig = Rig(World.from_shapes([*HALL, (3, -0.5, 3.5, 0.5)]), run={"sensors": "sonar"})
    assert rig.do(Move.GOAL, x=6.0, y=0.0).progress is Progress.ARRIVED
    assert rig.pose.distance(Pose(6, 0)) < 0.6  # nothing corrects the odometry
    assert rig.collisions == 0


def test_it_waits_for_someone_who_crosses():
    walker = Crowd.from_samples([(8, 1, 3.2, -2.9), (14, 1, 3.2, 2.9)])
    rig = Rig(World.from_shapes(HALL), crowd=walker)
    assert rig.reach(6, 0)
    assert rig.collisions == 0
    assert any("someone" in state.reason for state in rig.states)


def test_it_plans_again_when_someone_comes_to_stand_in_the_way():
    halting = Crowd.from_samples([(2, 1, 4, -2.5), (5, 1, 4, 0), (300, 1, 4, 0)])
    rig = Rig(World.from_shapes(HALL), crowd=halting)
    assert rig.reach(7, 0)
    assert rig.collisions == 0


@pytest.mark.parametrize("values", [{"x": math.nan}, {"x": 1e6}])
def test_an_absurd_goal_is_refused(values):
    rig = Rig(World.from_shapes(HALL))
    assert rig.do(Move.GOAL, **values).progress is Progress.FAILED
    assert rig.pose == Pose()


def test_a_rider_between_a_wall_and_a_corner_is_left_with_a_choice():
    rig = Rig(
        load_course("s_circuit").world,
        (3.43, 1.93, -0.79),
        run={"system": "p300_goal", "rider": "keyboard"},
    )
    offers = rig.listen(GOALS)
    rig.bus.run(3)
    assert any(goal.reachable for goal in offers[-1].goals)
    assert offers[-1].can_turn_left or offers[-1].can_turn_right
