import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm
from sklearn.metrics import roc_auc_score

from bci_decoder import kinds
from bci_decoder.model import load_model, save_model
from bci_decoder.p300.likelihood import Likelihood, bounded
from bci_decoder.p300.swlda import stepwise_regression
from bci_decoder.p300.training import Assessment
from bci_paradigms.p300_goal.protocol import copy_targets
from bci_systems.models import session
from wheelchair_common.errors import InputError
from wheelchair_sim.riders.p300 import flashes_of, record, synthetic_generator


def recording(settings, seed, trials=8, interval_s=0.175, strength=1.0):
    rng = np.random.default_rng(seed)
    paced = settings.model_copy(
        update={"p300": settings.p300.model_copy(update={"interval_s": interval_s})}
    )
    return record(
        synthetic_generator(strength, rng), flashes_of(copy_targets(paced, rng, trials), interval_s)
    )


def fit(recorded, **options):
    return kinds.calibrate("p300", [session(recorded)], kinds.Options(**options))


def scores(model, recorded):
    return np.array([line["score"] for line in kinds.decode(model, session(recorded))])


def auc(model, recorded):
    return roc_auc_score([flash.target for flash in recorded.flashes()], scores(model, recorded))


@pytest.fixture(scope="module")
def model(settings):
    return fit(recording(settings, 0))


@pytest.fixture(scope="module")
def later(settings):
    return recording(settings, 1, trials=6)


def test_stepwise_regression_keeps_what_matters_with_least_squares_weights():
    rng = np.random.default_rng(0)
    features = rng.normal(size=(400, 12))
    response = features[:, [2, 7]] @ (1.0, -2.0) + 0.1 * rng.normal(size=400)
    weights = stepwise_regression(features, response)
    kept = np.flatnonzero(weights)
    assert {2, 7} <= set(kept) != set(range(12))
    exact = np.linalg.lstsq(np.c_[features[:, kept], np.ones(400)], response, rcond=None)[0][:-1]
    np.testing.assert_allclose(weights[kept], exact, atol=1e-8)


def test_the_auc_agrees_with_scikit_learn_where_scores_tie():
    targets = np.arange(200) % 5 == 0
    tied = np.round(np.random.default_rng(0).normal(size=200) + targets)
    assert Assessment(tied, targets).auc == pytest.approx(roc_auc_score(targets, tied))


def test_gaussian_scores_give_their_known_likelihood_ratio():
    """Unit variances and a distance d between the means give d * x - d**2 / 2."""
    targets = np.arange(30_000) % 5 == 0
    line = Likelihood.fit(np.random.default_rng(0).normal(size=30_000) + 1.5 * targets, targets)
    assert (line.slope, line.offset) == pytest.approx((1.5, -1.125), abs=0.1)


def test_the_cross_validated_figure_holds_on_another_recording(model, later):
    assert 0.84 < model.header.figures["auc"] < 0.95
    assert auc(model, later) == pytest.approx(model.header.figures["auc"], abs=0.05)


@pytest.mark.parametrize("interval_s", [0.07, 0.7])
def test_the_fastest_and_slowest_flashes_work(settings, interval_s):
    fitted = fit(recording(settings, 0, 5, interval_s))
    assert fitted.header.timing["interval_s"] == pytest.approx(interval_s)
    assert auc(fitted, recording(settings, 1, 3, interval_s)) > 0.65


def test_one_minute_of_calibration_still_gives_honest_ratios(settings, later):
    ratios = np.exp(bounded(scores(fit(recording(settings, 2, trials=3)), later)))
    ignored = ratios[[not flash.target for flash in later.flashes()]]
    assert ignored.mean() < 1.5  # 1 at best, but a few large ratios sway the mean of 420


def test_decoding_reads_neither_labels_nor_later_samples(model, later):
    unlabelled = tuple(flash._replace(target=None).event() for flash in later.flashes()[:100])
    end = round((unlabelled[-1].onset_s + 1.0) * later.rate_hz)
    cut = replace(later, microvolts=later.microvolts[:end], events=unlabelled)
    np.testing.assert_allclose(scores(model, cut), scores(model, later)[:100], atol=1e-4)


