"""The operator's map, its edits and the call for help, against the real console."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
import yaml
from playwright.sync_api import expect

from tests.support.console_rig import AWKWARD, FLAT_CORNER, FLAT_SIZE_M, HOME, ConsoleRig, flat
from tests.support.live_run import LiveRun, wait_until
from tests.support.pages import look, picture
from wheelchair_common.bus import Reply
from wheelchair_common.map_server import write_grid
from wheelchair_common.topics import home
from wheelchair_common.topics.home import Change, Fix, HomeReply, Localisation, Place
from wheelchair_common.topics.saved_map import SAVED_MAP

pytestmark = pytest.mark.live

STAIRS = HOME.keep_out[0].corners.tolist()
CHAIR, REMEMBERED_WALL, SENSED_WALL = (63, 208, 201), (104, 122, 142), (190, 208, 226)
# The box on the screen round the map's pixels of some colours: left, top, right, bottom.
BOX_OF = """(colours) => {
  const map = document.getElementById("map"), { x, y } = map.getBoundingClientRect();
  const { data, width } = map.getContext("2d").getImageData(0, 0, map.width, map.height - 20);
  const wanted = new Set(colours.map(([r, g, b]) => (r << 16) + (g << 8) + b));
  let box = null;
  for (let i = 0; i < data.length; i += 4) {
    if (!wanted.has((data[i] << 16) + (data[i + 1] << 8) + data[i + 2])) continue;
    const across = x + ((i / 4) % width), down = y + Math.floor(i / 4 / width);
    box ??= [across, down, across, down];
    box = [Math.min(box[0], across), box[1], Math.max(box[2], across + 1), down + 1];
  }
  return box;
}"""


def pixel_finder(tab):
    """From the flat's outer walls as they are drawn: where a point of the map is on the screen."""
    walls = [REMEMBERED_WALL, SENSED_WALL]
    left, _, right, bottom = wait_until(lambda: tab.evaluate(BOX_OF, walls))
    scale = (right - left) / FLAT_SIZE_M[0]
    return lambda x, y: (left + (x - FLAT_CORNER[0]) * scale, bottom - (y - FLAT_CORNER[1]) * scale)


def drag(tab, start, end):
    tab.mouse.move(*start)
    tab.mouse.down()
    tab.mouse.move(*end, steps=2)
    tab.mouse.up()


def press(tab, name):
    tab.get_by_role("button", name=name, exact=True).click()


def test_a_searching_chair_is_not_on_the_saved_map_until_its_pose_is_set(tab):
    with ConsoleRig(nodes=(), map="flat.yaml") as rig:
        rig.publish(SAVED_MAP, flat())
        rig.publish(home.HOME, HOME)
        rig.publish(home.LOCALISATION, Localisation(0.0, Fix.SEARCHING, "Drive a little"))
        tab.goto(rig.operator)
        tab.get_by_role("link", name="Map, places and zones").click()
        expect(tab.locator("#fix")).to_have_text(re.compile("^Searching.*Drive a little”$"))
        at = pixel_finder(tab)
        assert tab.evaluate(BOX_OF, [CHAIR, SENSED_WALL]) is None
        expect(tab.get_by_role("button", name="Save this spot")).to_be_disabled()
        picture(tab, "searching")

        press(tab, "Set the chair's pose")
        tab.mouse.click(*at(3, 4))
        expect(tab.locator("#home-reply")).to_contain_text("drag the way")
        drag(tab, at(1, 7), at(0, 8))
        (given,) = rig.heard(home.INITIAL_POSE)
        assert given.frame == "map"
        assert given.pose == pytest.approx((1, 7, math.radians(135)), abs=0.05)

        rig.state = replace(rig.state, pose=given.pose._replace(yaw=0.0))
        rig.publish(home.LOCALISATION, Localisation(0.0, Fix.FOUND))
        rear_left = at(1 + rig.settings.chair.rear_m, 7 + rig.settings.chair.width_m / 2)
        wait_until(lambda: math.dist((tab.evaluate(BOX_OF, [CHAIR]) or [0, 0])[:2], rear_left) < 5)
        rig.publish(home.LOCALISATION, Localisation(0.0, Fix.LOST, "The chair is lost"))
        expect(tab.locator("#fix")).to_contain_text("Lost")
        wait_until(lambda: tab.evaluate(BOX_OF, [CHAIR]) is None)
        picture(tab, "lost")


