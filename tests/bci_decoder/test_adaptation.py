"""The monitor that compares the EEG with its calibration, and what the P300 decoder follows."""

import numpy as np
import pytest
from pyriemann.geometry.distance import distance_riemann
from scipy.signal import lfilter

from bci_acquisition.source import replay
from bci_decoder.adaptation.monitor import EegMonitor
from bci_decoder.adaptation.potato import LIMIT, Potato
from bci_decoder.adaptation.spectra import Baseline, Spectrum
from bci_decoder.adaptation.survey import with_survey
from bci_decoder.kinds import Session
from bci_decoder.model import Header, Model
from bci_decoder.p300.ignored_scores import IgnoredScores
from bci_decoder.p300.latency import LatencyTracker
from bci_decoder.p300.response_size import ResponseSize
from wheelchair_common.recording import Recording
from wheelchair_common.topics.selection import Action, Selection
from wheelchair_sim.riders.disturbances import DisturbedEeg
from wheelchair_sim.riders.p300 import CHANNELS, RATE_HZ, synthetic_generator
from wheelchair_sim.riders.settings import RiderSettings

ONSET_S = 20


def recording(seconds, seed, *disturbances):
    rng = np.random.default_rng(seed)
    listed = RiderSettings(disturbances=disturbances).disturbances
    eeg = DisturbedEeg(synthetic_generator(1.0, rng), listed, rng)
    samples = eeg.read(np.arange(round(seconds * RATE_HZ)) / RATE_HZ)
    return Recording(CHANNELS, RATE_HZ, samples.astype(np.float32))


def calibrated(*disturbances):
    about = {"kind": "p300", "preset": "best", "timing": {}, "figures": {}, "drivable": True}
    header = Header(channels=CHANNELS, rate_hz=RATE_HZ, verdict="good", **about)
    return with_survey(Model(header, {}), [Session(recording(60, 0, *disturbances), replay)])


@pytest.fixture(scope="module")
def model():
    return calibrated()


def watch(model, **disturbance):
    """The monitor after 25 s of the disturbance, and how long after its onset it distrusted."""
    monitor, distrusted = EegMonitor(model, measures_noise=True), []
    changes = [{"start_s": ONSET_S, **disturbance}] if disturbance else []
    for chunk in replay(recording(ONSET_S + 25, 1, *changes), 0.25):
        if monitor.feed(chunk) and monitor.problem:
            distrusted.append(chunk.times[-1] - ONSET_S)
    return monitor, distrusted


def test_eeg_like_the_calibration_is_trusted_and_left_alone(model):
    monitor, distrusted = watch(model)
    assert not distrusted
    assert (monitor.gains == 1).all()
    assert monitor.noise < 1.3


@pytest.mark.parametrize("gain", [0.5, 2.0])
@pytest.mark.parametrize("released", [False, True])
def test_a_sudden_gain_is_distrusted_within_a_second_and_then_undone(model, gain, released):
    monitor, distrusted = watch(
        Model(model.header, {}) if released else model, kind="gain", size=gain
    )
    assert 0 < distrusted[0] <= 1
    assert distrusted[-1] < 6
    np.testing.assert_allclose(monitor.gains, gain, rtol=0.1)
    assert monitor.distance < 1


def test_a_slow_gain_on_one_electrode_is_followed_without_distrust(model):
    monitor, distrusted = watch(model, kind="gain", size=0.5, ramp_s=8, channels=["Pz"])
    assert not distrusted
    np.testing.assert_allclose(monitor.gains, np.where(np.equal(CHANNELS, "Pz"), 0.5, 1), rtol=0.1)


@pytest.mark.parametrize("kind", ["alpha", "artefact"])
def test_added_noise_is_not_taken_for_a_gain(model, kind):
    monitor, _ = watch(model, kind=kind, size=20)
    assert (monitor.gains == 1).all()
    assert (monitor.noise > 1.5) == (kind == "artefact"), "a rhythm fills only a few directions"


