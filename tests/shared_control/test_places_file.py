"""The places file, its checks, and edits to it."""

import math

import numpy as np
import pytest

from shared_control.home.habits import habits_file
from shared_control.home.keeper import HomeKeeper
from shared_control.home.places_file import read_places
from shared_control.home.store import load_home
from wheelchair_common.errors import InputError
from wheelchair_common.geometry import Pose, Velocity
from wheelchair_common.settings import files
from wheelchair_common.topics.home import Change, Fix, HomeEdit, Localisation
from wheelchair_common.topics.navigation import FREE, OCCUPIED, Grid, NavigatorState, Progress

TEXT = """version: 1
places:
  Kitchen table: {x_m: 5.0, y_m: 0.9, yaw_deg: 90}
  Bed: {x_m: 7, y_m: 4, yaw_deg: 180}
  Desk: {x_m: 4, y_m: 4, yaw_deg: 0}
keep_out:
  Stairs: [[1, 2], [2, 2], [2, 3.5], [1, 3.5]]
"""
AWKWARD = ["No", "101", "1.10", "null", "~", "<<", "a: b # c", "=1+1", "O'Neil's, \"x\"", "台所"]


@pytest.fixture
def path(tmp_path):
    (tmp_path / "home.yaml").write_text(TEXT)
    return tmp_path / "home.yaml"


@pytest.fixture
def floor():
    """10 by 6 m, with a post at 8, 1."""
    cells = np.full((120, 200), FREE, np.int8)
    cells[20, 160] = OCCUPIED
    return Grid(0.0, Pose(), 0.05, cells)


@pytest.fixture
def keeper(settings, path, floor):
    def make(live=True, warn=pytest.fail):
        run = {"places": path, "out": path.parent / "run"}
        return HomeKeeper(files.override(settings, {"run": run}), floor, warn, live=live)

    return make


def names(home):
    return [place.name for place in home.places]


def set_place(name, x=6.0):
    return HomeEdit(Change.SET_PLACE, name, Pose(x, 2.5, 1.0))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_reads_the_same_however_it_was_saved(path, encoding):
    path.write_bytes(TEXT.replace("\n", "\r\n").replace("  ", "\t").encode(encoding))
    home = read_places(path)
    assert names(home) == ["Kitchen table", "Bed", "Desk"]
    assert home.places[0].pose == pytest.approx((5.0, 0.9, math.pi / 2))
    assert home.keep_out[0].corners.tolist() == [[1, 2], [2, 2], [2, 3.5], [1, 3.5]]


def test_names_stay_as_typed(path):
    typed = ["No", "101", "1.10", "1.1", "null", "2020-01-01", "Cafe\N{COMBINING ACUTE ACCENT}"]
    path.write_text(
        "places:\n" + "".join(f"  {n}: {{x_m: 1, y_m: 1, yaw_deg: 0}}\n" for n in typed)
    )
    assert names(read_places(path)) == [*typed[:-1], "Café"]


def test_names_survive_being_saved(keeper, path):
    home = keeper()
    assert all(home.on_edit(set_place(name)).success for name in AWKWARD)
    assert names(read_places(path))[3:] == AWKWARD


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("x_m: 7,", "x_m: 70,", "'Bed' is off the map"),
        ("x_m: 7, y_m: 4", "x_m: 8.3, y_m: 1", "no room for the chair at the place 'Bed'"),
        ("x_m: 7, y_m: 4", "x_m: 2.7, y_m: 3", "'Bed' is in the keep-out zone 'Stairs'"),
        ("x_m: 7, y_m: 4", "x_m: 2.85, y_m: 3", "'Bed' is within 0.125 m of the keep-out zone"),
        ("x_m: 7,", "x_m: seven,", "x_m of the place 'Bed' should be a number"),
        ("x_m: 7,", "x_m: .nan,", "x_m of the place 'Bed' should be a number"),
        (", yaw_deg: 180", "", "'Bed' lacks yaw_deg"),
        ("Desk", "Bed", "'Bed' is given twice"),
        ("Desk", "D" * 61, "over 60 characters"),
        ("[2, 2], [2, 3.5]", "[2, 3.5], [2, 2]", "'Stairs' crosses itself"),
        ("[2, 2], [2, 3.5]", "[1, 3]", "'Stairs' has no area"),
        ("[2, 2], [2, 3.5], ", "", "'Stairs' needs 3 to 100 corners"),
        ("keep_out", "keepout", "did you mean 'keep_out'"),
        ("version: 1", "version: 2", "version 2"),
    ],
)
def test_a_fault_is_refused_by_name(settings, path, floor, old, new, cause):
    path.write_text(TEXT.replace(old, new))
    with pytest.raises(InputError, match=cause):
        load_home(path, settings, floor)


