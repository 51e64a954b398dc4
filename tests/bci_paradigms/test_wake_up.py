"""The wake-up pattern's bound holds for any EEG, and a rider who follows the cues gets through."""

import numpy as np
import pytest

from bci_paradigms.wake_up import WakeUp

LAG_S, CUE_S = 1.0, 2.0


def wakings(eeg, tasks, interval_s, seconds):
    """When the chair woke, for a rider who never stops trying. `eeg` is given the last two cues."""
    wake_up = WakeUp(tasks, LAG_S, CUE_S, interval_s, np.random.default_rng(0))
    times, last = [], 0
    for now in np.arange(0, seconds, CUE_S):
        if wake_up.cue is None:
            wake_up.lock()
            wake_up.begin(now)
        cue = wake_up.cue
        assert wake_up.on_evidence(now + CUE_S, eeg(cue, last))
        last = cue
        if not wake_up.locked:
            times.append(now + CUE_S)
    return times


@pytest.mark.parametrize("tasks", [2, 3])
@pytest.mark.parametrize("kind", ["sure of one task", "sure at random", "echoing the last cue"])
def test_no_eeg_that_ignores_the_cues_wakes_the_chair_sooner_than_the_interval(kind, tasks):
    rng, sure = np.random.default_rng(1), np.eye(tasks)
    eeg = {
        "sure of one task": lambda cue, last: sure[0],
        "sure at random": lambda cue, last: sure[rng.integers(tasks)],
        "echoing the last cue": lambda cue, last: sure[last],
    }[kind]
    assert len(wakings(eeg, tasks, interval_s=1000, seconds=20_000)) <= 20


@pytest.mark.parametrize(("tasks", "cues"), [(2, 9), (3, 6)])
def test_a_perfect_rider_needs_the_cues_that_beat_1_in_200(tasks, cues):
    assert wakings(lambda cue, last: np.eye(tasks)[cue], tasks, 36_000, 60)[0] == cues * CUE_S


def test_unusable_eeg_ends_an_attempt():
    wake_up = WakeUp(2, LAG_S, CUE_S, 36_000, np.random.default_rng(0))
    wake_up.begin(0.0)
    for now in np.arange(1, 9) * CUE_S:
        wake_up.on_evidence(now, None)
    assert (wake_up.locked, wake_up.cue) == (True, None)


def test_rest_that_keeps_asking_for_the_cues_makes_commands_harder_for_a_while():
    wake_up = WakeUp(2, LAG_S, CUE_S, 36_000, np.random.default_rng(0))
    for now in np.arange(0, 300, CUE_S):
        if wake_up.cue is None:
            wake_up.begin(now)
        wake_up.on_evidence(now + CUE_S, np.array([0.99, 0.01]))
    assert (wake_up.locked, wake_up.caution(1.0)) == (True, 4)
    wake_up.begin(3600)
    assert wake_up.caution(1.5) == pytest.approx(1.5, rel=0.05)
