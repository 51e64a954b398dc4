"""Reading a saved map, making one by driving round, and localising a log in one."""

import math
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from shared_control.localisation.parked import parked_file, read_parked
from shared_control.localisation.saved_map import normalised
from tests.support.localisation_rig import BARE_ROOM, FLAT, WALLS, Rig, drawing, save
from tests.support.mapping_rig import cell, distances_to, occupied
from wheelchair_analysis.pose_source import follow_chair
from wheelchair_common.errors import InputError
from wheelchair_common.geometry import Pose
from wheelchair_common.map_server import read_grid
from wheelchair_common.topics.home import Fix
from wheelchair_common.topics.navigation import FREE, OCCUPIED, Grid
from wheelchair_common.topics.sensing import SCAN
from wheelchair_sim.crowd import Crowd
from wheelchair_sim.world import World, room

START = Pose(1.5, 3.0, -0.3)


def path_in(reply):
    assert reply.success, reply.message
    return Path(shlex.split(reply.message)[-1].removeprefix("map:="))


def door_width_m(grid, frame):
    """Between the centres of the cells on either side of the flat's door, which is 1 m wide."""
    x, y = frame.inverse().transform(occupied(grid)).T
    y = y[abs(x - 6.05) < 0.1]
    return y[y > 3].min() - y[y < 3].max()


def test_redrawing_a_turned_map_keeps_doors_wide_and_thin_posts_there():
    cells, widths_m = drawing(FLAT).cells.repeat(5, 0).repeat(5, 1), []
    cells[403, 303] = OCCUPIED
    for yaw in np.linspace(0.1, 3, 8):
        frame = Pose(0.013, -0.021, yaw)
        fine = Grid(0.0, frame.compose(FLAT.origin), 0.01, cells)
        grid = normalised(fine)
        assert cell(grid, *fine.origin.compose(Pose(3.035, 4.035))[:2]) == OCCUPIED
        widths_m.append(door_width_m(grid, frame))
    assert 1.0 <= min(widths_m) <= max(widths_m) < 1.1


def test_a_door_seen_at_an_angle_to_the_saved_map_is_as_wide_as_it_is(settings, tmp_path):
    rig = Rig(settings, FLAT, start=(4, 3, 0.6), map=save(FLAT, tmp_path))
    rig.drive(3, w=-0.3)
    assert rig.fix is Fix.FOUND
    assert door_width_m(rig.map, Pose()) > 0.94


def test_a_map_beyond_the_limit_is_refused_by_its_size():
    with pytest.raises(InputError, match="200 by 100 m"):
        normalised(Grid(0.0, Pose(), 1.0, np.zeros((100, 200), np.int8)))


def test_a_map_made_by_driving_round_serves_the_next_day(settings, tmp_path):
    stops = Crowd.from_samples([(0, 1, 4.5, 5.5), (3, 1, 4.5, 3.2), (99, 1, 4.5, 3.2)])
    out = tmp_path / "my run"
    first = Rig(settings, FLAT, stops, start=START, out=out)
    assert not first.save_map().success
    first.drive(4, 0.2, 0.1)
    first.drive(1)
    path = path_in(first.save_map())
    assert path == out / "map" / "map.yaml"
    assert distances_to(FLAT, occupied(read_grid(path))).max() < 0.1
    assert read_parked(parked_file(path, real=False), print).distance(first.truth.pose) < 0.03
    assert path_in(first.save_map()).parent.name == "map_2"
    second = Rig(settings, FLAT, start=(2.8, 2.6, 0.2), map=path, seed=1)
    second.drive(2, 0.2)
    second.drive(2)
    assert second.fix is Fix.FOUND
    assert second.error_m < 0.03


def test_a_map_saved_over_another_has_what_changed_and_what_was_not_seen(settings, tmp_path):
    today = World.from_shapes([*WALLS, (4, 4, 4.6, 4.6)])
    rig = Rig(settings, today, start=START, map=save(FLAT, tmp_path), out=tmp_path)
    rig.drive(0.2)
    rig.give(*START)
    rig.drive(1)
    grid = read_grid(path_in(rig.save_map()))
    assert cell(grid, 4, 1) == cell(grid, 9, 5) == FREE
    assert cell(grid, 9, 0.5) == max(cell(grid, x, 4.3) for x in (3.98, 4.02)) == OCCUPIED


def test_a_saved_map_reaches_beyond_the_rolling_window(settings, tmp_path):
    changes = {
        "chair": {"max_speed_mps": 1.5, "laser": {"beams": 91}},
        "simulation": {"wheel_slip": 0.0},
    }
    hall = World.from_shapes(room(0, -20, 40, 20))
    rig = Rig(settings, hall, changes=changes, start=(1, 1.5, 0), out=tmp_path, sensors="laser")
    rig.drive(22, 1.5)
    assert rig.truth.pose.x > 30
    assert cell(rig.map, 3, 1.5) != FREE
    assert cell(read_grid(path_in(rig.save_map())), 3, 1.5) == FREE


def test_a_folder_that_cannot_be_made_is_told_in_the_reply(settings, tmp_path):
    (out := tmp_path / "file").touch()
    rig = Rig(settings, FLAT, start=START, out=out)
    rig.drive(0.4)
    reply = rig.save_map()
    assert not reply.success
    assert str(out) in reply.message


def test_a_real_chair_s_trajectory_begins_at_its_first_fix(settings, tmp_path):
    rig, poses = Rig(settings, FLAT, start=START, map=save(FLAT, tmp_path)), []
    real = rig.settings.run.model_copy(update={"base": "topic"})
    follow_chair(rig.bus, real, lambda truth: poses.append(truth.pose))
    rig.drive(1.5)
    assert max(pose.distance(START) for pose in poses) < 0.03


def write_log(rig, path):
    """Drive on, and write the scans and the odometry as a CARMEN log. Returns the true poses."""
    lines, truths = [], []

    def on_scan(scan):
        odometry = rig.odometry.pose
        laser = odometry.compose(rig.settings.chair.laser.mount.pose)
        ranges = np.nan_to_num(scan.ranges, posinf=81.9)
        fields = "FLASER", len(ranges), *ranges, *laser, *odometry, scan.stamp, "host", "0\n"
        lines.append(" ".join(map(str, fields)))
        truths.append(rig.truth.pose)

    rig.bus.subscribe(SCAN, on_scan)
    rig.drive(5, 0.3, 0.1)
    path.write_text("".join(lines))
    return np.array(truths)


def test_a_log_is_placed_in_the_saved_map_s_frame_from_its_first_scan(
    settings, tmp_path, wheelchair
):
    truths = write_log(Rig(settings, FLAT, start=START), log := tmp_path / "drive.clf")
    frame = Pose(20, -5, 1.0)
    turned = replace(FLAT, origin=frame.compose(FLAT.origin))
    status, output, _ = wheelchair("map", log, "--map", save(turned, tmp_path), "--out", "out")
    assert status == 0
    assert "Found at scan" in output
    rows = np.loadtxt(tmp_path / "out" / "trajectory.tum")
    assert rows[:, 1:3] == pytest.approx(frame.transform(truths[:, :2]), abs=0.08)
    assert 2 * math.atan2(*rows[0, 6:]) == pytest.approx(START.yaw + frame.yaw, abs=0.03)

    written = (tmp_path / "out" / "trajectory.tum").read_text()
    status, _, errors = wheelchair("map", log, "--map", save(BARE_ROOM, tmp_path), "--out", "out")
    assert status == 2
    assert "never found" in errors
    assert (tmp_path / "out" / "trajectory.tum").read_text() == written
