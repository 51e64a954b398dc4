"""Doorways, gaps and corridor ends, as the real mapper and navigator offer them."""

import math

import pytest

from tests.support.driving_rig import Rig, door_world
from wheelchair_common.geometry import Pose, wrap
from wheelchair_common.topics.navigation import GOALS, Move, Progress
from wheelchair_sim.world import World, room


def landmarks(rig):
    offers = rig.listen(GOALS)
    rig.bus.run(1.2)
    return offers[-1].landmarks


def go_through(rig):
    (opening,) = (each for each in landmarks(rig) if each.kind == "Doorway")
    assert (
        rig.do(Move.THROUGH, x=opening.x, y=opening.y, angle=opening.yaw).progress
        is Progress.ARRIVED
    )
    assert rig.collisions == 0


@pytest.mark.parametrize("start", [Pose(-3, 0, 0), Pose(-2.5, 2, -0.3), Pose(-3, -2.5, 1.2)])
def test_a_doorway_is_found_from_any_side_and_in_any_frame(start):
    door = Pose(1.0, -2.0, 0.7)
    offered = landmarks(Rig(door_world(0.9, origin=door), door.compose(start)))
    (found,) = (each for each in offered if each.kind == "Doorway")
    off = door.relative(Pose(found.x, found.y, found.yaw))
    assert off == pytest.approx((0.06, 0, 0), abs=0.2)


def test_a_slit_a_post_and_a_plain_wall_are_no_landmarks():
    assert not landmarks(Rig(door_world(0.6), (-3, 0, 0)))
    assert not landmarks(Rig(World.from_shapes(room(-3, -4, 6, 4), discs=[(3, 0.5, 0.05)])))


def test_a_corridors_end_is_offered_with_room_to_turn():
    (end,) = landmarks(Rig(World.from_shapes(room(-2, -1, 7, 1)), (0, 0.2, 0.3)))
    assert end.kind == "Corridor end"
    assert 5.5 < end.x < 7 - 0.84
    assert abs(end.y) < 0.5


def test_the_chair_ends_clear_of_a_doorway_and_facing_through_it():
    go_through(rig := Rig(door_world(0.85), (-2.5, 1.5, -0.3)))
    assert rig.pose.x > 1
    assert abs(rig.pose.yaw) < math.radians(20)


def test_beyond_a_doorway_it_faces_the_one_way_on_but_leaves_a_fork_to_the_rider():
    walls = [*room(-3, -5, 1.9, 5), (0, 0.5, 0.1, 5), (0, -5, 0.1, -0.5)]
    go_through(fork := Rig(World.from_shapes(walls), (-2, 0, 0)))
    assert abs(fork.pose.y) < 0.3
    assert abs(fork.pose.yaw) < 0.3
    go_through(bend := Rig(World.from_shapes([*walls, (0, -0.8, 2, -0.7)]), (-2, 0, 0)))
    assert bend.pose.y > 0.7
    assert abs(wrap(bend.pose.yaw - math.pi / 2)) < 0.6
