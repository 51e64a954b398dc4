"""Each disturbance does to the EEG what its name and size say."""

import mne
import numpy as np
import pytest
from scipy.signal import welch

from bci_systems.preparing import sssep
from wheelchair_bringup.resolve import begin, resolve
from wheelchair_common.errors import InputError
from wheelchair_common.recording import Recording
from wheelchair_common.settings import flat
from wheelchair_common.settings.files import override
from wheelchair_sim.riders.disturbances import DisturbedEeg
from wheelchair_sim.riders.p300 import synthetic_visual
from wheelchair_sim.riders.real_background import at_calibration
from wheelchair_sim.riders.settings import RiderSettings

RATE_HZ = 200.0
TIMES = np.arange(round(120 * RATE_HZ)) / RATE_HZ


class Constant:
    channels, rate_hz = ("Fz", "Cz", "Pz", "Oz"), RATE_HZ

    def __init__(self, microvolts):
        self._microvolts = microvolts

    def read(self, times):
        return np.full((len(times), 4), self._microvolts)


def disturbed(microvolts=0.0, **disturbance):
    listed = RiderSettings(disturbances=[disturbance]).disturbances
    return DisturbedEeg(Constant(microvolts), listed, np.random.default_rng(0))


def test_a_gain_begins_grows_and_ends_on_time_and_on_its_electrode_alone():
    timing = {"start_s": 10, "ramp_s": 20, "duration_s": 50}
    eeg = disturbed(1.0, kind="gain", size=4, channels=["cz"], **timing).read(TIMES)
    at = (RATE_HZ * np.array([9, 20, 30, 59, 60])).astype(int)
    np.testing.assert_allclose(eeg[at, 1], [1, 2, 4, 4, 1])
    assert (eeg[:, [0, 2, 3]] == 1).all()


@pytest.mark.parametrize(("kind", "band_hz"), [("artefact", (1, 8)), ("alpha", (8, 10.5))])
def test_added_noise_has_its_size_and_its_band(kind, band_hz):
    eeg = disturbed(kind=kind, size=20).read(TIMES)
    assert eeg.std(axis=0).max() == pytest.approx(20, rel=0.1)
    hz, power = welch(eeg[:, 3], RATE_HZ, nperseg=2000)
    assert power[(hz > band_hz[0] - 0.3) & (hz < band_hz[1] + 0.3)].sum() > 0.98 * power.sum()


def test_motion_follows_the_chairs_speed():
    eeg = disturbed(kind="motion", size=20)
    assert not eeg.read(TIMES).any()
    eeg.speed = 0.5
    assert eeg.read(TIMES).std() == pytest.approx(10, rel=0.1)


def test_dead_is_flat_missing_is_no_number_and_a_pop_is_on_one_electrode():
    assert not disturbed(5.0, kind="dead", channels=["Pz"]).read(TIMES)[:, 2].any()
    assert np.isnan(disturbed(kind="missing", channels=["Pz"]).read(TIMES)[:, 2]).all()
    leaps = np.abs(np.diff(disturbed(kind="pops", size=200).read(TIMES), axis=0)) > 50
    assert 40 < leaps.sum() < 80
    assert leaps.sum(axis=1).max() == 1


def rest_file(path, hz):
    wave = 30 * np.sin(2 * np.pi * hz * np.arange(3000) / 100)[:, None] * np.ones(3, np.float32)
    with mne.use_log_level("error"):
        Recording(("Pz", "Cz", "EOG"), 100.0, wave).to_raw().save(path)
    return path


def peak_hz(eeg, rate_hz):
    hz, power = welch(eeg[:, 0], rate_hz, nperseg=round(2 * rate_hz))
    return hz[power.argmax()]


def test_a_real_background_differs_between_calibration_and_ride(settings, tmp_path):
    files = {
        "calibration_background": rest_file(tmp_path / "open_raw.fif", 20),
        "background": rest_file(tmp_path / "closed_raw.fif", 10),
    }
    riding = override(settings, {"rider": files})
    for each, hz in ((at_calibration(riding), 20), (riding, 10)):
        rider = synthetic_visual(each, np.random.default_rng(0))
        assert rider.channels == ("Cz", "Pz")
        assert peak_hz(rider.read(np.arange(5000) / rider.rate_hz), rider.rate_hz) == hz


def test_an_sssep_rider_calibrates_on_a_background_without_c3_and_c4(settings, tmp_path):
    rider = {"background": rest_file(tmp_path / "rest_raw.fif", 10)}
    recording = sssep.calibration(override(settings, {"rider": rider}))
    assert recording.channels == ("Cz", "Pz")


def test_another_persons_cap_replaces_the_rider(tmp_path):
    eeg = disturbed(1000.0, kind="cap", recording=rest_file(tmp_path / "other_raw.fif", 12))
    samples = eeg.read(TIMES)
    assert (peak_hz(samples, RATE_HZ), samples.max() < 100) == (12, True)


def test_disturbances_survive_as_ros_parameters(settings):
    listed = [{"kind": "gain", "size": 2}, {"kind": "dead", "channels": ["Cz"], "start_s": 5}]
    changed = override(settings, {"rider": {"disturbances": listed}})
    parameters = {leaf.name: leaf.value for leaf in flat.flatten(changed)}
    assert flat.apply(settings, parameters, "parameters") == changed


@pytest.mark.parametrize(
    ("rider", "cause"),
    [
        ({"disturbances": [{"kind": "gian", "size": 2}]}, "did you mean 'gain'"),
        ({"disturbances": [{"kind": "latency", "size": 60}]}, "size from -0.2 to 0.2"),
        ({"disturbances": [{"kind": "dead", "channels": ["PZz"]}]}, "has no 'PZz'"),
        ({"background": "absent.edf"}, "absent.edf"),
        ({"calibration_background": "open.edf"}, "needs a background"),
    ],
)
def test_what_cannot_be_done_is_refused_before_the_run(tmp_path, rider, cause):
    with pytest.raises(InputError, match=cause):
        begin(resolve("p300_goal", {"out": str(tmp_path / "run")}, {"rider": rider}))
    assert not (tmp_path / "run" / "settings.yaml").exists()
