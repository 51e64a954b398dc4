"""Each system in the live graph, with its pages in headless Chromium."""

import io
import time

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.support import newcomer
from tests.support.live_run import LiveRun
from tests.support.pages import look
from wheelchair_common.topics import camera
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
        run.press_ctrl_c()
        expect(tab.locator("#ending")).to_contain_text("The run was interrupted.")
        expect(tab.locator("#gate-state")).to_have_text("No chair is running")


@pytest.mark.extra
@pytest.mark.parametrize("system", ["p300_goal", "tactile_p300", "motor_imagery", "sssep"])
def test_a_newcomer_arrives_by_keyboard_in_real_time(tmp_path, tab, system):
    with LiveRun(tmp_path, "rider:=keyboard", system=system) as run:
        tab.goto(run.address)
        run.ready()
        assert newcomer.drive(tab, system, time.sleep) == "Arrived"
        assert run.status() == 0
    expect(tab.locator("#open-report")).to_be_visible()


@pytest.mark.extra
@pytest.mark.parametrize("topic", ["/eye/image_raw", "/eye/image_raw/compressed"])
def test_a_cameras_images_reach_the_screen_over_dds(tmp_path, tab, topic):
    red = Image.new("RGB", (1280, 720), (200, 0, 0))
    red.save(jpeg := io.BytesIO(), "JPEG")
    image = camera.RawImage("eye", red.tobytes(), "rgb8", *red.size, 3 * red.width)
    image = camera.CompressedImage("eye", jpeg.getvalue()) if "compressed" in topic else image
    middle = """(c => c.getContext("2d").getImageData(c.width / 2, c.height / 3, 1, 1).data[0])
                (document.querySelector(".scene canvas"))"""
    with LiveRun(tmp_path, "rider:=keyboard", f"camera:={topic}", system="sssep") as run:
        tab.goto(run.address)
        watcher = run.ready().watch()
        expect(tab.locator("#notices")).to_contain_text(f"no image is arriving on {topic}")
        publish = watcher.bus.publisher(camera.images(topic))
        watcher.bus.every(1 / 15, lambda: publish(image))
        watcher.until(lambda: tab.evaluate(middle) > 190)
        expect(tab.locator("#notices")).to_be_empty()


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
