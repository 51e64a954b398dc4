"""Both pages say what is so now, and what to do about it."""

import json
import re

from playwright.sync_api import expect

from bci_paradigms.command_dispatcher import NEWS_S
from tests.support.pages import assert_nothing_overlaps, look, picture
from tests.support.stepped_run import SteppedRun
from wheelchair_common.topics.navigation import COMMAND
from wheelchair_common.topics.selection import MENU, STOP_REQUEST, StopRequest
from wheelchair_common.topics.truth import INTENT


def says(tab, selector, words):
    return lambda: words in tab.locator(selector).inner_text()


def test_stops_pauses_and_a_reopened_screen_are_told_as_they_are(tmp_path, tab):
    with SteppedRun(tmp_path, "motor_imagery", rider="keyboard") as run:
        operator = run.open(tab.context.new_page(), run.operator)
        run.wait(1)
        expect(operator.locator("#gate")).to_have_text(re.compile("^StartingThe simulated chair"))
        run.open(tab, run.rider)
        run.until(says(tab, "#prompt", "Choose a direction"))
        tab.keyboard.press("ArrowUp")
        run.wait(2)
        expect(tab.locator("[data-side=Down]:visible")).to_have_text("Stop")
        look(tab, "imagery_moving", lambda: assert_nothing_overlaps(tab))

        tab.keyboard.press("Space")
        run.wait(2)
        expect(tab.locator("#prompt")).to_have_text("Stopped")
        expect(tab.locator("#message")).to_have_text("Stopped by the operator. Press Arm to go on.")
        expect(operator.locator("#warnings")).to_contain_text("chair stopped")
        picture(tab, "stopped")
        tab.locator("#arm").click()
        run.wait(1)
        expect(operator.locator("#warnings")).to_be_empty()
        expect(operator.locator("#earlier-warnings")).to_contain_text("chair stopped")

        tab.keyboard.press("ArrowUp")
        run.wait(1)
        operator.locator("#pause").click()
        run.wait(3)
        expect(tab.locator("#prompt")).to_have_text("Paused")
        operator.locator("#arm").click()
        run.wait(1)

        tab.goto("about:blank")
        run.until(says(operator, "#gate", "Stopped"))
        expect(operator.locator("#gate")).to_contain_text("closed or hidden")
        run.open(tab, run.rider)
        run.until(says(tab, "#message", "screen was lost for a while, and is back. Press Arm"))
        for page in (tab, operator):
            assert "closed" not in page.locator("body").inner_text()
        look(operator, "reopened_operator")
        tab.locator("#arm").click()
        run.wait(1)

        for _ in range(2):  # the run ends short of the wall
            tab.keyboard.press("ArrowUp")
            run.wait(8)
        expect(tab.locator("#message")).to_contain_text("no room to go forward. Choose Right, ")
        picture(tab, "blocked")
        operator.get_by_role("button", name="Finish the run").click()
        run.wait(1)
    for page in (tab, operator):
        expect(page.locator("#ending")).to_contain_text("The run has endedThe operator ended it.")
        expect(page.locator("#ending")).to_contain_text("Missions4")
        assert "Not connected" not in page.locator("body").inner_text()
    look(operator, "ended_operator")

    assert json.loads((tmp_path / "summary.json").read_text())["missions"] == 4
    tab.goto((tmp_path / "report.html").as_uri())
    kinds = ["Stopped", "Paused", "Waiting to be armed"]
    expect(tab.locator("#interruptions td:nth-child(3)")).to_have_text(kinds)
    expect(tab.locator("#interruptions td:nth-child(2)").nth(1)).to_have_text("3.0 s")
    expect(tab.locator(".lane-name")).to_have_text(["Selections", "Armed", *sorted(kinds, key=len)])
    look(tab, "interrupted_report")


def test_a_lost_link_is_still_an_alarm(tmp_path, tab):
    with SteppedRun(tmp_path / "run", "sssep", rider="keyboard") as run:
        run.open(tab, run.rider)
        run.until(says(tab, "#prompt", "Choose a direction"))
        tab.evaluate("socket.close(); WebSocket = class { readyState = 0 }; 0")
        expect(tab.locator("#prompt")).to_have_text("Not connected")
        expect(tab.locator("#gate")).to_contain_text("Stop on this page cannot reach the chair")
        expect(tab.locator("#ending")).to_be_hidden()
        picture(tab, "not_connected")


def test_the_papers_stop_and_remove_are_inactive_and_best_can_choose_again(tmp_path, tab):
    for preset, prompt in (("paper", "choose another goal"), ("best", "Remove to choose again")):
        with SteppedRun(tmp_path / preset, rider="keyboard", preset=preset) as run:
            run.open(tab, run.rider)
            run.bus.subscribe(COMMAND, (commands := []).append)
            run.until(says(tab, "#prompt", "Choose where to go"))
            tab.get_by_role("button", name="2 m ahead").click()
            run.wait(0.5)
            expect(tab.locator("#prompt")).to_contain_text(prompt)
            look(tab, f"validating_{preset}", lambda: assert_nothing_overlaps(tab))
            if preset == "paper":
                expect(tab.locator(".inactive:disabled")).to_have_text(["Stop", "Remove"])
                expect(tab.get_by_role("button", name="2 m 30° left")).to_be_enabled()
                continue
            tab.get_by_role("button", name="Remove").click()
            run.wait(0.5)
            expect(tab.locator("[data-action=validate]")).to_be_disabled()
            assert not commands


def test_the_demo_says_who_chooses_and_its_warnings_end_with_their_causes(tmp_path, tab):
    flat = {"kind": "dead", "channels": ["Pz"], "start_s": 1, "duration_s": 4}
    with SteppedRun(tmp_path, changes={"rider": {"disturbances": [flat]}}) as run:
        run.bus.subscribe(INTENT, (intents := []).append)
        run.bus.subscribe(MENU, (menus := []).append)
        operator = run.open(tab.context.new_page(), run.operator)
        run.open(tab, run.rider)
        run.until(says(operator, "#warnings", "flat: Pz"))
        expect(tab.locator("#prompt")).to_have_text("A simulated rider is choosing")
        expect(tab.locator("#hint")).to_contain_text("wheelchair launch p300_goal rider:=keyboard")
        attended = menus[-1].options[intents[-1].option].label
        expect(tab.locator(".attended")).to_have_attribute("aria-label", attended)
        expect(tab.locator("#notices")).to_have_text(f"It attends to: {attended}")
        look(tab, "demo", lambda: expect(tab.locator("#minimap")).to_be_in_viewport(ratio=1))

        run.until(says(operator, "#signal", "Every electrode is good"))
        expect(operator.locator("#warnings")).not_to_contain_text("flat")
        picture(operator, "demo_operator")

        run.until(says(tab, "#prompt", "Moving"))
        run.bus.publisher(STOP_REQUEST)(StopRequest("a clench"))
        run.wait(0.5)
        expect(tab.locator("#message")).to_have_text("Stopped: a clench")
        run.wait(NEWS_S)
        expect(tab.locator("#message")).not_to_contain_text("clench")


def test_a_simulated_rider_who_follows_the_cues_is_not_said_to_attend_to_start(tmp_path, tab):
    with SteppedRun(tmp_path, "motor_imagery") as run:
        run.open(tab, run.rider)
        run.until(says(tab, "#notices", "It attends to: Start"))
        run.until(says(tab, "#message", "Relax"))
        expect(tab.locator("#notices")).not_to_contain_text("attends")
        picture(tab, "demo_waking")