def test_the_operator_edits_places_and_zones_and_saves_the_map(tab):
    with ConsoleRig(nodes=()) as rig:
        rig.publish(home.HOME, HOME)
        rig.bus.serve(home.SAVE_MAP, lambda: Reply(True, "Saved as <run>/map.yaml"))
        tab.goto(f"{rig.operator}#home")
        reply, name = tab.locator("#home-reply"), tab.get_by_label("Name", exact=True)

        press(tab, "Save this spot")
        tab.keyboard.type(AWKWARD)
        expect(tab.locator("#stop")).to_contain_text("Escape")
        tab.keyboard.press("Enter")
        edit = rig.heard(home.HOME_EDIT)[-1]
        assert (edit.change, edit.name, rig.stops) == (Change.SAVE_SPOT, AWKWARD, 0)
        rig.publish(home.HOME_REPLY, HomeReply(False, f"no room at {AWKWARD}"))
        expect(reply).to_have_text(f"no room at {AWKWARD}")
        expect(name).to_have_value(AWKWARD)
        tab.keyboard.press("Space")
        name.fill("é" * 3000)  # more than the socket takes
        tab.keyboard.press("Escape")
        wait_until(lambda: rig.stops == 2)
        press(tab, "Save")
        expect(reply).to_have_text("Not sent: the name is too long.")
        press(tab, "Cancel")

        places = (*HOME.places, Place(AWKWARD, rig.state.pose))
        rig.publish(home.HOME, replace(HOME, places=places))
        expect(tab.locator("#places li span").first).to_have_text(AWKWARD)
        press(tab, "Zoom out")
        drag(tab, (500, 400), (560, 370))
        press(tab, "Draw a zone")
        at, corners = pixel_finder(tab), [(2, 2), (4, 2), (4, 3.5), (2.5, 3)]
        for corner in (*corners, (0, 5)):
            tab.mouse.click(*at(*corner))
        press(tab, "Undo corner")
        name.fill("Wet floor")
        look(tab, "zone")
        press(tab, "Save")
        edit = rig.heard(home.HOME_EDIT, 2)[-1]
        assert (edit.change, edit.name) == (Change.SET_ZONE, "Wet floor")
        np.testing.assert_allclose(edit.corners, corners, atol=0.08)
        rig.publish(home.HOME_REPLY, HomeReply(True, "Saved the zone"))
        expect(name).to_be_hidden()

        press(tab, "Move Desk")
        drag(tab, at(0, 6), at(0, 4))
        press(tab, "Save")
        edit = rig.heard(home.HOME_EDIT, 3)[-1]
        assert (edit.change, edit.name) == (Change.SET_PLACE, "Desk")
        assert edit.pose == pytest.approx((0, 6, -math.pi / 2), abs=0.08)
        rig.publish(home.HOME_REPLY, HomeReply(True, "Moved the place"))

        for button in ("Remove Stairs", "Keep Stairs", f"Remove {AWKWARD}"):
            press(tab, button)
        picture(tab, "removing")
        press(tab, f"Yes, remove {AWKWARD}")
        (edit,) = rig.heard(home.HOME_EDIT, 4)[3:]
        assert (edit.change, edit.name) == (Change.REMOVE_PLACE, AWKWARD)
        press(tab, "Save the map")
        expect(reply).to_have_text("Saved as <run>/map.yaml")


