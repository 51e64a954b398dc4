"""The list of places, landmarks, notices and speech on the rider's screen."""

import math
import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from bci_paradigms.errands.errands import Entry
from bci_paradigms.motor_imagery import menu as imagery_menu
from tests.support.console_rig import AWKWARD, ConsoleRig, thirty_places
from tests.support.live_run import wait_until
from tests.support.pages import assert_nothing_overlaps, look, picture
from wheelchair_common.geometry import Pose
from wheelchair_common.topics import home
from wheelchair_common.topics.home import Fix, Localisation
from wheelchair_common.topics.navigation import (
    COMMAND,
    SPEED_LIMIT,
    Goal,
    Move,
    Progress,
    SpeedLimit,
)
from wheelchair_common.topics.selection import MENU, PRESENT, Action, Menu, Option, Phase, Stimulus
from wheelchair_common.topics.spoken_menu import BAR, SOUND, Bar, Sound
from wheelchair_console import speech

pytestmark = pytest.mark.live

CUT = """[...document.querySelectorAll(".option span")]
  .filter((words) => words.scrollHeight > words.clientHeight + 3)
  .map((words) => words.textContent)"""


def assert_options_are_whole_and_apart(tab):
    assert not tab.evaluate(CUT)
    assert_nothing_overlaps(tab)


def labels_reached_by_the_right_arrow(tab):
    reached = set()
    for _ in range(tab.locator(".option:enabled:visible").count()):
        tab.keyboard.press("ArrowRight")
        reached.add(tab.evaluate("document.activeElement.ariaLabel"))
    return reached


def offered(rig):
    return {option.label for option in rig.heard(MENU)[-1].options if option.offered}


def test_a_keyboard_rider_chooses_one_of_thirty_places_and_sees_the_trip(tab):
    with ConsoleRig() as rig:
        rig.publish(home.HOME, places := thirty_places())
        tab.goto(rig.rider)
        expect(tab.locator("#prompt")).to_have_text("Where to?")
        expect(tab.locator("[data-action=place]:enabled")).to_have_count(30)
        look(tab, "places", lambda: assert_options_are_whole_and_apart(tab))
        assert labels_reached_by_the_right_arrow(tab) == offered(rig)

        tab.get_by_role("button", name=AWKWARD).press("Enter")
        expect(tab.locator("#prompt")).to_have_text(f"Go to {AWKWARD}?")
        expect(tab.locator(".chosen")).to_have_text(AWKWARD)
        expect(tab.locator("[data-action=validate]")).to_be_focused()
        picture(tab, "confirming")
        tab.keyboard.press("Enter")
        assert [(c.move, c.place) for c in rig.heard(COMMAND)] == [(Move.PLACE, AWKWARD)]
        rig.publish(SPEED_LIMIT, SpeedLimit(0.7))
        expect(tab.locator("#notices li")).to_have_text([f"Going to {AWKWARD}", "Speed 70%"])
        picture(tab, "trip")

        there = next(place.pose for place in places.places if place.name == AWKWARD)
        rig.state = replace(rig.state, pose=there, progress=Progress.ARRIVED)
        expect(tab.locator("#notices")).to_contain_text(f"Parked at {AWKWARD}")
        expect(tab.locator("[data-action=place]:enabled")).to_have_count(29)
        picture(tab, "parked")
        rig.publish(home.LOCALISATION, Localisation(0.0, Fix.LOST, "Lost: ask for help"))
        expect(tab.locator("#notices li")).to_have_text(["Lost: ask for help", "Speed 70%"])


