"""`localiser:=external`, with a stand-in for AMCL."""

import pytest

from tests.support.localisation_rig import FLAT, Rig, drawing
from tests.support.mapping_rig import cell
from wheelchair_common.geometry import Pose
from wheelchair_common.topics.home import Fix
from wheelchair_common.topics.navigation import FREE, SAVED_FREE
from wheelchair_common.topics.saved_map import SAVED_MAP
from wheelchair_common.topics.sensing import TF, Transform, Transforms

START = Pose(1.5, 3.0, -0.3)


def say(rig, odom_in_map, seconds, stamp=None):
    for _ in range(round(seconds / 0.2)):
        transform = Transform(stamp or rig.bus.now() + 5.0, "map", "odom", odom_in_map)
        rig.bus.publisher(TF)(Transforms((transform,)))
        rig.drive(0.2)


def test_their_transform_is_adopted_and_its_jumps_and_silences_are_told(settings):
    rig, heard = Rig(settings, FLAT, start=START, localiser="external"), []
    rig.bus.subscribe(TF, lambda message: heard.extend(message.transforms))
    rig.drive(1)
    assert rig.fix is Fix.SEARCHING
    assert {each.parent for each in heard} == {"odom"}
    for odom_in_map, jumps in ((Pose(3, 1, 0.5), 1), (Pose(3.05, 1, 0.5), 1), (Pose(5, 1, 0), 2)):
        say(rig, odom_in_map, 0.6)
        assert (rig.fix, rig.fixes[-1].jumps) == (Fix.FOUND, jumps)
        assert rig.surroundings.correction == pytest.approx(odom_in_map)
    say(rig, Pose(5, 1, 0), 3.6, stamp=99.0)
    assert rig.fix is Fix.LOST
    say(rig, Pose(5, 1, 0), 0.4)
    assert (rig.fix, rig.fixes[-1].jumps) == (Fix.FOUND, 2)


def test_their_map_lies_under_ours_which_moves_out_of_its_way(settings):
    rig = Rig(settings, FLAT, start=START, localiser="external")
    rig.bus.publisher(SAVED_MAP)(drawing(FLAT))
    say(rig, Pose(), 1.2)
    assert (cell(rig.map, 3, 3), cell(rig.map, 9, 5)) == (FREE, SAVED_FREE)
    assert rig.settings.remappings == {"map": "live_map", "saved_map": "map"}
