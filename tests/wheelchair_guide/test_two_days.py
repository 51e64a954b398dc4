"""A participant's two days on the operator's page: nothing is lost, and nothing misstated."""

import re

import pytest
from playwright.sync_api import expect

from bci_decoder.model import load_model
from tests.support.live_run import wait_until
from tests.support.pages import look, picture
from tests.support.stepped_session import SteppedSession
from wheelchair_analysis.ratings import read_ratings
from wheelchair_common.settings import files

pytestmark = pytest.mark.usefixtures("jobs_take_no_simulated_time")

SHORT = "guide: {trials: 3, test_trials: 2}\nrider: {strength: 3}"
NOTE_ALARMS = """new MutationObserver(() => {
  if (document.body?.innerText.includes("Not connected")) sessionStorage.alarm = "raised";
}).observe(document, { subtree: true, childList: true, characterData: true })"""


def open_pages(session, operator, rider):
    operator.goto(session.operator)
    rider.goto(session.rider)


def take(session, operator, step, advised=True):
    """Press a step's button, and wait until it is over."""
    button = operator.locator(f"#offer-{step}{':not(.other)' if advised else ''}")
    button.wait_for()
    before = session.steps_taken
    button.click()
    wait_until(lambda: session.steps_taken > before, 180)


def rate(operator, **ratings):
    for question, rating in ratings.items():
        operator.get_by_label(question.replace("_", " "), exact=True).select_option(str(rating))
    operator.get_by_role("button", name="Save the ratings").click()


def test_two_days_with_a_dropout_a_bad_repeat_and_a_reload(tmp_path, tab):
    (config := tmp_path / "short.yaml").write_text(SHORT)
    home, operator, rider = tmp_path / "P01", tab, tab.context.new_page()
    tab.context.add_init_script(NOTE_ALARMS)
    given = {"eeg": "lsl", "participant": "P01", "out": str(home), "config": str(config)}
    given |= {"duration": "12", "seed": "1"}
    notes, models = operator.locator("#notes"), operator.locator("#models li")

    with SteppedSession("tactile_p300", **given) as session:
        open_pages(session, operator, rider)
        take(session, operator, "check")
        session.dropout = 0.4, 17.0
        take(session, operator, "calibration")
        expect(notes).to_contain_text(re.compile(r"Model: good.*lost for 1[67]\.\d s.*repeated: 1"))
        session.dropout = 0.3, 17.0
        take(session, operator, "test")
        expect(notes).to_contain_text("2 of 2 trials right, and 1 left out")

        take(session, operator, "practice")
        expect(rider.locator("#message")).to_contain_text(re.compile("Practice of .*12 s ran out"))
        expect(operator.locator("#rated-run option")).to_have_text([re.compile("^Practice of 2")])
        rate(operator)
        expect(operator.locator("#saved-ratings")).to_contain_text("nothing has been saved")
        assert not list(home.glob("*/ratings.csv"))
        rate(operator, Workload=3, Learnability=0, Confidence=4)
        expect(operator.locator("#saved-ratings")).to_contain_text("Workload 3, Learnability 0")
        look(operator, "day_one")
    expect(operator.locator("#ending")).to_contain_text("The session has ended")
    assert [page.evaluate("sessionStorage.alarm") for page in (operator, rider)] == [None, None]
    (first_model,), (first_run,) = home.glob("*_calibration/model.npz"), home.glob("*_practice")
    assert load_model(first_model).header.figures["targets"] >= 3 * 30
    kept = {path: path.read_bytes() for path in home.rglob("*") if path.is_file()}

    with SteppedSession("tactile_p300", **given) as session:
        session.unplugged = ("Pz",)
        open_pages(session, operator, rider)
        expect(operator.locator("#guide-text")).to_contain_text("The model needs Pz")
        expect(operator.locator("#signal")).to_contain_text("missing, and needed by the model: Pz")
        expect(operator.locator("#path [aria-current=step]")).to_have_text("Signal")
        expect(operator.get_by_label("Workload")).to_be_disabled()
        expect(operator.get_by_label("Workload")).to_have_value("3")
        picture(operator, "day_two_signal")
        session.unplugged = ()
        for step in ("check", "test", "top_up"):
            take(session, operator, step)
        expect(models).to_have_count(2)
        expect(models.first).to_contain_text("in use")

        session.attends = False
        take(session, operator, "calibration", advised=False)
        session.attends = True
        operator.reload()
        expect(notes).to_contain_text("The new model cannot drive, so that of")
        states = [re.compile(each) for each in ("cannot drive", "in use", "2 of 2 trials right")]
        expect(models).to_contain_text(states)
        look(operator, "day_two_models")
        operator.locator(f"#use-{first_model.parent.name}").click()
        expect(models.last).to_contain_text("in use")

        take(session, operator, "drive")
        expect(operator.get_by_label("Workload")).to_have_value("")
        rate(operator, Workload=1, Learnability=4, Confidence=2)
        expect(notes).to_contain_text("The ratings are in the report: Drive of")
        operator.get_by_label("Questionnaire").select_option("NASA-TLX")
        demands = dict.fromkeys(("Mental_demand", "Physical_demand", "Temporal_demand"), 60)
        rate(operator, **demands, Performance=20, Effort=35, Frustration=5)
        expect(operator.locator("#saved-ratings")).to_contain_text("Frustration 5")
        picture(operator, "day_two_rated")

        link = operator.get_by_role("link", name="Online test of").last
        rider.goto(link.evaluate("link => link.href"))
        expect(rider.locator("main")).to_contain_text(re.compile("P01.*1 left out", re.S))
        picture(rider, "test_report")

    assert {path: path.read_bytes() for path in kept} == kept
    assert read_ratings(first_run) == {"Workload": 3, "Learnability": 0, "Confidence": 4}
    (drive,) = home.glob("*_drive")
    assert (drive / "model.npz").read_bytes() == first_model.read_bytes()
    assert files.load(drive / "settings.yaml").run.model_from.startswith(first_model.parent.name)
    rider.goto((drive / "report.html").as_uri())
    expect(rider.locator("#about")).to_have_text(re.compile(r"Drive · 2\d.* · participant P01"))
    expect(rider.get_by_role("row", name="Raw TLX")).to_contain_text("40")
    expect(rider.get_by_role("row", name="Workload")).to_contain_text("1 0 (almost no effort) to 4")
    picture(rider, "drive_report")