def test_a_refused_edit_changes_nothing(keeper, path):
    home = keeper()
    over_the_bed = np.array([(6, 3), (8, 3), (8, 5), (6, 5)], float)
    for edit, cause in (
        (HomeEdit(Change.SET_ZONE, "Rug", corners=over_the_bed), "'Bed' is in the keep-out zone"),
        (set_place("Far", math.nan), "'Far' is off the map"),
        (set_place(" "), "needs a name"),
        (HomeEdit(Change.REMOVE_ZONE, "Bed"), "no zone named 'Bed'"),
    ):
        reply = home.on_edit(edit)
        assert not reply.success
        assert cause in reply.message
    assert path.read_text() == TEXT
    assert len(home.home.places) == 3


def test_thirty_places_are_the_most(keeper):
    home = keeper()
    assert [home.on_edit(set_place(f"{n}")).success for n in range(28)] == [True] * 27 + [False]


def test_an_edit_loses_neither_comments_nor_a_hand_edit_made_meanwhile(keeper, path):
    home = keeper()
    path.write_text(by_hand := "# Mind the cat\n" + TEXT.replace("Desk", "Piano"))
    for edit in (set_place("Sofa"), HomeEdit(Change.REMOVE_PLACE, "Bed")):
        assert home.on_edit(edit).success
    assert names(read_places(path)) == names(home.home) == ["Kitchen table", "Piano", "Sofa"]
    assert [copy.read_text() for copy in path.parent.glob("*.bak")] == [by_hand]
    path.write_text("places: {half")
    assert not home.on_edit(set_place("Door")).success
    assert path.read_text() == "places: {half"


def test_a_spot_is_saved_only_at_rest_and_with_a_sure_fix(keeper):
    home, edit = keeper(), HomeEdit(Change.SAVE_SPOT, "Here")
    home.pose = Pose(6.0, 2.0, 0.5)
    home.on_localisation(Localisation(0.0, Fix.LOST))
    assert "not sure where" in home.on_edit(edit).message
    home.on_localisation(Localisation(0.0, Fix.FOUND))
    home.velocity = Velocity(0.0, 0.2)
    assert "moving" in home.on_edit(edit).message
    home.velocity = Velocity()
    assert home.on_edit(edit).success
    assert home.home.places[-1].pose == (6.0, 2.0, 0.5)


def visit(home, *places):
    for mission, name in enumerate(places, 1):
        pose = next(place.pose for place in home.home.places if place.name == name)
        for _repeated in range(2):
            home.on_navigator(NavigatorState(0.0, pose, mission, Progress.ARRIVED, place=name))


def test_the_usual_next_place_comes_first_also_after_a_restart(keeper):
    visit(keeper(), *["Bed", "Desk", "Kitchen table"] * 3)
    restarted = keeper()
    restarted.on_navigator(NavigatorState(0.0, Pose(7, 4), 0, Progress.IDLE))
    assert names(restarted.home) == ["Desk", "Kitchen table", "Bed"]
    assert sum(place.likelihood for place in restarted.home.places) == pytest.approx(1)


def test_a_lock_step_ride_writes_only_in_its_own_folder(keeper, path):
    home = keeper(live=False)
    visit(home, "Bed", "Desk")
    assert home.on_edit(set_place("Sofa")).success
    assert path.read_text() == TEXT
    assert not habits_file(path).exists()
    assert names(read_places(path.parent / "run" / "places.yaml"))[-1] == "Sofa"


def test_damaged_past_trips_are_left_alone(keeper, path):
    habits_file(path).write_text('{"version": 2}')
    warnings = []
    visit(keeper(warn=warnings.append), "Bed", "Desk")
    assert "later release" in warnings[0]
    assert habits_file(path).read_text() == '{"version": 2}'
