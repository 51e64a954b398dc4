"""Finding the chair on a saved map, against the simulator's truth."""

import math
import sys
from dataclasses import replace

import numpy as np
import pytest
from numba.core.dispatcher import Dispatcher

from benchmarks import homes, trips
from shared_control.localisation.parked import parked_file, read_parked, write_parked
from tests.shared_control.test_warm_up import CallsByNode
from tests.support import driving_rig
from tests.support.localisation_rig import BARE_ROOM, FLAT, SOFA, WALLS, Rig, drawing, save
from tests.support.mapping_rig import cell, distances_to
from wheelchair_common.errors import InputError
from wheelchair_common.geometry import Pose
from wheelchair_common.map_server import write_grid
from wheelchair_common.topics import people, sensing
from wheelchair_common.topics.home import LOCALISATION, Fix
from wheelchair_common.topics.navigation import (
    FREE,
    MAP,
    OCCUPIED,
    SAVED_FREE,
    SAVED_OCCUPIED,
    UNKNOWN,
)
from wheelchair_sim.crowd import Crowd
from wheelchair_sim.nodes import base
from wheelchair_sim.simulator import Simulator
from wheelchair_sim.world import World, room

START = Pose(1.5, 3.0, -0.3)


def test_without_a_map_it_says_so_once_and_refuses_a_pose(settings):
    rig = Rig(settings, FLAT, start=START)
    rig.give(5, 5, 0)
    assert [(each.fix, each.jumps) for each in rig.fixes] == [(Fix.NO_MAP, 0)]
    assert rig.error_m < 0.01
    assert "map:=" in rig.bus.warnings[0]


def test_it_keeps_its_pose_with_the_sofa_moved_the_door_shut_and_somebody_walking(
    settings, tmp_path
):
    today = World.from_shapes([*WALLS, (3.4, 0.9, 5.4, 1.7), (6, 2.5, 6.05, 3.5)])
    walker = Crowd.from_samples([(0, 1, 4.0, 2.2), (4, 1, 4.0, 5.5)])
    rig = Rig(settings, today, walker, start=START, map=save(FLAT, tmp_path))
    rig.drive(0.8)
    assert rig.fix is Fix.SEARCHING  # with the door shut, the room is much the same both ways round
    rig.give(1.8, 2.8, 0.0)
    assert rig.fix is Fix.FOUND
    (person,) = rig.surroundings.people
    assert (person.x, person.vx, person.vy) == pytest.approx((4.0, 0.0, 0.83), abs=0.25)
    rig.drive(4, 0.3, 0.3)
    rig.drive(3)
    assert rig.error_m < 0.03
    assert rig.error_rad < math.radians(1)
    assert np.median(distances_to(today, rig.surroundings.points)) < 0.02
    parked = rig.surroundings.pose
    rig.drive(2)
    assert rig.surroundings.pose == pytest.approx(parked, abs=1e-6)
    assert rig.fixes[-1].jumps == 1


def test_a_fix_is_announced_before_anything_in_the_new_frame(settings, tmp_path):
    rig, heard = Rig(settings, FLAT, start=START, map=save(FLAT, tmp_path)), []
    for topic in (LOCALISATION, MAP, people.SURROUNDINGS, sensing.TF):
        rig.bus.subscribe(topic, heard.append)
    rig.drive(1)
    at = next(i for i, each in enumerate(heard) if getattr(each, "jumps", 0))
    grid, known, transforms = heard[at + 1 : at + 4]
    assert all(each.pose.distance(Pose()) < 0.05 for each in heard[:at] if hasattr(each, "pose"))
    assert known.pose.distance(START) < 0.03
    assert transforms.transforms[0].pose == known.correction == pytest.approx(START, abs=0.03)
    assert grid.origin.yaw == 0
    places = (3, 3), (6.02, 2.2), (9, 5), (8.52, 0.5), (-3, 3)
    expected = [FREE, OCCUPIED, SAVED_FREE, SAVED_OCCUPIED, UNKNOWN]
    assert [max(cell(grid, x - d, y - d) for d in (-0.05, 0, 0.05)) for x, y in places] == expected


