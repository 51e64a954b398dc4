"""The guided calibration of the three systems that need no gaze, in lock step."""

import numpy as np
import pytest

from bci_acquisition.nodes import eeg_source
from bci_decoder.model import load_model
from tests.support.pupils import PUPILS
from wheelchair_bringup.lockstep import LockstepBus
from wheelchair_common.settings.files import override
from wheelchair_common.settings.presets import preset_settings
from wheelchair_common.topics.guide import GUIDE, GUIDE_REQUEST, IDLE, GuideRequest
from wheelchair_common.topics.selection import PRESENCE, Presence
from wheelchair_guide.nodes import guide
from wheelchair_sim.nodes import tactors
from wheelchair_sim.nodes.rider import amplify

pytestmark = pytest.mark.usefixtures("jobs_take_no_simulated_time")


class Session:
    def __init__(self, home, system, trials, *disturbances):
        self.bus = bus = LockstepBus()
        changes = {
            "run": {"eeg": "lsl", "desk": home, "out": home, "seed": 1},
            "guide": {"trials": trials, "test_trials": 4},
            "rider": {"strength": 1.8, "chunk_s": 0.1, "disturbances": disturbances},
        }
        settings = override(preset_settings(system), changes)
        amplify(bus, settings, PUPILS[system](bus, settings, np.random.default_rng(0)).generator)
        for node in (eeg_source, tactors, guide):
            node.connect(bus, settings)
        bus.subscribe(GUIDE, lambda state: setattr(self, "state", state))
        bus.publisher(PRESENCE)(Presence(True))
        bus.run(3)

    def request(self, action):
        self.bus.publisher(GUIDE_REQUEST)(GuideRequest(action))
        self.bus.run(0.5)

    def take_the_advice(self):
        self.request(step := self.state.step)
        while self.state.progress != IDLE:
            self.bus.run(0.2)
        return step


@pytest.mark.parametrize(
    ("system", "trials", "first"),
    [("tactile_p300", 4, ["check"]), ("motor_imagery", 30, []), ("sssep", 32, ["screen"])],
)
def test_following_the_advice_leads_to_a_tested_model(tmp_path, system, trials, first):
    lab = Session(tmp_path, system, trials)
    with lab.bus:
        assert "drive" not in lab.state.offers
        steps = [*first, "calibration", "test"]
        assert [lab.take_the_advice() for _ in steps] == steps, lab.state
        assert "Go on to the simulator" in lab.state.notes[-1]
        lab.request("practice")
    assert (tmp_path / "next").read_text() == "practice"
    reports = [next(tmp_path.glob(f"*_{kind}/report.html")) for kind in ("calibration", "test")]
    assert lab.state.reports == tuple(map(str, reports))
    assert "of 4 trials right" in reports[1].read_text()


def test_a_stopped_calibration_is_kept_but_makes_no_model(tmp_path):
    lab = Session(tmp_path, "motor_imagery", 30)
    with lab.bus:
        for _ in range(2):
            lab.request("calibration")
            lab.bus.run(5)
            lab.request("stop")
    assert len(list(tmp_path.glob("*/eeg.vhdr"))) == 2
    assert not list(tmp_path.glob("*/model.npz"))


def test_a_calibration_ends_once_more_would_add_little(tmp_path):
    lab = Session(tmp_path, "tactile_p300", None)
    with lab.bus:
        assert [lab.take_the_advice() for _ in range(2)] == ["check", "calibration"]
    model = load_model(next(tmp_path.glob("*/model.npz")))
    assert 90 <= model.header.figures["targets"] < 240, "the whole protocol has 8 trials of 30"
    assert "ended early" in lab.state.notes[-1]
    assert "unwanted moves an hour" in lab.state.notes[0]


def test_trials_that_a_dropout_spoils_are_repeated_and_never_held_against_the_rider(tmp_path):
    outages = [{"kind": "dead", "start_s": start_s, "duration_s": 17} for start_s in (30, 250)]
    lab = Session(tmp_path, "tactile_p300", 4, *outages)
    with lab.bus:
        assert [lab.take_the_advice() for _ in range(2)] == ["check", "calibration"]
        assert lab.state.notes[-1].endswith("repeated: 1.")
        lab.bus.run(240 - lab.bus.now())
        assert lab.take_the_advice() == "test"
    assert load_model(next(tmp_path.glob("*/model.npz"))).header.figures["targets"] >= 4 * 30
    assert lab.state.notes[-2].endswith("repeated: 1.")
    assert "4 of 4 trials right" in lab.state.notes[-1]
