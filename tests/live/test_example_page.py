"""The example SSVEP chair in the live graph and a browser."""

import numpy as np
import pytest

from tests.support.installing import example_installed
from tests.support.live_run import LiveRun

pytestmark = pytest.mark.live

# Runs after the page's own callback in each frame.
SAMPLE = """() => new Promise((done) => {
  const targets = [...document.querySelectorAll(".target")], rows = [];
  requestAnimationFrame(function sample(ms) {
    rows.push([ms, ...targets.map((each) => Number(each.style.background.match(/\\d+/)[0]))]);
    rows.length < 40 ? requestAnimationFrame(sample) : done(rows);
  });
})"""


@pytest.mark.extra
def test_targets_flicker_only_once_allowed_and_then_follow_each_frames_time(tmp_path, tab):
    with (
        example_installed(tmp_path),
        LiveRun(tmp_path / "run", "attention:=none", system="ssvep") as run,
    ):
        tab.goto(run.ready().address)
        tab.get_by_text("photosensitive epilepsy").wait_for()
        tab.locator(".target:visible").nth(2).wait_for()
        assert np.ptp(np.array(tab.evaluate(SAMPLE))[:, 1:]) == 0
        tab.get_by_role("button", name="Allow flicker").click()
        frames = np.array(tab.evaluate(SAMPLE))[2:]
    sines = (1 + np.sin(2 * np.pi * frames[:, :1] / 1000 * (13, 17, 21))) / 2
    np.testing.assert_allclose((frames[:, 1:] / 255) ** 2.2, sines, atol=0.01)
