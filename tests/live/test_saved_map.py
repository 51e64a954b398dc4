"""A saved map in a live run: by our own localiser, and beside another node's."""

import shlex

import pytest

from tests.support.live_run import START_S, LiveRun
from tests.support.localisation_rig import FLAT, drawing, save
from tests.support.mapping_rig import cell
from wheelchair_common.bus import Delivery, Topic
from wheelchair_common.geometry import Pose
from wheelchair_common.map_server import read_grid
from wheelchair_common.topics.home import INITIAL_POSE, LOCALISATION, SAVE_MAP, InitialPose
from wheelchair_common.topics.navigation import FREE, MAP, SAVED_FREE, Grid
from wheelchair_common.topics.people import SURROUNDINGS
from wheelchair_common.topics.sensing import TF, Transform, Transforms

pytestmark = [pytest.mark.live, pytest.mark.extra]

START = Pose(1.5, 3.0, -0.3)
ARGUMENTS = "rider:=keyboard", "start:=1.5,3,-0.3", "route:=5,3"
LIVE_MAP = Topic("/live_map", Grid, MAP.message, Delivery.LATCHED)


def test_it_finds_itself_takes_a_pose_saves_a_map_and_notes_where_it_is_parked(tmp_path):
    path = save(FLAT, tmp_path)
    with LiveRun(tmp_path / "run", f"world:={path}", f"map:={path}", *ARGUMENTS) as run:
        watcher = run.watch(LOCALISATION, SURROUNDINGS)
        watcher.until(lambda: watcher.all(LOCALISATION), START_S)
        watcher.until(lambda: watcher.latest(LOCALISATION).sure)
        give, replies = watcher.bus.publisher(INITIAL_POSE), []
        watcher.until(lambda: give.has_subscribers)
        give(InitialPose(watcher.bus.now(), "map", Pose(1.8, 2.8, 0.0)))
        watcher.until(lambda: watcher.latest(LOCALISATION).jumps == 2)
        watcher.until(lambda: watcher.latest(SURROUNDINGS).pose.distance(START) < 0.03)
        watcher.bus.client(SAVE_MAP, replies.append)()
        (reply,) = watcher.until(lambda: replies)
    saved = tmp_path / "run" / "map" / "map.yaml"
    assert shlex.split(reply.message)[-1] == f"map:={saved}"
    assert cell(read_grid(saved), 9, 5) == FREE
    assert (tmp_path / "map.parked_sim.yaml").exists()


def test_another_node_supplies_the_map_and_the_transform(tmp_path):
    world = f"world:={save(FLAT, tmp_path)}"
    with LiveRun(tmp_path / "run", world, "localiser:=external", *ARGUMENTS) as run:
        watcher = run.watch(LOCALISATION, LIVE_MAP)
        bus = watcher.bus
        watcher.until(lambda: watcher.all(LOCALISATION), START_S)
        assert not watcher.latest(LOCALISATION).sure
        assert not watcher.node.count_publishers("/map")
        bus.publisher(MAP)(drawing(FLAT))
        publish = bus.publisher(TF)

        def merged():
            publish(Transforms((Transform(bus.now() + 1.0, "map", "odom", Pose()),)))
            return cell(watcher.latest(LIVE_MAP), 9, 5) == SAVED_FREE

        watcher.until(merged)
        assert watcher.latest(LOCALISATION).jumps == 1
        watcher.until(lambda: "stopped" in watcher.latest(LOCALISATION).reason)