def test_a_dead_electrode_does_not_make_the_others_suspect(model):
    monitor, distrusted = watch(model, kind="dead", channels=["Cz"])
    assert (distrusted, monitor.gains.tolist()) == ([], [1] * len(CHANNELS))


def test_another_cap_stays_unlike_the_calibration(model):
    monitor, distrusted = watch(model, kind="cap")
    assert distrusted[0] <= 1
    assert monitor.distance > 1


def test_a_verdict_names_a_bad_electrode(model):
    assert model.header.verdict == "good"
    verdict = calibrated({"kind": "dead", "channels": ["P4"], "start_s": 40}).header.verdict
    assert verdict == "good. Bad electrodes: P4."


def test_far_from_its_centre_the_potato_measures_pyriemanns_distance():
    mixing = np.random.default_rng(0).normal(size=(3, 3)) + 3 * np.eye(3)
    centre = mixing @ mixing.T
    other = mixing @ np.diag([1e-1, 1e-1, 1e-1]) @ mixing.T
    potato = Potato(Baseline(np.array([centre] * 5), np.zeros((5, 3))))
    found = potato.distance(Spectrum(np.array([other] * 5), np.ones(3, bool)))
    assert found.total * LIMIT * np.sqrt(3) == pytest.approx(
        distance_riemann(centre, other), rel=0.05
    )


@pytest.mark.parametrize(
    ("mean", "spread", "likeness", "bias", "inflation"),
    [(0.4, 1.3, 0, 0.4, 1.69), (-0.4, 1, 0, 0, 1), (0, 1, 0.4, 0, 1.65)],
)
def test_ignored_scores_are_measured_apart_from_attended_ones(
    mean, spread, likeness, bias, inflation
):
    noise = np.random.default_rng(0).normal(0, spread * np.sqrt(1 - likeness**2), 4000)
    scores = mean + lfilter([1], [1, 0, 0, -likeness], noise)
    ignored, attention = IgnoredScores(), np.array([0.9, 0.02, 0.02, 0.02, 0.02])
    for index, score in enumerate(scores):
        option = index % 5
        ignored.add(0.175 * index, (option,), score + 3 * (option == 0), attention)
    assert ignored.bias == pytest.approx(bias, abs=0.1)
    assert ignored.inflation == pytest.approx(inflation, rel=0.15)


@pytest.mark.parametrize(
    ("mission", "action", "size"),
    [(1, Action.FORWARD, 0.5), (0, Action.GOAL, 1), (1, Action.STOP, 1)],
)
def test_only_a_confirmed_selection_teaches_the_size_of_the_response(mission, action, size):
    response = ResponseSize(auc=0.9)
    for selection in range(1, 20):
        for attended in [False] * 6 + [True] * 6:
            response.on_flash(selection, (2,), 0.5 * attended, 4 if attended else -4)
            response.on_flash(selection, (1,), 0.0, -4)
        response.on_selection(Selection(selection, 2, action, "", 24, mission, selection * mission))
    assert response.size == pytest.approx(size, abs=0.02)


def test_an_options_responses_count_at_a_new_latency_before_it_is_believed_of_all():
    tracker, stop, others = LatencyTracker(0.02), (0,), range(1, 20)
    ignored = np.full(len(tracker.steps), 0.3)
    early = np.where(tracker.steps == -4, 5.0, 0.3)
    for response in [ignored] * 20 + [early] * 3:
        tracker.update(0.35, others, ignored, np.zeros_like(ignored))
        tracker.update(0.175, stop, response, np.zeros_like(ignored))
    assert tracker.step == 0
    assert tracker.chances @ early < 1 < tracker.chances_if_attended(stop) @ early
    assert tracker.steps[tracker.chances_if_attended(others).argmax()] == 0
    assert tracker.chances_if_attended(()) == pytest.approx(tracker.chances)
