"""Each system in the live graph, with its pages in headless Chromium."""

import pytest
from playwright.sync_api import expect

from tests.support.live_run import LiveRun
from tests.support.pages import look
from wheelchair_common.topics.navigation import COMMAND, Move
from wheelchair_common.topics.selection import SELECTION
from wheelchair_common.topics.truth import TRUTH

pytestmark = pytest.mark.live


def under_way(watcher, timeout_s=60):
    watcher.until(lambda: max(map(abs, watcher.latest(TRUTH).velocity)) > 0.1, timeout_s)


def test_the_keyboard_picks_a_goal_and_the_operators_space_bar_stops_the_chair(tmp_path, tab):
    with LiveRun(tmp_path, "rider:=keyboard", "world:=corridor") as run:
        tab.goto(run.address)
        watcher = run.ready().watch(COMMAND)
        expect(tab.locator("#prompt")).to_have_text("Choose where to go")
        goals = tab.locator("[data-action=goal]:not(.landmark)")
        assert 0 < goals.and_(tab.locator(":enabled")).count() < goals.count() == 15
        tab.keyboard.press("ArrowUp")
        tab.keyboard.press("Enter")
        expect(tab.locator("[data-action=validate]")).to_be_focused()
        assert not watcher.all(COMMAND)
        tab.keyboard.press("Enter")
        under_way(watcher)
        assert watcher.latest(COMMAND).move is Move.POSE
        look(tab, "p300_goal")

        operator = tab.context.new_page()
        operator.goto(run.address.replace("/?", "/operator?"))
        expect(operator.locator("#nodes")).to_contain_text("mapper")
        operator.keyboard.press("Space")
        expect(operator.locator("#gate-reason")).to_have_text("stopped by the operator")
        watcher.at_rest()
        operator.close()
        tab.wait_for_timeout(1000)
        tab.get_by_role("button", name="Arm").click()
        expect(tab.locator("#gate-state")).to_have_text("Armed", timeout=10_000)
        assert watcher.at_rest().collisions == 0


def extra(system):
    return pytest.param(system, marks=pytest.mark.extra)


@pytest.mark.parametrize("system", ["tactile_p300", extra("motor_imagery"), extra("sssep")])
def test_an_arrow_key_drives_each_step_system(tmp_path, tab, system):
    with LiveRun(tmp_path, "rider:=keyboard", system=system) as run:
        tab.goto(run.address)
        watcher = run.ready().watch(COMMAND)
        expect(tab.locator("[data-action=forward]")).to_be_enabled()
        tab.keyboard.press("ArrowUp")
        under_way(watcher)
        tab.get_by_role("button", name="Stop space bar").click()
        assert watcher.at_rest().pose.distance(watcher.all(TRUTH)[0].pose) > 0


@pytest.mark.extra
@pytest.mark.parametrize("system", ["tactile_p300", "motor_imagery", "sssep"])
def test_a_synthetic_riders_eeg_drives_each_step_system(tmp_path, tab, system):
    with LiveRun(tmp_path, system=system) as run:
        watcher = run.ready().watch(SELECTION)
        tab.goto(run.address)
        expect(tab.locator("#gate-state")).to_have_text("Armed")
        if system != "tactile_p300":
            expect(tab.locator("#prompt")).to_contain_text("To wake the chair")
            if (sound := tab.get_by_role("button", name="Turn the sound on")).count():
                sound.click()
            look(tab, f"{system}_waking")
        under_way(watcher, 180)
        look(tab, system)
        tab.goto(run.address.replace("/?", "/operator?"))
        expect(tab.locator("#evidence li").first).to_be_visible()
        expect(tab.locator("#head g > *").first).to_be_visible()
        expect(tab.locator("#adaptation")).to_contain_text("like its calibration")
        look(tab, f"{system}_operator")
        run.press_ctrl_c()
        run.status()
    assert "Traceback" not in run.output
    assert (run.out / "report.html").exists()


COUNT_TONES = """
window.tones = [];
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function () { tones.push(this.type); start.call(this); };
"""


@pytest.mark.extra
def test_rider_and_operator_are_told_why_the_chair_stopped_itself(tmp_path, tab):
    (config := tmp_path / "gel.yaml").write_text(
        "rider: {disturbances: [{kind: gain, size: 0.5, start_s: 22}]}"
    )
    with LiveRun(tmp_path / "run", "world:=corridor", f"config:={config}") as run:
        tab.add_init_script(COUNT_TONES)
        tab.goto(run.address)
        tab.locator(".brand").click()
        operator = tab.context.new_page()
        operator.goto(run.address.replace("/?", "/operator?"))
        expect(tab.locator("#message")).to_contain_text("Stopped: The EEG has suddenly changed")
        look(tab, "halted")
        assert tab.evaluate("tones") == ["sawtooth"]
        expect(operator.locator("#warnings")).to_contain_text("The chair stopped itself")
        expect(operator.locator("#adaptation")).to_contain_text("allowing for gain")
        look(operator, "halted_operator")
        watcher = run.watch()
        under_way(watcher)
        run.press_ctrl_c()
        run.status()
        tab.goto((run.out / "report.html").as_uri())
        tab.locator("#halts").scroll_into_view_if_needed()
        look(tab, "halted_report")