def test_a_tile_flashes_and_follows_the_menu_when_its_id_changes_meaning(tab):
    with ConsoleRig(nodes=(), rider="synthetic") as rig:
        actions = Action.STOP, Action.PLACE, Action.PLACE, Action.PLACE
        options = [
            Option(n, action, "SABC"[n], min(n, 1), n, True) for n, action in enumerate(actions)
        ]
        menu = Menu(1, Phase.WAITING_COMMAND, True, Pose(), tuple(options), question="Where to?")
        rig.publish(MENU, menu)
        tab.goto(rig.rider)
        tab.get_by_role("button", name="Allow flashes").click()
        expect(tab.locator(".tile")).to_have_text(["A", "B", "C"])

        def lit():
            rig.publish(PRESENT, Stimulus(1, 1, 0, (1, 3), rig.bus.eeg_now() + 0.1, 60.0))
            return tab.locator(".tile.lit").all_text_contents()

        assert wait_until(lit, 30) == ["A", "C"]
        picture(tab, "flash")
        options[1:] = [replace(options[1], action=Action.PAUSE), replace(options[2], label="D")]
        rig.publish(MENU, replace(menu, options=tuple(options)))
        expect(tab.locator(".tile")).to_have_text(["D"])
        expect(tab.locator(".actions .option")).to_have_text(["S", "A"])

        tab.get_by_role("button", name="Turn flashes off").click()
        expect(tab.locator(".lit")).to_have_count(0)
        tab.reload()
        expect(tab.get_by_role("button", name="Allow flashes")).to_be_visible()


def test_landmarks_lie_within_the_scene_and_clear_of_the_grid(tab):
    with ConsoleRig(route=[(8, 7), (8, 2)]) as rig:
        kinds = ["Doorway", "Gap", "Corridor end", "Round the corner", "Doorway", "Gap"]
        spots = [(1, 90), (4, 30), (8, 0), (7, -2), (2, -60), (3, -90)]  # metres and degrees
        for kind, (reach, degrees) in zip(kinds, spots, strict=True):
            x, y, yaw = rig.state.pose.compose(Pose(yaw=math.radians(degrees))).compose(Pose(reach))
            rig.landmarks += (Goal(reach, yaw, x, y, True, kind=kind, yaw=yaw),)
        tab.goto(rig.rider)
        expect(tab.locator(".landmark:enabled")).to_have_text(kinds)
        look(tab, "landmarks", lambda: assert_options_are_whole_and_apart(tab))
        assert labels_reached_by_the_right_arrow(tab) == offered(rig)
        tab.keyboard.press("m")
        expect(tab.locator(".entries").get_by_role("button", name="Help")).to_be_enabled()


@pytest.mark.parametrize(
    "system",
    [
        "tactile_p300",
        *(pytest.param(s, marks=pytest.mark.extra) for s in ("motor_imagery", "sssep")),
    ],
)
def test_arrow_keys_answer_the_lists_questions_in_each_step_system(tab, system):
    keys = {(0, 1): "ArrowUp", (1, 0): "ArrowLeft", (1, 2): "ArrowRight", (2, 1): "ArrowDown"}
    with ConsoleRig(system) as rig:
        rig.publish(home.HOME, thirty_places())
        tab.goto(rig.rider)
        menus, asked = rig.heard(MENU), ""
        expect(tab.locator("#prompt")).to_have_text("Where to?")
        look(tab, f"{system}_list", lambda: assert_options_are_whole_and_apart(tab))
        for wanted in (Action.GROUP, Action.PLACE, Action.VALIDATE):
            while True:  # down through the groups, until one has what is wanted
                menu, before = menus[-1], offered(rig)
                choices = [o for o in menu.options if o.offered and o.action is wanted]
                option = (choices or [o for o in menu.options if o.action is Action.GROUP])[0]
                expect(tab.locator("#prompt")).to_have_text(menu.question)
                expect(tab.get_by_role("button", name=option.label, exact=True)).to_be_enabled()
                picture(tab, f"{system}_{wanted.name}")
                asked = option.label if option.action is Action.PLACE else asked
                tab.keyboard.press(keys[option.row, option.column])
                wait_until(lambda before=before: offered(rig) not in (before, set()), 30)
                if choices:
                    break
        assert rig.heard(COMMAND)[-1].place == asked
        expect(tab.locator("[data-action=stop]")).to_be_enabled()
        picture(tab, f"{system}_trip")
        tab.keyboard.press("ArrowDown")
        assert rig.heard(COMMAND, 2)[-1].move is Move.STOP


@pytest.mark.extra
def test_the_tactile_second_question_turns_round_or_opens_the_list(tab):
    with ConsoleRig("tactile_p300") as rig:
        rig.ways = replace(rig.ways, forward_m=0.0, left_rad=0.0, right_rad=0.0)  # a dead end
        tab.goto(rig.rider)
        expect(tab.locator("[data-action=back]")).to_be_enabled()
        tab.keyboard.press("ArrowDown")
        expect(tab.locator("[data-action=more][data-side=Up]")).to_be_enabled()
        expect(tab.locator("[data-action=turn_round][data-side=Left]")).to_be_enabled()
        expect(tab.locator("#prompt")).to_have_text("Reverse, turn round, rest, or more?")
        picture(tab, "tactile_second")
        tab.keyboard.press("m")
        expect(tab.locator(".tile", has_text="Help")).to_be_enabled()