@pytest.mark.parametrize("kind", ["fine and turned", "coarse", "no walls drawn"])
def test_any_kind_of_map_serves(settings, tmp_path, kind):
    grid, frame = drawing(FLAT), Pose()
    if kind == "fine and turned":
        frame, cells = Pose(-40.0, 17.0, 2.0), grid.cells.repeat(2, 0).repeat(2, 1)
        grid = replace(grid, origin=frame.compose(grid.origin), resolution=0.025, cells=cells)
    elif kind == "coarse":
        first = [round(each / 0.05) % 2 for each in grid.origin[:2]]
        origin = grid.origin.compose(Pose(*(0.05 * each for each in first)))
        cells = grid.cells[first[1] :: 2, first[0] :: 2]
        grid = replace(grid, origin=origin, resolution=0.1, cells=cells)
    else:
        grid.cells[grid.cells == OCCUPIED] = UNKNOWN
    world = World.from_shapes([*WALLS, SOFA], origin=frame)
    rig = Rig(settings, world, start=frame.compose(START), map=write_grid(grid, tmp_path))
    rig.drive(3, 0.2)
    rig.drive(2)
    assert rig.fix is Fix.FOUND
    assert rig.error_m < 0.03


def test_in_the_wrong_building_it_never_claims_a_fix_even_with_a_hint(settings, tmp_path):
    other = World.from_shapes([*room(0, 0, 8, 5), (4, 0, 4.1, 1.5), (6.5, 3, 8, 5)])
    path = save(FLAT, tmp_path)
    write_parked(parked_file(path, real=False), START)
    rig = Rig(settings, other, start=START, map=path)
    rig.drive(6, 0.3, 0.3)
    assert {each.fix for each in rig.fixes} == {Fix.SEARCHING}
    assert "Drive a little" in rig.fixes[-1].reason
    assert not rig.save_map().success


def test_between_two_like_places_only_a_pose_that_fits_decides(settings, tmp_path):
    start = Pose(2.0, 1.5, 0.3)
    rig = Rig(settings, BARE_ROOM, start=start, map=save(BARE_ROOM, tmp_path))
    rig.drive(1)
    assert "Several places" in rig.fixes[-1].reason
    for pose, frame in (((4.5, 1.0, 1.5), "map"), (start, "odom"), ((math.nan, 0, 0), "map")):
        rig.give(*pose, frame=frame)
    assert rig.fix is Fix.SEARCHING
    assert len(rig.bus.warnings) == 3
    assert "does not fit" in rig.bus.warnings[0]
    rig.give(2.35, 1.15, 0.3 + math.radians(20))
    assert (rig.fix, rig.fixes[-1].jumps) == (Fix.FOUND, 1)
    assert rig.error_m < 0.03


def test_a_wrong_click_does_not_move_a_chair_that_was_right(settings, tmp_path):
    rig = Rig(settings, FLAT, start=START, map=save(FLAT, tmp_path))
    rig.drive(1)
    rig.give(8, 4, 1)
    assert "does not fit" in rig.bus.warnings[0]
    assert rig.fix is Fix.FOUND
    assert rig.error_m < 0.03


def test_the_next_day_it_starts_from_where_it_was_parked(settings, tmp_path):
    path, start = save(BARE_ROOM, tmp_path), Pose(2.0, 1.5, 0.3)
    first = Rig(settings, BARE_ROOM, live=True, start=start, map=path)
    first.drive(0.4)
    first.give(*start)
    first.drive(2, 0.3)
    first.drive(3.5)
    assert not parked_file(path, real=True).exists()
    written = parked_file(path, real=False).read_text()
    second = Rig(settings, BARE_ROOM, start=first.truth.pose, map=path)
    with second.bus:
        second.drive(2, 0.3)
        second.drive(3)
    assert second.fix is Fix.FOUND
    assert second.error_m < 0.03
    assert parked_file(path, real=False).read_text() == written


def test_a_chair_that_was_pushed_while_off_does_not_believe_its_hint(settings, tmp_path):
    path = save(FLAT, tmp_path)
    write_parked(parked_file(path, real=False), START._replace(x=2.2))
    rig = Rig(settings, FLAT, start=START, map=path)
    rig.drive(1)
    assert rig.fix is Fix.FOUND
    assert rig.error_m < 0.03


def test_a_hint_is_not_enough_along_a_bare_corridor(settings, tmp_path):
    corridor = World.from_shapes(room(0, 0, 60, 2))
    path = save(corridor, tmp_path)
    write_parked(parked_file(path, real=False), Pose(12, 1, 0))
    rig = Rig(settings, corridor, start=(15, 1, 0), map=path)
    rig.drive(1.5)
    assert "Several places" in rig.fixes[-1].reason


def test_a_hint_is_not_enough_before_furniture_that_has_moved(data, tmp_path):
    """Most of what the laser sees here fits the old map a little better 0.6 m further on."""
    name, first, _ = trips.plan(211)
    files = homes.write_home(name, 211, tmp_path)
    run = {"seed": 211, "map": files.map}
    rig = driving_rig.Rig(homes.changed_home(name, 211), homes.HOMES[name].pose(first), run=run)
    assert rig.find_itself(told=True)
    rig.bus.run(0.3)
    assert rig.states[-1].pose.distance(rig.pose) < 0.1


