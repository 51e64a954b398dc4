"""Keep-out zones bind the planner, and the gate binds whoever ignores them."""

import numpy as np
import pytest
import shapely

from shared_control.home.keep_out import KeepOut
from shared_control.home.zones import footprint
from shared_control.nodes import mapper, safety_gate
from tests.support.driving_rig import NODES, Rig
from wheelchair_common.geometry import NO_POINTS, Pose, Velocity
from wheelchair_common.topics.home import HOME_EDIT, Change, Home, HomeEdit, Zone
from wheelchair_common.topics.navigation import CMD_VEL_NAV, FREE, OCCUPIED, Grid, Move, Progress
from wheelchair_common.topics.people import Surroundings
from wheelchair_sim.world import World, room

ROOM = World.from_shapes(room(-3, -3, 5, 3))
NO_NAVIGATOR = mapper.connect, safety_gate.connect


def home_with(zone):
    return Home(keep_out=(Zone("Stairs", np.array(zone.exterior.coords[:-1])),))


@pytest.fixture(autouse=True)
def run_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def draw(rig, zone):
    corners = home_with(zone).keep_out[0].corners
    rig.bus.publisher(HOME_EDIT)(HomeEdit(Change.SET_ZONE, "Stairs", corners=corners))


def rig_with(zone, nodes=NODES):
    rig = Rig(ROOM, nodes=nodes)
    draw(rig, zone)
    rig.bus.run(1.1)
    return rig


def outlines(rig):
    return [footprint(rig.settings.chair, truth.pose) for truth in rig.truths]


def push(rig, velocity, seconds):
    for _ in range(round(seconds / 0.05)):
        rig.bus.publisher(CMD_VEL_NAV)(velocity)
        rig.bus.run(0.05)


@pytest.mark.parametrize(
    ("zone", "velocity"),
    [
        (shapely.box(1.5, -1e6, 1e6, 1e6), Velocity(0.3, 0.0)),
        (shapely.box(1.4, 0.0, 1.45, 0.05), Velocity(0.3, 0.0)),
        (shapely.box(-2, -1, -0.8, 1), Velocity(-0.3, 0.0)),
        (shapely.box(-1, 0.6, 1, 2), Velocity(0.0, 0.7)),
    ],
    ids=["huge", "smaller than the chair", "behind", "in the footrests' swing"],
)
def test_the_gate_alone_keeps_a_hostile_navigator_out(zone, velocity):
    rig = rig_with(zone, NO_NAVIGATOR)
    push(rig, velocity, 6)
    assert 0.05 < shapely.distance(outlines(rig), zone).min() < 0.2


def test_a_chair_with_a_zone_drawn_over_it_can_leave_but_not_push_deeper():
    zone = shapely.box(0.5, -2, 4, 2)
    rig = rig_with(zone, NO_NAVIGATOR)
    push(rig, Velocity(0.3, 0.0), 4)
    assert rig.pose.x < 0.05
    push(rig, Velocity(-0.3, 0.0), 3)
    push(rig, Velocity(0.3, 0.0), 4)
    assert 0.05 < zone.distance(outlines(rig)[-1]) < 0.2


def test_the_planner_goes_round_a_zone_and_refuses_a_goal_in_it():
    zone = shapely.box(1.5, -0.8, 2.2, 0.6)
    rig = rig_with(zone)
    assert rig.do(Move.GOAL, x=2.0).reason == "the goal is in the keep-out zone 'Stairs'"
    assert rig.reach(3.6, 0.0)
    assert shapely.distance(outlines(rig), zone).min() > 0.05


def test_a_chair_leaves_a_zone_whose_only_door_is_beyond_its_middle():
    """The zone's nearest edge is in the wall behind the chair."""
    zone = shapely.box(-1.1, -1.6, 3.0, 1.6)
    walls = [*room(-1, -1.5, 6, 1.5), (3, -1.5, 3.1, -0.6), (3, 0.6, 3.1, 1.5)]
    rig = Rig(World.from_shapes(walls))
    rig.do(Move.TURN, angle=6.28)
    draw(rig, zone)
    rig.bus.run(2.1)
    assert rig.reach(4.5, 0.0)
    assert rig.do(Move.STEP, distance=-2.0).progress is Progress.FAILED
    assert zone.distance(outlines(rig)[-1]) > 0.05


def test_a_zone_beyond_the_grids_edge_is_marked_too(settings):
    keep_out = KeepOut(settings)
    keep_out.on_home(home_with(shapely.box(-3, -2, -2, -1)))
    grid = keep_out.mark(Grid(0.0, Pose(), 0.05, np.full((20, 40), FREE, np.int8)))

    def bounds(value):
        centres = grid.origin.transform((np.argwhere(grid.cells == value)[:, ::-1] + 0.5) * 0.05)
        return [*centres.min(axis=0), *centres.max(axis=0)]

    assert bounds(OCCUPIED) == pytest.approx([-3.1, -2.1, -1.9, -0.9], abs=0.03)
    assert bounds(FREE) == pytest.approx([0.025, 0.025, 1.975, 0.975])


def test_of_several_guesses_at_the_pose_those_inside_a_zone_hold_nothing(settings):
    keep_out = KeepOut(settings)
    keep_out.on_home(home_with(shapely.box(10, -5, 20, 5)))
    known = Surroundings(0.0, Pose(), Pose(), NO_POINTS, NO_POINTS)
    points = keep_out.add_to(known, [Pose(8.0), Pose(9.8)]).points
    np.testing.assert_allclose(points[:, 0], 1.9)