SPOKEN = """
window.played = [];
const { start, stop } = AudioBufferSourceNode.prototype;
AudioBufferSourceNode.prototype.start = function () { played.push(this); start.call(this); };
AudioBufferSourceNode.prototype.stop = function () { this.cut = true; stop.call(this); };
"""


@pytest.mark.extra
@pytest.mark.skipif(not speech.is_installed(), reason="needs: apt install espeak-ng")
def test_the_dial_shows_the_entries_and_each_name_spoken_cuts_off_the_last(tab):
    labels = [AWKWARD, "Bed, Desk, Kitchen table", "Sofa to Window seat", "Help or drive"]
    answers = [Entry(Action.GROUP, label) for label in labels]
    with ConsoleRig("motor_imagery", nodes=(), rider="synthetic") as rig:
        options = tuple(imagery_menu.options({0, 1, 2, 3, 6}, (), "More"))
        rig.publish(MENU, menu := Menu(1, Phase.WAITING_COMMAND, True, Pose(), options))
        tab.add_init_script(SPOKEN)
        tab.goto(rig.rider)
        expect(tab.locator(".dial text")).to_have_text("More")
        rig.publish(BAR, Bar(1, 6, 1.0, 0.5))
        expect(tab.locator(".pointed")).to_have_text("More")
        tab.locator(".brand").click()
        expect(tab.locator("#consent")).to_be_hidden()
        picture(tab, "dial_more")

        options = tuple(imagery_menu.options({0, 1, 2, 3}, answers, "More"))
        rig.publish(MENU, replace(menu, options=options, question="Where to?"))
        rig.publish(BAR, Bar(1, 1, 0.4, 0.5))
        expect(tab.locator(".dial span")).to_have_text(labels)
        look(tab, "dial_list", lambda: assert_options_are_whole_and_apart(tab))
        for count, sound in enumerate(
            [Sound("say", labels[1]), Sound("say", "Bed"), Sound("left")]
        ):
            rig.publish(SOUND, sound)
            wait_until(lambda count=count: tab.evaluate("played.length") > count, 30)
        long, short, _ = tab.evaluate("played.map((each) => each.buffer.duration)")
        assert long > 3 * short > 0.5
        assert tab.evaluate("played.map((each) => each.cut ?? false)") == [True, True, False]


VOICES = """
window.voices = [{ name: "remote", lang: "en-GB", localService: false }];
window.said = [];
window.SpeechSynthesisUtterance = class { constructor(text) { this.text = text; } };
speechSynthesis.getVoices = () => voices;
speechSynthesis.speak = ({ text, voice }) => said.push([text, voice.name]);
"""
INSTALL_A_VOICE = """voices.push({ name: "local", lang: "en-GB", localService: true });
speechSynthesis.dispatchEvent(new Event("voiceschanged"))"""


@pytest.mark.extra
def test_without_espeak_only_a_local_voice_speaks_and_both_pages_say_if_there_is_none(
    tab, monkeypatch
):
    monkeypatch.setattr(speech, "PROGRAM", "espeak-ng-that-is-not-installed")
    with ConsoleRig("tactile_p300", nodes=()) as rig:
        tab.add_init_script(VOICES)
        tab.goto(rig.rider)
        operator = tab.context.new_page()
        operator.goto(rig.operator)
        warnings = tab.locator("#notices"), operator.locator("#unspoken")
        for warning in warnings:
            expect(warning).to_have_text(re.compile("^Names cannot be spoken"))
        tab.locator(".pad").wait_for(state="attached")
        tab.locator(".brand").click()
        tab.evaluate(INSTALL_A_VOICE)
        for warning in warnings:
            expect(warning).to_be_empty()

        def said():
            rig.publish(SOUND, Sound("say", AWKWARD))
            return tab.evaluate("said")

        assert wait_until(said, 30)[0] == [AWKWARD, "local"]
