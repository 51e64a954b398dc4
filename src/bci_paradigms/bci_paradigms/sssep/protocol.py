"""The paper's two recordings: the screening of frequencies, and the cued trials."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from wheelchair_common.settings.sssep import COMMANDS, REST, TRIAL_S
from wheelchair_common.topics.tactors import Tactor

TACTORS = dict(zip(COMMANDS, (Tactor.LEFT, Tactor.RIGHT, Tactor.FORWARD), strict=True))
SCREENED_HZ = tuple(range(13, 36, 2))
TRIALS_PER_CLASS = 30
CROSS_BEFORE_S, CROSS_AFTER_S = 2.0, 5.0


class Period(NamedTuple):
    duration_s: float
    frequencies_hz: dict[str, float]
    """By command: the tactors that vibrate."""
    attend: str = REST
    events: tuple[str, ...] = ()


def screening(rng: np.random.Generator) -> list[Period]:
    """Each limb at each frequency, once attended and once during mental arithmetic."""
    trials = list(product(COMMANDS, SCREENED_HZ, ("attend", "count")))
    periods = []
    for limb, hz, task in (trials[index] for index in rng.permutation(len(trials))):
        attend = limb if task == "attend" else REST
        periods.append(Period(CROSS_BEFORE_S, {}))
        periods.append(Period(TRIAL_S, {limb: hz}, attend, (f"screen/{limb}/{hz}/{task}",)))
    return periods


def cued_trials(
    frequencies_hz: Sequence[float], with_rest: bool, rng: np.random.Generator
) -> list[Period]:
    """Without frequencies the tactors are still, as for the motor imagery baseline."""
    classes = (*COMMANDS, REST) if with_rest else COMMANDS
    vibrating = dict(zip(COMMANDS, frequencies_hz, strict=False))
    events = tuple(f"vibration/{limb}/{hz:g}" for limb, hz in vibrating.items())
    periods = [Period(CROSS_BEFORE_S, vibrating, REST, events)]
    for index in np.concatenate([rng.permutation(len(classes)) for _ in range(TRIALS_PER_CLASS)]):
        periods.append(Period(TRIAL_S, vibrating, classes[index], (f"cue/{classes[index]}",)))
        periods.append(Period(CROSS_AFTER_S + CROSS_BEFORE_S, vibrating))
    return periods
