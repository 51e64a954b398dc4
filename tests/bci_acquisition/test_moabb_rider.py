"""On MOABB's fake data sets, which download nothing."""

from importlib.util import find_spec

import pytest

from bci_acquisition.files.people import read_person
from wheelchair_common.errors import InputError

pytestmark = pytest.mark.skipif(not find_spec("moabb"), reason="the moabb extra is not installed")


@pytest.fixture(autouse=True)
def own_mne_folders(tmp_path, monkeypatch):
    monkeypatch.setenv("MNE_DATA", str(tmp_path))
    monkeypatch.setenv("_MNE_FAKE_HOME_DIR", str(tmp_path))


def test_a_p300_subject_is_a_person_with_labelled_flashes():
    person = read_person("moabb:FakeVirtualRealityDataset:2")
    assert (len(person.calibration), len(person.test)) == (30, 30)
    recording = person.test[0]
    assert (recording.channels, recording.rate_hz) == (("C3", "Cz", "C4"), 128)
    assert recording.microvolts.std() == pytest.approx(20, rel=0.05)
    assert [flash.target for flash in recording.flashes()] == [True, False] * 30


def test_an_imagery_subjects_classes_are_cues():
    cues = read_person("moabb:fakedataset:1").calibration[0].named("cue/")
    assert [(cue.name, cue.duration_s) for cue in cues[:2]] == [("cue/fake1", 3), ("cue/fake2", 3)]


@pytest.mark.parametrize(
    ("rider", "cause"),
    [
        ("moabb:FakeDataset", "expected moabb:DATASET:SUBJECT"),
        ("moabb:FakeDataset:99", "it has 1 to 10"),
        ("moabb:FakeDatset:1", "did you mean 'fakedataset'"),
    ],
)
def test_a_wrong_name_is_refused_with_the_choices(rider, cause):
    with pytest.raises(InputError, match=cause):
        read_person(rider)
