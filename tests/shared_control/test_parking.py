"""Trips to poses and to named places, with the simulator's truth as the judge."""

import math
from unittest.mock import patch

import numpy as np
import pytest

from shared_control.missions.interface import ARRIVED, ONLY_UNSENSED
from shared_control.nav2.commander import Task
from shared_control.nav2.missions import Nav2
from tests.support.depth_rig import ROOM, with_camera
from tests.support.driving_rig import Rig
from wheelchair_common.geometry import Pose
from wheelchair_common.map_server import write_grid
from wheelchair_common.topics.home import HOME, LOCALISATION, Fix, Home, Localisation, Place
from wheelchair_common.topics.navigation import (
    FREE,
    GOAL_POSE,
    OCCUPIED,
    SPEED_LIMIT,
    Grid,
    Move,
    Progress,
    SpeedLimit,
    StampedPose,
)
from wheelchair_sim.blocks import table
from wheelchair_sim.crowd import Crowd
from wheelchair_sim.world import World, room

WALLS = room(-1.5, -2, 3, 2)
DESK = Pose(2.0, 0.5, 0.0)


def go(rig, goal, within_m=0.0):
    return rig.do(Move.POSE, x=goal.x, y=goal.y, angle=goal.yaw, distance=within_m)


def assert_parked(rig, goal, metres=0.05, degrees=2.5):
    x, y, yaw = goal.relative(rig.pose)
    assert rig.states[-1].progress is Progress.ARRIVED, rig.states[-1].reason
    assert math.hypot(x, y) < metres
    assert abs(math.degrees(yaw)) < degrees
    assert not rig.collisions


def rig_with_desk(boxes=WALLS):
    rig = Rig(World.from_shapes(boxes))
    rig.bus.publisher(HOME)(Home((Place("Desk", DESK),)))
    return rig


@pytest.mark.parametrize(
    ("goal", "boxes"),
    [
        (Pose(2.14, 0.5, 0.0), []),
        (Pose(1.5, 1.6, math.pi), []),
        (Pose(2.55, 0.0, math.pi), [(1.8, 0.45, 3, 2), (1.8, -2, 3, -0.45)]),
    ],
    ids=["facing a wall", "alongside one", "backed into an alcove"],
)
def test_the_chair_parks_and_leaves_again(goal, boxes):
    rig = Rig(World.from_shapes(WALLS + boxes))
    go(rig, goal)
    assert_parked(rig, goal)
    assert rig.reach(0.0, 0.0, 0.5)
    assert not rig.collisions


def test_the_chair_parks_with_the_knees_under_a_table_and_backs_out():
    goal = Pose(1.85, 0.1, 0.0)
    world = ROOM.furnished(table((2.4, -0.8, 3.2, 0.8)))
    rig = Rig(world, (0, -0.4, 0.2), chair=with_camera(columns=160, rows=120))
    go(rig, goal)
    assert_parked(rig, goal)
    go(rig, beside := Pose(1.0, 0.3, 1.0))
    assert_parked(rig, beside)


def test_switched_on_under_a_table_the_chair_says_that_it_has_not_seen_the_floor_behind():
    world = ROOM.furnished(table((2.4, -0.8, 3.2, 0.8)))
    rig = Rig(world, (1.85, 0.1, 0), chair=with_camera(columns=160, rows=120))
    assert go(rig, Pose()).reason == ONLY_UNSENSED


def test_a_goal_pose_from_ros_keeps_its_heading():
    rig = Rig(World.from_shapes(WALLS), (0, 0, 0.5))
    rig.bus.publisher(GOAL_POSE)(StampedPose(0.0, "base_link", Pose(1.0, 0.0, -1.5)))
    rig.finish()
    assert_parked(rig, Pose(math.cos(0.5), math.sin(0.5), -1.0))


def test_nav2_is_given_the_heading_and_what_it_leaves_undone_is_made_good():
    sent = []

    class ClaimsToArrive:
        def start(self, method, goal):
            sent.append(2 * math.atan2(goal.pose.orientation.z, goal.pose.orientation.w))
            return Task(method, (goal,), ARRIVED, accepted=True)

    with patch("shared_control.navigator.mission_for", Nav2(ClaimsToArrive()).mission):
        rig = Rig(World.from_shapes(WALLS))
    go(rig, goal := Pose(0.2, 0.1, 0.6))
    assert sent == [pytest.approx(0.6)]
    assert_parked(rig, goal)


def test_a_loose_goal_flows_into_its_heading_without_a_stop():
    rig, goal = Rig(World.from_shapes(room(-1.5, -3, 6, 3))), Pose(3.0, 0.5, 1.0)
    go(rig, goal, 0.4)
    assert_parked(rig, goal, 0.4, 15)
    under_way = [t.velocity.v for t in rig.truths if t.pose.x > 0.3 and goal.distance(t.pose) > 0.4]
    assert min(under_way) > 0.1