# Playwright's own look at a page counts as a gesture, so the browser's rule is played here.
SOUND_NEEDS_A_CLICK = """
let clicked = false;
addEventListener("click", () => (clicked = true), { capture: true });
window.AudioContext = class extends AudioContext {
  constructor() { super(); if (!clicked) this.suspend(); }
};
window.sounding = 0;
for (const [verb, change] of [["start", 1], ["stop", -1]]) {
  const real = OscillatorNode.prototype[verb];
  OscillatorNode.prototype[verb] = function () { sounding += change; real.call(this); };
}
"""


def test_a_call_for_help_shows_and_sounds_through_a_reload_until_it_is_answered(tab):
    with ConsoleRig() as rig:
        rig.publish(home.HOME, HOME)
        tab.goto(rig.rider)
        for option in ("Help", "Validate"):
            press(tab, option)
        expect(tab.locator("#notices")).to_have_text("Help has been called")
        picture(tab, "help_rider")

        tab.add_init_script(SOUND_NEEDS_A_CLICK)
        tab.goto(rig.operator)
        expect(tab.get_by_role("alert")).to_contain_text("The rider is calling for help")
        tab.reload()
        expect(tab.get_by_role("alert")).to_be_visible()
        expect(tab.locator("#allow-sound")).to_be_visible()
        picture(tab, "help_operator")
        tab.get_by_role("button", name="Turn the sound on").click()
        expect(tab.locator("#allow-sound")).to_be_hidden()
        assert tab.evaluate("sounding") > 0
        press(tab, "I am coming")
        expect(tab.locator("#help")).to_be_hidden()
        assert tab.evaluate("sounding") == 0


@pytest.mark.extra
def test_a_home_is_set_up_on_the_page_and_the_rider_parks_in_it(tmp_path, tab):
    """In a whole launch, with nothing played."""
    saved, places = write_grid(flat(), tmp_path), tmp_path / "places.yaml"
    places.write_text("places: {Bed: {x_m: 8, y_m: 2.5, yaw_deg: 0}}")
    arguments = (f"world:={saved}", f"map:={saved}", f"places:={places}", "start:=2,5.5,0")
    with LiveRun(tmp_path / "run", "rider:=keyboard", *arguments) as run:
        rider = tab.context.new_page()
        rider.goto(run.address)
        watcher = run.ready().watch()
        tab.goto(run.address.replace("/?", "/operator?") + "#home")
        at, reply = pixel_finder(tab), tab.locator("#home-reply")
        press(tab, "Set the chair's pose")
        drag(tab, at(2.1, 5.4), at(3.5, 5.5))
        expect(tab.locator("#fix")).to_contain_text("knows where it is")
        for tool, name, draw in (
            ("Save this spot", "Window seat", lambda at: None),
            ("Add a place", "Kitchen table", lambda at: drag(tab, at(7.5, 7), at(7.5, 8))),
            ("Draw a zone", "Stairs", lambda at: [tab.mouse.click(*at(*c)) for c in STAIRS]),
        ):
            press(tab, tool)
            draw(pixel_finder(tab))
            tab.get_by_label("Name", exact=True).fill(name)
            press(tab, "Save")
            expect(tab.locator("#saved")).to_contain_text(name)
            expect(reply).to_contain_text(name)
        press(tab, "Save the map")
        expect(reply).to_contain_text("map.yaml")

        for option in ("Kitchen table", "Validate"):
            press(rider, option)
        watcher.until(lambda: watcher.latest_pose().x > 3)
        picture(tab, "home")
        expect(rider.locator("#notices")).to_have_text("Parked at Kitchen table")
        assert watcher.at_rest().pose == pytest.approx((7.5, 7, math.pi / 2), abs=0.15)
        picture(rider, "home_parked")
    kept = yaml.safe_load(places.read_text())
    assert list(kept["places"]) == ["Bed", "Window seat", "Kitchen table"]
    np.testing.assert_allclose(kept["keep_out"]["Stairs"], STAIRS, atol=0.08)
    assert (run.out / "map" / "map.yaml").exists()
