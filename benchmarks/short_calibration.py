"""The guided P300 calibration that ends by itself, beside the whole protocol.

Each speller rider is resampled from their calibration files, at their own flash rate, and both
models are scored on their untouched test files.
"""

from dataclasses import replace

import numpy as np
from sklearn.metrics import roc_auc_score

from bci_decoder import kinds
from bci_paradigms.p300_goal.protocol import TRIALS, copy_targets
from bci_systems.models import session
from benchmarks import p300_people as people
from benchmarks.common import parser, print_table, run_all
from wheelchair_common.settings.files import override
from wheelchair_common.settings.presets import preset_settings
from wheelchair_guide.early_end import LEAST_SHARE, is_enough
from wheelchair_sim.riders.p300 import flashes_of, record, recorded_generator
from wheelchair_sim.riders.recorded import Recorded

SEEDS = 3


def auc(recording, person):
    model = kinds.calibrate("p300", [session(recording)], kinds.Options())
    scored = [
        (flash.target, line["score"])
        for test in person.test
        for flash, line in zip(test.flashes(), kinds.decode(model, session(test)), strict=True)
    ]
    return roc_auc_score(*zip(*scored, strict=True))


def first(recording, seconds):
    events = tuple(event for event in recording.events if event.onset_s < seconds)
    samples = recording.microvolts[: round(seconds * recording.rate_hz)]
    return replace(recording, microvolts=samples, events=events)


def measure(name, seed):
    """The minutes and the AUC of the short calibration, and then of the whole one."""
    person, rng = people.person(name), np.random.default_rng(seed)
    rider = Recorded.fit(person.calibration)
    settings = override(preset_settings(), {"p300": {"interval_s": rider.interval_s}})
    periods = copy_targets(settings, rng, None)
    whole = record(recorded_generator(rider, rng), flashes_of(periods, rider.interval_s))
    trial_s = sum(period.duration_s for period in periods) / TRIALS
    for trials in range(round(LEAST_SHARE * TRIALS), TRIALS + 1):
        short = first(whole, trials * trial_s)
        if is_enough(settings, [session(short)], trials / TRIALS):
            break
    return trials * trial_s / 60, auc(short, person), TRIALS * trial_s / 60, auc(whole, person)


if __name__ == "__main__":
    cases = [(name, seed) for name in people.SPELLERS for seed in range(SEEDS)]
    results = np.reshape(run_all(measure, cases, parser(__doc__).parse_args().jobs), (-1, SEEDS, 4))
    means = results.mean(axis=1)
    means = np.column_stack((means, means[:, 3] - means[:, 1]))
    digits = (1, 3, 1, 3, 3)
    rows = [
        [n, *map(round, row.tolist(), digits)]
        for n, row in zip(people.SPELLERS, means, strict=True)
    ]
    rows.append(["**all**", *map(people.mean_and_interval, means.T, digits)])
    print_table(["person", "minutes", "AUC", "whole protocol's minutes", "its AUC", "lost"], rows)
    print(f"Median: {np.median(results[..., 0]):.1f} minutes")