def test_where_the_heading_is_impossible_only_a_loose_goal_arrives():
    rig, goal = Rig(World.from_shapes(room(-1, -0.48, 4, 0.48))), Pose(1.5, 0.0, math.pi / 2)
    assert go(rig, goal, 0.4).progress is Progress.ARRIVED
    assert goal.distance(rig.pose) < 0.4
    assert go(rig, goal).progress is Progress.FAILED


@pytest.mark.parametrize("box", [(1.8, 0.2, 2.4, 0.8), (2.6, 0.4, 2.8, 0.6)])
def test_furniture_on_the_spot_brings_the_chair_near_and_a_reason(box):
    rig = rig_with_desk([*WALLS, box])
    state = rig.do(Move.PLACE, place="Desk")
    assert (state.progress, state.place) == (Progress.FAILED, "Desk")
    assert state.reason == "Desk: something stands where the chair should park"
    assert DESK.distance(rig.pose) < 1.6


def test_the_chair_waits_for_somebody_to_leave_its_spot():
    stays = [(0, 1, 2.3, -1.5), (3, 1, 2.3, 0.5), (20, 1, 2.3, 0.5), (24, 1, -1.0, 1.6)]
    rig = Rig(World.from_shapes(WALLS), crowd=Crowd.from_samples(stays))
    go(rig, DESK)
    assert_parked(rig, DESK)


def test_a_trip_needs_a_known_place_and_a_sure_fix_throughout():
    rig = rig_with_desk()
    assert rig.do(Move.PLACE, place="Bed").reason == "Bed: there is no such place"
    rig.do(Move.PLACE, 2, place="Desk")
    rig.bus.publisher(LOCALISATION)(Localisation(0.0, Fix.LOST, "it is lost"))
    assert rig.finish().reason == "Desk: it is lost"
    stood = rig.pose
    assert rig.do(Move.PLACE, place="Desk").progress is Progress.FAILED
    assert stood.distance(rig.pose) < 0.01
    assert rig.do(Move.STEP, distance=0.3).progress is Progress.ARRIVED


def test_a_jump_of_the_map_ends_any_mission():
    rig = rig_with_desk()
    rig.do(Move.GOAL, 2, x=2.0)
    rig.bus.publisher(LOCALISATION)(Localisation(0.0, Fix.FOUND, jumps=1))
    assert "was corrected" in rig.finish().reason
    assert rig.pose.x < 1.0
    rig.do(Move.PLACE, place="Desk")
    assert_parked(rig, DESK)


def test_the_riders_pace_caps_a_trip_and_a_turn():
    rig = rig_with_desk()
    rig.bus.publisher(SPEED_LIMIT)(SpeedLimit(0.5))
    rig.do(Move.TURN, angle=0.8)
    rig.do(Move.PLACE, place="Desk")
    assert_parked(rig, DESK)
    fastest = np.abs([truth.velocity for truth in rig.truths]).max(axis=0)
    assert fastest == pytest.approx((0.15, 0.3), abs=0.06)
    assert fastest[0] < 0.16


FLAT = [*room(-5, -2, 3.2, 2), (1, -2, 1.1, -0.2), (1, 0.9, 1.1, 2), (-3, 1.3, -2, 2)]
DOOR = (1, -0.2, 1.1, 0.9)


def rig_with_map(folder, mapped, today, start):
    world = World.from_shapes(mapped)
    cells = np.where(world.solid, OCCUPIED, FREE).astype(np.int8)
    saved = write_grid(Grid(0.0, world.origin, world.resolution, cells), folder)
    rig = Rig(World.from_shapes(today), start, run={"map": saved})
    rig.bus.publisher(HOME)(Home((Place("Desk", DESK),)))
    assert rig.find_itself(told=True)
    return rig


def test_a_door_that_was_shut_when_mapped_does_not_close_the_room_for_ever(tmp_path):
    rig = rig_with_map(tmp_path, [*FLAT, DOOR], FLAT, (-1.5, 0, math.pi))
    rig.do(Move.PLACE, place="Desk")
    assert_parked(rig, DESK, 0.1, 5)


def test_a_door_that_was_seen_shut_is_looked_at_again_before_the_reason_is_given(tmp_path):
    rig = rig_with_map(tmp_path, FLAT, [*FLAT, DOOR], (-3.8, 0, 0))
    assert rig.do(Move.PLACE, place="Desk").reason == "Desk: there is no way to the goal"
    assert -3 < rig.pose.x < 0.2
