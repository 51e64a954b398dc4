"""Places on the live graph."""

import json

import pytest

from shared_control.home.places_file import read_places
from tests.support.live_run import LiveRun
from wheelchair_common.geometry import Pose
from wheelchair_common.topics.home import HOME, HOME_EDIT, HOME_REPLY, Change, HomeEdit

pytestmark = [pytest.mark.live, pytest.mark.extra]

PLACES = """# Ground floor
places:
  101: {x_m: 3, y_m: 0, yaw_deg: 10}
  Café, left: {x_m: 5, y_m: 0, yaw_deg: 0}
"""


def test_a_rider_visits_a_place_while_the_operator_adds_another(tmp_path):
    path = tmp_path / "home.yaml"
    path.write_text(PLACES, "utf-8")
    with LiveRun(tmp_path / "run", "world:=corridor", f"places:={path}", "visit:=101") as run:
        watcher = run.ready().watch(HOME, HOME_REPLY)
        edit = watcher.bus.publisher(HOME_EDIT)

        def saved():  # an edit is lost until the mapper has discovered this node
            edit(HomeEdit(Change.SET_PLACE, "No", Pose(7.0)))
            return watcher.all(HOME_REPLY)

        watcher.until(saved)
        assert run.status() == 0, run.output
    assert "parked at 101" in run.output
    assert [place.name for place in read_places(path).places] == ["101", "Café, left", "No"]
    assert json.loads((tmp_path / "home.trips.json").read_text())["trips"] == {"": {"101": 1}}
    assert (run.out / "places_at_start.yaml").read_text("utf-8") == PLACES
