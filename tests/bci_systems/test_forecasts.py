"""What a verdict promises, and which models may drive a real chair."""

import re

import numpy as np
import pytest

import bci_wheelchair
from bci_decoder.kinds import Options
from bci_decoder.model import Model, load_model, save_model
from bci_paradigms.motor_imagery.protocol import car_trials
from bci_systems.models import forecast_for, with_model
from wheelchair_common.errors import InputError
from wheelchair_common.settings.files import override
from wheelchair_common.settings.presets import preset_settings
from wheelchair_sim.riders.cued import record
from wheelchair_sim.riders.imagery_eeg import SyntheticImagery


@pytest.fixture(scope="module")
def model():
    rng = np.random.default_rng(0)
    return bci_wheelchair.calibrate(
        "imagery", record(SyntheticImagery(1.3, rng), car_trials(rng, 40))
    )


def with_held_out(model, change):
    logits = model.arrays["held_out_logits"].copy()
    change(logits, model.arrays["held_out_labels"] == 1, model.arrays["held_out_trials"])
    return Model(model.header, {**model.arrays, "held_out_logits": logits})


def prepared(model, folder, base, **control):
    save_model(model, folder / "model.npz")
    changes = {
        "run": {"base": base, "model": folder / "model.npz", "eeg": "lsl"},
        "control": control,
    }
    settings = override(preset_settings("motor_imagery"), changes)
    return with_model(settings, "imagery", list, Options())[0].control


def slow(logits, resting, trials):
    logits[~resting] = (0.3, 0)


def restless(logits, resting, trials):
    logits[resting & (trials % 2 == 0)] = (3, 0)


def test_a_verdict_states_unwanted_moves_and_seconds_to_stop(model):
    stated = re.search(r"at most 0.1 unwanted moves an hour, (.+) s to stop", model.header.verdict)
    assert 1.5 < float(stated[1]) < 3


def test_a_good_model_drives_a_real_chair_with_no_limits(model, tmp_path):
    control = prepared(model, tmp_path, "whill")
    assert (control.move_s, control.caution) == (None, 1)


def test_the_seconds_to_stop_follow_from_the_held_out_evidence(model):
    """2 nats at 0.3 a second, after the 1.25 s in which a window fills."""
    forecast = forecast_for(with_held_out(model, slow), preset_settings("motor_imagery"))
    assert forecast.stop_s == pytest.approx(1.25 + 2 / 0.3, abs=0.3)


def test_held_out_rest_that_looks_like_imagery_raises_the_threshold(model, tmp_path):
    assert prepared(with_held_out(model, restless), tmp_path, "sim").caution > 2


@pytest.mark.parametrize(
    ("change", "control", "cause"),
    [
        (slow, {"short_moves": False}, "cannot stop within 8 s"),
        (slow, {"longest_wake_up_s": 20}, "waking the chair would take over 20 s"),
        (
            lambda *_: None,
            {"wake_up": False},
            "unwanted moves an hour, where the settings allow 0.1",
        ),
    ],
)
def test_a_model_that_cannot_meet_the_settings_is_refused_only_a_real_chair(
    model, tmp_path, change, control, cause
):
    changed = with_held_out(model, change)
    assert prepared(changed, tmp_path, "sim", **control).caution >= 1
    with pytest.raises(InputError, match=cause):
        prepared(changed, tmp_path, "whill", **control)


def test_a_released_model_still_drives_a_real_chair_in_short_moves(released, tmp_path):
    model = load_model(released / "runs" / "motor_imagery_best" / "model.npz")
    assert prepared(model, tmp_path, "whill").move_s == 6
