"""Each system's course, driven to its end by somebody who reads only the screen."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.support import newcomer
from tests.support.pages import look
from tests.support.stepped_run import SteppedRun

SYSTEMS = ("p300_goal", "tactile_p300", "motor_imagery", "sssep")


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("preset", ["best", pytest.param("paper", marks=pytest.mark.extra)])
def test_a_newcomer_arrives_by_keyboard_and_is_shown_the_outcome(tmp_path, tab, system, preset):
    ways = []
    with SteppedRun(tmp_path, system, rider="keyboard", preset=preset, participant="P01") as run:
        run.open(tab, run.rider)
        outcome = newcomer.drive(tab, system, run.wait, lambda screen: ways.append(screen["way"]))
    assert outcome == "Arrived"
    names = [f"Checkpoint {n}" for n in range(1, len(run.settings.run.route))] + ["Finish"]
    assert list(dict.fromkeys(re.findall(r"Checkpoint \d|Finish", " ".join(ways)))) == names

    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["collisions"] == 0
    expect(tab.locator("#ending")).to_contain_text(f"Path{summary['path_m']:.1f} m")
    expect(tab.locator("#gate-state")).to_have_text("No chair is running")
    expect(tab.locator("#open-report")).to_be_focused()
    if system == "p300_goal":
        look(tab, "arrived")
        tab.keyboard.press("Enter")
        report = tab.frame_locator("#report iframe")
        expect(report.locator("#about")).to_have_text(re.compile(r"Practice · 2\d.* P01"))
        expect(report.locator("#clock")).to_have_text("0 s")  # its script runs
        look(tab, "arrived_report")