@pytest.mark.parametrize(
    "text", ["", "\0\0\0", "version: 2\nx_m: 1\ny_m: 1\nyaw_deg: 0", "version: 1\nx_m: .nan"]
)
def test_a_damaged_hint_is_one_warning(tmp_path, text):
    (path := tmp_path / "map.parked.yaml").write_text(text)
    warnings = []
    assert read_parked(path, warnings.append) is None
    assert len(warnings) == 1
    assert path.name in warnings[0]


def test_a_hint_that_cannot_be_written_is_one_warning(settings, tmp_path):
    path = save(FLAT, tmp_path)
    rig = Rig(settings, FLAT, live=True, start=START, map=path)
    parked_file(path, real=False).mkdir()
    with rig.bus:
        rig.drive(3)
        rig.drive(1, 0.3)
    assert len(rig.bus.warnings) == 1
    assert rig.fix is Fix.FOUND


@pytest.mark.parametrize("to", [Pose(7.2, 4.5, -0.9), Pose(2.6, 3.3, -0.3)])
def test_a_chair_that_is_carried_is_lost_and_found_again(settings, tmp_path, monkeypatch, to):
    simulators = []

    class Noted(Simulator):
        def advance(self, stamp):
            simulators.append(self)
            super().advance(stamp)

    monkeypatch.setattr(base, "Simulator", Noted)
    rig = Rig(settings, FLAT, start=START, map=save(FLAT, tmp_path))
    rig.drive(2)
    simulators[-1].pose = to
    simulators[-1]._gather()
    rig.drive(3.5)
    assert Fix.LOST in [each.fix for each in rig.fixes]
    rig.drive(3, w=0.6)
    rig.drive(2)
    assert (rig.fix, rig.fixes[-1].jumps) == (Fix.FOUND, 2)
    assert rig.error_m < 0.03
    assert distances_to(FLAT, rig.surroundings.points).max() < 0.1


def test_the_error_of_the_wheels_along_a_corridor_is_put_right_at_its_end(settings, tmp_path):
    hall = World.from_shapes([*room(0, 0, 22, 2), (2.5, 0, 3, 0.4), (21, 1.4, 22, 2)])
    changes = {"simulation": {"wheel_slip": 0.05}, "chair": {"laser": {"max_range_m": 5.0}}}
    rig = Rig(settings, hall, changes=changes, start=(1, 1, 0), map=save(hall, tmp_path))
    rig.drive(0.4)
    rig.give(1, 1, 0)
    rig.follow([(19.5, 1)])
    rig.drive(3)
    assert rig.fix is Fix.FOUND
    assert rig.error_m < 0.03
    assert rig.surroundings.unmeasured == Pose()


@pytest.mark.parametrize("nudge_m", [0.1, 0.15])
def test_a_long_sideboard_that_was_nudged_does_not_take_the_chair_with_it(
    settings, tmp_path, nudge_m
):
    then, today = (
        World.from_shapes([*WALLS, (1.0, 2.5 + dy, 5.0, 2.8 + dy)]) for dy in (0.0, nudge_m)
    )
    start = Pose(1.0, 1.7, 0.0)
    rig = Rig(settings, today, start=start, map=save(then, tmp_path))
    rig.drive(0.2)
    rig.give(*start)
    rig.drive(3, 0.3)
    assert rig.fix is Fix.FOUND
    assert rig.error_m < 0.03


def test_sonars_alone_refuse_a_map(settings, tmp_path):
    with pytest.raises(InputError, match="needs the laser"):
        Rig(settings, FLAT, start=START, map=save(FLAT, tmp_path), sensors="sonar")


def test_no_loop_is_first_compiled_after_the_start(settings, tmp_path, monkeypatch):
    def ride(bus):
        bus.node, bus.warming_up = "mapper", True
        rig = Rig(settings, FLAT, bus=bus, start=START, map=save(FLAT, tmp_path), out=tmp_path)
        bus.warming_up = False
        rig.drive(3, 0.3)
        rig.give(*rig.truth.pose)
        assert rig.save_map().success

    ride(CallsByNode())
    bus = CallsByNode()
    for module in [each for name, each in sys.modules.items() if name.startswith("shared_control")]:
        for name, loop in vars(module).copy().items():
            if isinstance(loop, Dispatcher):
                monkeypatch.setattr(module, name, bus.watching(name, loop))
    ride(bus)
    assert not bus.late
