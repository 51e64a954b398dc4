"""When the EEG changes, the chair neither moves unasked nor goes deaf to Stop."""

import math
from functools import cache

import numpy as np
import pytest

from bci_paradigms.hearing import could_be_stop
from tests.support.bci_rig import BciRig, Driver, errand_runner
from wheelchair_bringup.resolve import begin, resolve
from wheelchair_common.settings.files import override
from wheelchair_common.topics.adaptation import ADAPTATION
from wheelchair_common.topics.selection import NO_OPTION, Phase
from wheelchair_common.topics.spoken_menu import SOUND
from wheelchair_common.topics.tactors import VIBRATE, Tactor

SYSTEMS = ("p300_goal", "tactile_p300", "motor_imagery", "sssep")


@pytest.fixture(scope="module")
def rider(tmp_path_factory):
    @cache
    def calibrated(system, preset):
        out = str(tmp_path_factory.mktemp(system))
        own = {"sssep": {"frequencies_hz": (17, 21, 27)}, "rider": {"chunk_s": 0.1}}
        return begin(resolve(system, {"out": out, "preset": preset}, own))

    def with_disturbances(system, *disturbances, preset="best", **changes):
        changed = override(calibrated(system, preset), {"rider": {"disturbances": disturbances}})
        return override(changed, changes)

    return with_disturbances


def under_way(settings):
    """A rider who has just set off. Their disturbances count from now."""
    driver = Driver(settings)
    driver.rig.eeg.start = math.inf
    assert driver.rig.run_until(lambda: driver.rig.moving, 200)
    driver.rig.eeg.start = driver.rig.bus.eeg_now()
    return driver


@pytest.mark.parametrize("system", SYSTEMS)
def test_no_onset_moves_a_resting_riders_chair(rider, system):
    kinds = [
        ("artefact", 20),
        ("gain", 0.5),
        ("alpha", 30),
        ("gain", 2),
        ("pops", 200),
        ("cap", None),
    ]
    listed = [
        {"kind": kind, "size": size, "start_s": 10 + 25 * place, "duration_s": 15}
        for place, (kind, size) in enumerate(kinds)
    ]
    rig = BciRig(rider(system, *listed, run={"attention": "none"}))
    rig.bus.run(160)
    assert not rig.commands


@pytest.mark.parametrize("system", SYSTEMS)
def test_at_half_the_gain_the_chair_stops_itself_says_why_and_goes_on_when_asked(rider, system):
    rig = under_way(rider(system, {"kind": "gain", "size": 0.5, "start_s": 0.5})).rig
    vibrations = rig.record(VIBRATE)
    assert rig.run_until(lambda: not rig.moving, 4.0)
    assert [halt.planned for halt in rig.halts] == [False]
    rig.bus.run(0.2)
    assert "changed" in rig.menu.message
    assert "changed" in rig.bus.warnings[-1]
    rumbled = any((v.tactor, v.duration_s) == (Tactor.BACK, 1.0) for v in vibrations)
    assert rumbled == (system == "tactile_p300")
    assert rig.run_until(lambda: rig.moving, 200)


@pytest.mark.parametrize(
    ("system", "disturbance"),
    [
        ("p300_goal", {"kind": "gain", "size": 2}),
        ("p300_goal", {"kind": "artefact", "size": 40}),
        ("p300_goal", {"kind": "latency", "size": 0.08}),
        ("motor_imagery", {"kind": "motion", "size": 10}),
        ("motor_imagery", {"kind": "dead", "channels": ["C3"]}),
    ],
)
def test_the_chair_brakes_within_8_s_of_the_wish(rider, system, disturbance):
    driver = under_way(rider(system, {**disturbance, "start_s": 1.5}))
    driver.rig.bus.run(2.5)
    driver.want_to_stop()
    assert driver.rig.run_until(lambda: not driver.rig.moving, 8.0)


@pytest.mark.parametrize("latency_s", [-0.07, 0.06])
def test_a_changed_latency_is_recovered_and_the_model_stays_as_it_was(rider, latency_s):
    settings = rider("p300_goal", {"kind": "latency", "size": latency_s})
    stored = settings.run.model.read_bytes()
    rig = BciRig(settings, errand_runner(0))
    states = rig.record(ADAPTATION)
    assert rig.run_until(lambda: len(rig.moves) == 3, 90)
    assert states[-1].latency_s == pytest.approx(latency_s, abs=0.02)
    assert rig.verdicts.wrong()[1] == 0
    assert settings.run.model.read_bytes() == stored


def test_a_rider_too_weak_to_stop_quickly_gets_short_moves_and_a_good_one_does_not(rider):
    weak, good = (under_way(rider(system)).rig for system in ("tactile_p300", "p300_goal"))
    for rig in (weak, good):
        rig.run_until(lambda rig=rig: not rig.moving, 15)
    assert weak.commands[-1][0] - weak.moves[-1] == pytest.approx(6, abs=0.2)
    assert [halt.planned for halt in weak.halts] == [True]
    assert good.moving


@pytest.mark.parametrize("system", ["motor_imagery", "sssep"])
def test_the_cues_are_spoken_and_a_long_rest_locks_the_chair_again(rider, system):
    driver = Driver(rider(system))
    rig, sounds = driver.rig, driver.rig.record(SOUND)
    rig.move_s = 1.0
    cues = []
    rig.bus.every(
        0.5, lambda: cues.append(rig.menu.phase is Phase.RESTING and rig.menu.pending >= 0)
    )
    assert rig.run_until(lambda: rig.moving)
    spoken = {"imagine", "relax"} if system == "motor_imagery" else {"forward", "right", "ready"}
    assert spoken <= {sound.name for sound in sounds}
    driver.rest()
    rig.bus.run(60)
    moves = len(rig.moves)
    driver.rest(False)
    cues.clear()
    assert rig.run_until(lambda: len(rig.moves) > moves)
    assert sum(cues) > 20


def test_the_paper_preset_adapts_nothing(rider):
    rig = BciRig(rider("p300_goal", {"kind": "gain", "size": 0.5}, preset="paper"))
    states = rig.record(ADAPTATION)
    rig.bus.run(30)
    assert (len(rig.selected), states) == (1, [])


@pytest.mark.parametrize("nats", [0.05, 0.3, 1.5, 4.0])
def test_evidence_of_any_strength_seldom_hides_a_stop_and_only_weak_evidence_halts(nats):
    noise = np.random.default_rng(0).normal(0, math.sqrt(2 * nats), (2000, 13))
    wanting, resting = ([could_be_stop(each + sign * nats) for each in noise] for sign in (1, -1))
    assert np.mean(wanting) > 0.95
    assert np.mean(resting) < 0.002 if nats > 1 else np.mean(resting) > 0.1


def test_a_long_pause_by_the_operator_locks_the_imagery_chair(rider):
    rig = under_way(rider("motor_imagery")).rig
    rig.arm(False)
    rig.bus.run(20)
    rig.arm(True)
    assert rig.run_until(lambda: rig.menu.pending != NO_OPTION, 60)
    assert (rig.menu.phase, len(rig.moves)) == (Phase.RESTING, 1)
