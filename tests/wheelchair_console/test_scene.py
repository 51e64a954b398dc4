"""What the rider's screen draws: the chair's real motion, walls that hide nothing, and a camera."""

import io
import math
from dataclasses import replace
from urllib.request import urlopen

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.support.console_rig import ConsoleRig
from tests.support.live_run import wait_until
from tests.support.pages import look
from tests.support.stepped_run import SteppedRun
from wheelchair_common.errors import InputError
from wheelchair_common.geometry import Pose
from wheelchair_common.topics import camera
from wheelchair_common.topics.camera import CompressedImage, Intrinsics, RawImage
from wheelchair_common.topics.sensing import TF_STATIC, Transform, Transforms
from wheelchair_console.camera import decoded

CHAIR, GOAL = (47, 169, 163), (255, 178, 36)
WALL_RED = 70
"""Walls are redder than this, and the floor and its lines are not."""
SPOTS = """(() => {
  const pane = document.querySelector("#goal-pane canvas").getBoundingClientRect();
  return [...document.querySelectorAll("[data-action=goal]:enabled:not(.landmark)")].map((goal) => {
    const { x, y, width, height } = goal.getBoundingClientRect();
    return [goal.ariaLabel, x + width / 2 - pane.x, y + height / 2 - pane.y];
  });
})()"""


def pixels(tab, selector):
    url = tab.locator(selector).evaluate("canvas => canvas.toDataURL()")
    with urlopen(url) as png:
        return np.array(Image.open(png).convert("RGB")).astype(int)


def count(image, colour):
    return (np.abs(image - colour).max(axis=2) < 6).sum()


def test_the_chair_and_its_goal_stay_in_view_while_the_next_goals_hold_still(tmp_path, tab):
    with SteppedRun(tmp_path, rider="keyboard") as run:
        run.open(tab, run.rider)
        for option in ("4 m 30° left", "Validate"):
            run.until(tab.get_by_role("button", name=option, disabled=False).count)
            tab.get_by_role("button", name=option).click()
        seen = []
        for _ in range(5):
            run.wait(2.5)
            expect(tab.locator("#prompt")).to_contain_text("Moving")

            def has_moved_on(seen=seen):
                image = pixels(tab, "#chair-pane canvas")
                differs = not seen or (image != seen[-1]).any(axis=2).mean() > 0.05
                return [image] if differs and count(image, GOAL) > 30 else []

            seen += wait_until(has_moved_on, 20)
            assert count(seen[-1], CHAIR) > 100
        expect(tab.locator("#goal-pane p")).to_have_text("Goals from where the chair will stop")
        look(tab, "onward")


@pytest.mark.parametrize("world", ["sssep_obstacles", "tactile_building"])
def test_no_wall_lies_under_a_goal(tmp_path, tab, world):
    with SteppedRun(tmp_path, rider="keyboard", world=world) as run:
        run.open(tab, run.rider)
        run.until(lambda: len(tab.evaluate(SPOTS)) >= 3)
        run.wait(3)
        wait_until(lambda: (pixels(tab, "#goal-pane canvas")[..., 0] > WALL_RED).mean() > 0.01)
        floor = pixels(tab, "#goal-pane canvas")
        for label, x, y in tab.evaluate(SPOTS):
            around = floor[round(y) - 4 : round(y) + 5, round(x) - 4 : round(x) + 5]
            red, _, blue = np.median(around, (0, 1))
            assert red < WALL_RED or blue > 200, label  # a checkpoint's flag is bright blue


def floor_with_a_patch(lens, height_m, pitch, patch):
    """What a camera 0.3 m ahead of the axle sees of a grey floor with a red patch on it."""
    u, v = np.meshgrid(np.arange(lens.width), np.arange(lens.height))
    right, down = (u - lens.cx) / lens.fx, (v - lens.cy) / lens.fy
    falls, ahead = (
        down * math.cos(pitch) + math.sin(pitch),
        math.cos(pitch) - down * math.sin(pitch),
    )
    reach = height_m / np.maximum(falls, 1e-6)
    x, y = 0.3 + reach * ahead, -reach * right
    image = np.full((*u.shape, 3), 90, np.uint8)
    image[(np.floor(x) + np.floor(y)) % 2 == 0] = 120
    image[falls < 0.02] = 150, 170, 200
    image[np.hypot(x - patch[0], y - patch[1]) < 0.3] = 255, 0, 0
    return image


def test_each_goal_lies_on_its_own_spot_of_the_cameras_floor(tab):
    lens, pitch = Intrinsics(640, 480, 340.0, 340.0, 330.0, 235.0), math.radians(15)
    patch = 4 * math.cos(math.radians(30)), 4 * math.sin(math.radians(30))
    rgb = floor_with_a_patch(lens, 1.4, pitch, patch)
    image = RawImage("eye", rgb[..., ::-1].tobytes(), "bgr8", 640, 480, 3 * 640)
    with ConsoleRig(camera="cam/image_raw") as rig:
        mount = Transform(0.0, "base_link", "eye", Pose(0.3), 1.4, pitch=pitch)
        rig.publish(TF_STATIC, Transforms((mount,)))
        rig.publish(camera.camera_info("/cam/image_raw"), lens)
        tab.goto(rig.rider)
        expect(tab.locator("#notices")).to_have_text(
            "No camera: no image is arriving on cam/image_raw"
        )

        def goals_on_red():
            rig.publish(camera.images("/cam/image_raw"), image)
            floor = pixels(tab, "#goal-pane canvas")
            under = {label: floor[round(y), round(x)] for label, x, y in tab.evaluate(SPOTS)}
            return [label for label, (red, green, _) in under.items() if red > green + 80]

        look(tab, "camera", lambda: wait_until(lambda: goals_on_red() == ["4 m 30° left"], 30))
        expect(tab.locator("#notices")).to_contain_text("No camera")  # and no frozen picture
        wait_until(lambda: count(pixels(tab, "#goal-pane canvas"), (178, 0, 0)) == 0, 30)


@pytest.mark.parametrize(
    ("encoding", "row"),
    [
        ("rgb8", [200, 30, 40] * 2),
        ("bgra8", [40, 30, 200, 255] * 2),
        ("yuv422", [104, 82, 212, 82]),
        ("yuv422_yuy2", [82, 104, 82, 212]),
    ],
)
def test_the_usual_encodings_give_the_same_red(encoding, row):
    padded = bytes([*row, 0, 0]) * 2
    picture = decoded(RawImage("", padded, encoding, 2, 2, len(row) + 2))
    np.testing.assert_allclose(np.array(picture.convert("RGB")), [[[200, 30, 40]] * 2] * 2, atol=3)


def test_an_image_that_cannot_be_shown_is_refused_with_its_cause():
    Image.new("RGB", (8, 8)).save(jpeg := io.BytesIO(), "JPEG")
    assert decoded(CompressedImage("", jpeg.getvalue())).size == (8, 8)
    short = RawImage("", b"abc", "rgb8", 2, 2, 6)
    for image, cause in (
        (CompressedImage("", b"not a picture"), "damaged"),
        (short, "damaged"),
        (replace(short, encoding="16UC1"), "its encoding is '16UC1'"),
        (replace(short, width=10_000, height=10_000), "10000 by 10000"),
    ):
        with pytest.raises(InputError, match=cause):
            decoded(image)
