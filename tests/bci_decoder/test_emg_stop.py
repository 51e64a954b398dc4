from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from bci_acquisition.files import read_recording
from bci_acquisition.source import replay
from bci_decoder.kinds import Options, Session, calibrate, decode
from bci_decoder.model import Model, save_model
from bci_decoder.nodes import emg
from tests.support.eeg_samples import eeg
from wheelchair_bringup.lockstep import LockstepBus
from wheelchair_common.errors import InputError
from wheelchair_common.recording import Event, Recording
from wheelchair_common.settings.files import override
from wheelchair_common.topics.adaptation import ADAPTATION, Adaptation
from wheelchair_common.topics.eeg import EEG
from wheelchair_common.topics.selection import STOP_REQUEST

CHANNELS = ("Cz", "T7", "T8")
ONSETS_S = (5.5, 10.8, 15.4, 20.7)


def clenching(seed=0, microvolts=(0, 40, 40), rate_hz=250, channels=CHANNELS):
    """Bursts of a second, each a moment after its cue."""
    samples = eeg(26, rate_hz, len(channels), seed)
    rng = np.random.default_rng(seed + 100)
    for onset in ONSETS_S:
        burst = samples[round(onset * rate_hz) :][:rate_hz]
        burst += rng.normal(size=burst.shape) * microvolts * np.sqrt(rate_hz / 250)
    cues = tuple(Event(float(int(onset)), "cue/jaw", 2.0) for onset in ONSETS_S)
    return Recording(channels, rate_hz, samples, cues)


def session(recording):
    return Session(recording, partial(replay, chunk_s=1.0))


def stops(model, recording):
    lines = decode(model, session(recording))
    times = np.array([line["t"] for line in lines if line["p"]["clench"] >= 0.5])
    return times[np.diff(times, prepend=-9) > 1]


def assert_catches_each_burst(model, recording):
    delays = stops(model, recording) - ONSETS_S
    assert np.all((delays > 0) & (delays < 0.3))


@pytest.fixture(scope="module")
def model():
    return calibrate("emg", [session(clenching())], Options())


@pytest.mark.parametrize("rate_hz", [250, 1000])
def test_each_burst_stops_once_and_soon_at_any_rate(model, rate_hz):
    assert model.header.drivable
    assert_catches_each_burst(model, clenching(1, rate_hz=rate_hz))


def test_blinks_pops_offsets_and_mains_are_no_clench(model):
    recording = clenching(1)
    times = np.arange(len(recording.microvolts))[:, None] / 250
    blink = 400 * np.exp(-0.5 * ((times - 3) / 0.07) ** 2)
    hum = np.minimum(times / 2, 1) * 300 * np.sin(2 * np.pi * 50 * times)
    spoilt = recording.microvolts + blink + 500 * (times > 8.5) + hum + 75_000
    assert_catches_each_burst(model, replace(recording, microvolts=spoilt.astype(np.float32)))


def test_interference_ten_times_the_clench_is_cancelled_by_its_pattern():
    def disturbed(seed):
        recording = clenching(seed, (0, 20, 20))
        common = np.random.default_rng(seed + 7).normal(size=(len(recording.microvolts), 1))
        return replace(
            recording, microvolts=recording.microvolts + common * np.float32([200, 20, 9])
        )

    assert_catches_each_burst(calibrate("emg", [session(disturbed(0))], Options()), disturbed(1))


def test_one_of_two_temples_is_enough(model):
    recording = clenching(1)
    recording.microvolts[500:, 1] = 0
    assert_catches_each_burst(model, recording)


@pytest.mark.parametrize("fault", ["flat", "absent", "slow"])
def test_a_stop_that_cannot_work_holds_the_chair_and_says_why(model, settings, tmp_path, fault):
    recording = clenching(1, microvolts=0, rate_hz=128 if fault == "slow" else 250)
    if fault == "flat":
        recording.microvolts[:, 1:] = 0
    if fault == "absent":
        recording = replace(recording, channels=("Ch1", "Ch2", "Ch3"))
    save_model(model, tmp_path / "jaw.npz")
    bus, requests = LockstepBus(), []
    emg.connect(bus, override(settings, {"run": {"emg": tmp_path / "jaw.npz"}}))
    bus.subscribe(STOP_REQUEST, requests.append)
    for chunk in replay(recording):
        bus.publisher(EEG)(chunk)
    bus.run(0)
    assert len(requests) > recording.duration_s
    assert len(bus.warnings) == 1
    assert ("Hz" if fault == "slow" else "T7, T8") in requests[-1].cause


@pytest.mark.parametrize(
    ("gain", "followed", "reported", "clenches"),
    [
        (0.1, CHANNELS, 1.0, 0),
        (0.1, CHANNELS, 0.1, 4),
        (0.1, ("C3", "C4"), 0.1, 4),
        (1.0, CHANNELS, 10.0, 4),
    ],
)
def test_a_faded_cap_is_made_up_for_and_no_reported_rise_hides_a_clench(
    model, settings, tmp_path, gain, followed, reported, clenches
):
    save_model(model, tmp_path / "jaw.npz")
    bus, times = LockstepBus(), []
    emg.connect(bus, override(settings, {"run": {"emg": tmp_path / "jaw.npz"}}))
    bus.publisher(ADAPTATION)(Adaptation(0.0, "", followed, np.full(len(followed), reported)))
    recording = clenching(1)
    bus.subscribe(STOP_REQUEST, lambda _: times.append(chunk.times[-1]))
    for chunk in replay(replace(recording, microvolts=gain * recording.microvolts)):
        bus.publisher(EEG)(chunk)
        bus.run(0)
    assert np.sum(np.diff(times, prepend=-np.inf) > 2) == clenches


def test_a_cheek_electrode_is_found_by_its_name_or_named():
    recording = clenching(channels=("Cz", "T7", "EMG"))
    assert calibrate("emg", [session(recording)], Options()).header.channels == ("EMG",)
    named = calibrate("emg", [session(recording)], Options(channels=("t3",)))
    assert named.header.channels == ("T7",)


def test_a_recording_without_muscle_gives_a_model_that_may_not_drive():
    header = calibrate("emg", [session(clenching(microvolts=0))], Options()).header
    assert not header.drivable
    assert "cheek" in header.verdict


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (Options(channels=("Pz",)), "no channel 'Pz'"),
        (Options(classes=("bite",)), "no 'bite' events; it has 'cue/jaw'"),
        (Options(frequencies_hz=(13.0,)), "takes only"),
    ],
)
def test_bad_options_are_refused_with_the_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        calibrate("emg", [session(clenching())], options)


def test_a_damaged_model_is_refused(model):
    with pytest.raises(InputError, match="damaged"):
        stops(Model(model.header, {"rest": model.arrays["rest"]}), clenching())


@pytest.mark.parametrize("person", ["s069", "s420"])
def test_every_real_clench_of_another_run_is_caught(data, person):
    first, second = (read_recording(data / f"eeg/jaw/{person}_run{n}.edf") for n in (1, 2))
    found = stops(calibrate("emg", [session(first)], Options()), second)
    cues = second.named("cue/jaw")
    assert all(np.any((found > c.onset_s) & (found < c.onset_s + c.duration_s)) for c in cues)
    assert len(found) <= len(cues) + 1
