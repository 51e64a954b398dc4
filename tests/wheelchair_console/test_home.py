"""What the console makes of the home: requests from the page, the whole map, and RViz's markers."""

import base64
import json
import math

import numpy as np
import pytest

from tests.support.console_rig import AWKWARD, HOME
from wheelchair_bringup.lockstep import LockstepBus
from wheelchair_common.errors import InputError
from wheelchair_common.geometry import Pose
from wheelchair_common.topics import home
from wheelchair_common.topics.home import Change, Fix, Localisation
from wheelchair_common.topics.navigation import (
    FREE,
    GOALS,
    OCCUPIED,
    SAVED_FREE,
    SAVED_OCCUPIED,
    UNKNOWN,
    Goal,
    Goals,
    Grid,
)
from wheelchair_common.topics.rviz import RVIZ_MARKERS
from wheelchair_console.encoding import MAX_CELLS_A_SIDE, whole_map
from wheelchair_console.home_requests import MAX_CORNERS, read_edit, read_pose
from wheelchair_console.nodes import markers
from wheelchair_console.server import MAX_MESSAGE_BYTES

POSE = {"x": 1, "y": -2.5, "yaw": 0.5}
SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]
NO_NUMBERS = [None, "1", True, math.nan, math.inf, 1e300, 10**400, [1]]


@pytest.mark.parametrize("name", [AWKWARD, "007", " two\nlines "])
def test_a_name_reaches_the_chair_as_it_was_given(name):
    edit = read_edit({"change": "set_place", "name": name, "pose": POSE})
    assert (edit.change, edit.name, edit.pose) == (Change.SET_PLACE, name, Pose(1, -2.5, 0.5))


@pytest.mark.parametrize("name", [None, 7, "", " \t", "a\0b", "\ud800", ["Desk"]])
def test_a_name_that_ros_cannot_carry_or_a_blank_one_is_refused(name):
    with pytest.raises(InputError, match="a name is needed"):
        read_edit({"change": "save_spot", "name": name})


@pytest.mark.parametrize("value", NO_NUMBERS, ids=lambda value: repr(value)[:8])
def test_a_coordinate_must_be_a_number_on_some_map(value):
    with pytest.raises(InputError, match="a pose is needed"):
        read_pose(POSE | {"x": value})
    with pytest.raises(InputError, match="a pose is needed"):
        read_edit({"change": "set_place", "name": "A", "pose": POSE | {"yaw": value}})
    with pytest.raises(InputError, match="corners"):
        read_edit({"change": "set_zone", "name": "A", "corners": [*SQUARE, [0, value]]})


@pytest.mark.parametrize("corners", [None, SQUARE[:2], SQUARE * 26, [[0, 0, 0]] * 3, "abc"])
def test_a_zone_needs_three_to_a_hundred_pairs(corners):
    with pytest.raises(InputError, match="from 3 to 100 corners"):
        read_edit({"change": "set_zone", "name": "A", "corners": corners})


@pytest.mark.parametrize("data", [{}, {"change": "drive", "name": "A"}, {"change": [], "name": ""}])
def test_an_unknown_edit_is_refused(data):
    with pytest.raises(InputError, match="no such edit"):
        read_edit(data)


def test_the_largest_zone_fits_in_one_message():
    corners = [[-9999999.999] * 2] * MAX_CORNERS
    data = {"change": "set_zone", "name": "🍳" * 60, "corners": corners}
    assert read_edit(data).corners.tolist() == corners
    assert len(json.dumps({"kind": "edit_home", "data": data})) < MAX_MESSAGE_BYTES


def plane(sent, name):
    bits = np.unpackbits(np.frombuffer(base64.b64decode(sent[name]), np.uint8))
    return bits[: sent["width"] * sent["height"]].reshape(sent["height"], sent["width"])


def test_the_whole_map_is_cut_to_what_is_known_and_tells_remembered_from_sensed():
    cells = np.full((6, 9), UNKNOWN, np.int8)
    cells[2, 3:8] = FREE, OCCUPIED, UNKNOWN, SAVED_FREE, SAVED_OCCUPIED
    sent = whole_map(Grid(0.0, Pose(1, 1, math.pi / 2), 0.5, cells))
    assert sent["origin"] == pytest.approx((0, 2.5, math.pi / 2))
    assert plane(sent, "known").tolist() == [[1, 1, 0, 1, 1]]
    assert plane(sent, "solid").tolist() == [[0, 1, 0, 0, 1]]
    assert plane(sent, "remembered").tolist() == [[0, 0, 0, 1, 1]]
    assert whole_map(Grid(0.0, Pose(), 0.5, cells[:2]))["width"] == 0


def test_a_large_map_is_sent_coarser_and_loses_no_wall():
    cells = np.full((101, 2 * MAX_CELLS_A_SIDE + 2), FREE, np.int8)
    walls = [[0, 1], [50, 1000], [100, 2001]]
    cells[*np.transpose(walls)] = OCCUPIED
    sent = whole_map(Grid(0.0, Pose(), 0.05, cells))
    assert sent["resolution"] == pytest.approx(0.15)
    assert np.argwhere(plane(sent, "solid")).tolist() == [[0, 0], [16, 333], [33, 667]]


def test_rviz_gets_landmarks_and_once_the_chair_has_found_itself_places_and_zones(settings):
    bus, drawn = LockstepBus(), []
    markers.connect(bus, settings)
    bus.subscribe(RVIZ_MARKERS, drawn.append)
    door = Goal(2.0, 0.0, 2.0, 1.0, True, kind="Doorway", yaw=0.3)
    bus.publisher(GOALS)(Goals(0.0, Pose(), (), True, True, (door,)))
    bus.publisher(home.HOME)(HOME)

    def shapes(fix, group, kind):
        bus.publisher(home.LOCALISATION)(Localisation(0.0, fix))
        bus.run(markers.PERIOD_S)
        return [each for each in drawn[-1].markers if (each.group, each.kind) == (group, kind)]

    assert not shapes(Fix.SEARCHING, "places", "ARROW") + shapes(Fix.SEARCHING, "zones", "CUBE")
    assert [each.pose for each in shapes(Fix.SEARCHING, "landmarks", "ARROW")] == [(2, 1, 0.3)]
    arrows, names = (shapes(Fix.FOUND, "places", kind) for kind in ("ARROW", "TEXT_VIEW_FACING"))
    assert [(name.text, arrow.pose) for name, arrow in zip(names, arrows, strict=True)] == [
        (place.name, place.pose) for place in HOME.places
    ]
    fence = [each.pose[:2] for each in shapes(Fix.FOUND, "zones", "CUBE")]
    np.testing.assert_allclose(fence, [(-0.9, 1.2), (0, 2), (-0.9, 2.8), (-1.8, 2)])