def test_it_carries_on_without_a_dead_electrode(model, later):
    microvolts = later.microvolts.copy()
    microvolts[:, later.channels.index("Pz")] = 0
    assert auc(model, replace(later, microvolts=microvolts)) > auc(model, later) - 0.06


def test_a_short_top_up_beats_starting_afresh(settings, model, later):
    short = recording(settings, 3, trials=1)
    assert auc(fit(short, previous=model), later) > auc(fit(short), later)


def test_shuffled_labels_give_a_model_that_may_not_drive(settings, wheelchair, tmp_path):
    recorded = recording(settings, 0)
    flashes = recorded.flashes()
    labels = np.random.default_rng(0).permutation([flash.target for flash in flashes])
    events = tuple(f._replace(target=bool(t)).event() for f, t in zip(flashes, labels, strict=True))
    shuffled = fit(replace(recorded, events=events))
    save_model(shuffled, tmp_path / "m.npz")
    status, _, error = wheelchair("ride p300_goal model:=m.npz")
    assert (status, "chance" in error) == (2, True)

    forced = replace(shuffled, header=shuffled.header.model_copy(update={"drivable": True}))
    save_model(forced, tmp_path / "m.npz")
    assert wheelchair("ride p300_goal model:=m.npz duration:=300 out:=run")[0] == 1
    assert json.loads((tmp_path / "run" / "summary.json").read_text())["missions"] == 0


@pytest.mark.parametrize(
    ("targets", "shift", "verdict"),
    [(10, 0.8, "too short to tell"), (400, 0.0, "no better than chance"), (400, 0.8, "usable")],
)
def test_a_verdict_tells_a_short_recording_from_a_bad_one(targets, shift, verdict):
    quantiles = [norm.ppf((np.arange(n) + 0.5) / n) for n in (targets, 5 * targets)]
    labels = np.arange(6 * targets) < targets
    assert verdict in Assessment(np.concatenate(quantiles) + shift * labels, labels).verdict()


@pytest.mark.parametrize("held", [False, True], ids=["a gap", "a held value"])
def test_a_verdict_says_how_much_eeg_was_lost(model, later, held):
    first, end = (round(time_s * later.rate_hz) for time_s in (20, 37))
    samples = later.microvolts.copy()
    samples[first:end] = samples[first - 1]
    cut = replace(later, microvolts=samples) if held else replace(later, gaps=((first, end),))
    assert "The EEG was lost for 17.0 s" in fit(cut).header.verdict
    assert "lost" not in model.header.verdict


def test_calibrating_over_a_model_keeps_the_old_one(model, later, wheelchair, tmp_path):
    later.to_raw().save(tmp_path / "later_raw.fif", verbose="error")
    save_model(model, tmp_path / "m.npz")
    old = (tmp_path / "m.npz").read_bytes()
    status, said, _ = wheelchair("calibrate p300 later_raw.fif --out m.npz")
    assert (status, "kept as earlier/m.npz" in said) == (0, True)
    assert (tmp_path / "earlier" / "m.npz").read_bytes() == old != (tmp_path / "m.npz").read_bytes()


@pytest.mark.parametrize("preset", ["best", "paper"])
def test_a_real_person_through_the_commands(wheelchair, tmp_path, data, preset):
    folder = data / "eeg" / "p300" / "wadsworth"
    files = sorted(folder.glob("calib*"))
    status, output, _ = wheelchair("calibrate", "p300", *files, "--out", "m", "--preset", preset)
    assert (status, "auc" in output) == (0, True)
    if preset == "paper":
        assert 6 <= len(load_model(tmp_path / "m").header.details["used_channels"]) <= 10
    status, output, _ = wheelchair("decode", "m", sorted(folder.glob("test*"))[0])
    assert set(json.loads(output.splitlines()[0])) == {"t", "code", "score"}


def test_a_foreign_or_cut_model_file_is_refused(model, tmp_path):
    save_model(model, path := tmp_path / "m.npz")
    np.savez(foreign := tmp_path / "other.npz", weights=np.ones(3))
    path.write_bytes(path.read_bytes()[:5000])
    for file in (path, foreign):
        with pytest.raises(InputError, match="not a model"):
            load_model(file)
