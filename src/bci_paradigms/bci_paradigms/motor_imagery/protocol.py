"""The paper's calibration: a car drives on, and a puddle in its lane asks for imagery."""

import numpy as np

from bci_paradigms.protocol import Period
from wheelchair_common.imagery_tasks import REST, RIGHT_HAND

TRIALS = 160
CUE_S, FEEDBACK_S, END_S = 2.0, 4.25, 8.0
"""From a trial's start: the puddle appears, it reaches the car, and the trial ends."""
PAUSE_S = (0.5, 3.0)


def car_trials(rng: np.random.Generator, trials: int = TRIALS) -> list[Period]:
    periods = []
    for number in rng.permutation(trials):
        task = (RIGHT_HAND, REST)[number % 2]
        periods.append(Period(CUE_S, picture="road"))
        periods.append(Period(END_S - CUE_S, task, (f"cue/{task}",), picture="road", scored=True))
        periods.append(Period(rng.uniform(*PAUSE_S)))
    return periods
