"""The forecasts of motor imagery and of SSSEP.

A few minutes of held-out rest can show that a false command is rare within one minute, and never
that it is rare within ten hours. So they set what a command needs while the chair is awake, and the
wake-up pattern supplies the rest of the bound.
"""

import math
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np
from scipy.special import softmax

from bci_decoder.model import Model
from bci_paradigms.cumulative_sums import CumulativeSums
from bci_paradigms.motor_imagery import rules as imagery_rules
from bci_paradigms.motor_imagery.settings import ImagerySettings
from bci_paradigms.settings import ControlSettings
from bci_paradigms.sssep import rules as sssep_rules
from bci_paradigms.sssep.settings import SssepSettings
from bci_paradigms.wake_up import MAX_CAUTION, WakeUp
from bci_systems.forecasts.forecast import Forecast
from wheelchair_common.arrays import Floats
from wheelchair_common.settings import Settings
from wheelchair_common.steady_state import COMMANDS, command_order

MAX_FALSE_COMMANDS = 0.1
"""Expected from a rider who stops attending while the chair is awake, before it rests again."""
CAUTIONS = (1.0, 1.5, 2.0, 3.0, MAX_CAUTION)
_REST_S = 600.0
"""How much held-out rest is replayed, in random order, for each caution."""
_TRIALS = 15
_LONGEST_S = 600.0

Detector = Callable[[Floats], bool]
"""Takes the next window's probabilities, and says whether they complete a command."""


class HeldOut:
    """A model's held-out trials, as probabilities that can be played in any order."""

    def __init__(self, model: Model, order: list[int]) -> None:
        """`order` lists the model's classes as the paradigm has them, rest last."""
        logits, labels, trials, after_s = (
            model.arrays[f"held_out_{name}"] for name in ("logits", "labels", "trials", "after_s")
        )
        probabilities = softmax(logits.astype(float), axis=1)[:, order]
        self.step_s = float(np.median(np.diff(after_s)[np.diff(trials) == 0]))
        self.rest_s = float(np.sum(labels == order[-1])) * self.step_s
        self.rng = np.random.default_rng(0)
        self._trials = [
            [probabilities[trials == trial] for trial in np.unique(trials[labels == label])]
            for label in order
        ]

    def play(self, task: int, seconds: float = _LONGEST_S) -> Iterator[Floats]:
        def endless() -> Iterator[Floats]:
            while True:
                yield from self._trials[task][self.rng.integers(len(self._trials[task]))]

        return islice(endless(), round(seconds / self.step_s))

    def false_commands_per_s(self, detector: Detector) -> float:
        return sum(map(detector, self.play(-1, _REST_S))) / _REST_S

    def wake_up_s(self, new: Callable[[np.random.Generator], WakeUp]) -> float:
        """The median, for a rider who tries again at once after a failure."""

        def attempt_s(wake_up: WakeUp) -> float:
            now = 0.0
            while wake_up.locked and now < _LONGEST_S:
                if wake_up.cue is None:
                    wake_up.begin(now)
                assert wake_up.cue is not None
                now += wake_up.lag_s
                for probabilities in self.play(wake_up.cue):
                    now += self.step_s
                    if wake_up.on_evidence(now, probabilities[: wake_up.tasks]):
                        break
            return math.inf if wake_up.locked else now

        return float(np.sort([attempt_s(new(self.rng)) for _ in range(_TRIALS)])[_TRIALS // 2])


def imagery(model: Model, settings: Settings) -> Forecast | None:
    own, control = settings.section(ImagerySettings), settings.section(ControlSettings)
    if not own.self_paced or len(model.arrays["spectra_db"]) != 2:
        return None
    if "held_out_logits" not in model.arrays:
        return _unmeasured(control)
    held_out = HeldOut(model, [0, 1])

    def detector(caution: float) -> Detector:
        total = 0.0

        def completes(probabilities: Floats) -> bool:
            nonlocal total
            nats = imagery_rules.log_odds(probabilities[0])
            total = max(total + imagery_rules.new_evidence(held_out.step_s, nats), 0.0)
            if done := total >= caution * own.sure_nats:
                total = 0.0
            return done

        return completes

    def stop_s() -> float:
        detected = map(detector(1.0), held_out.play(0))
        windows = next((count for count, done in enumerate(detected, 1) if done), math.inf)
        return imagery_rules.LAG_S + windows * held_out.step_s

    return _forecast(
        held_out,
        control,
        detector,
        awake_s=own.turn_s,
        stop_s=float(np.sort([stop_s() for _ in range(_TRIALS)])[_TRIALS // 2]),
        wake_up=lambda rng: imagery_rules.wake_up(control.unwanted_move_interval_h, rng),
    )


def sssep(model: Model, settings: Settings) -> Forecast | None:
    """It has no Stop but the EMG stop."""
    control, classes = settings.section(ControlSettings), model.header.details["classes"]
    assert isinstance(classes, list)
    window_s = model.header.timing["window_s"]
    own = settings.section(SssepSettings).model_copy(update={"window_s": window_s})
    if not own.self_paced or len(classes) != len(COMMANDS) + 1:
        return None
    # A method that takes each trial whole has one window for each, and no course in time.
    if np.all(np.diff(model.arrays.get("held_out_trials", np.zeros(0)))):
        return _unmeasured(control)
    held_out = HeldOut(model, command_order([str(name) for name in classes]))

    def detector(caution: float) -> Detector:
        sums = CumulativeSums(len(COMMANDS), held_out.step_s, window_s)

        def completes(probabilities: Floats) -> bool:
            if done := sums.add(probabilities, own.sure_nats, caution * own.sure_nats) is not None:
                sums.reset()
            return done

        return completes

    return _forecast(
        held_out,
        control,
        detector,
        awake_s=own.doze_s,
        stop_s=None,
        wake_up=lambda rng: sssep_rules.wake_up(own, control.unwanted_move_interval_h, rng),
    )


def _forecast(
    held_out: HeldOut,
    control: ControlSettings,
    detector: Callable[[float], Detector],
    *,
    awake_s: float,
    stop_s: float | None,
    wake_up: Callable[[np.random.Generator], WakeUp],
) -> Forecast:
    """`detector` is given the caution, and `awake_s` is how long the menu waits for a command."""
    for caution in CAUTIONS:
        per_s = held_out.false_commands_per_s(detector(caution))
        if per_s * awake_s <= MAX_FALSE_COMMANDS:
            break
    wanted = 1 / control.unwanted_move_interval_h
    if not control.wake_up:
        return Forecast(3600 * max(per_s, 1 / held_out.rest_s), wanted, stop_s, None, caution)
    # Each false command keeps the chair awake for the next.
    moves_per_waking = math.expm1(per_s * awake_s)
    unwanted = wanted * max(moves_per_waking, 1.0)
    return Forecast(unwanted, wanted, stop_s, held_out.wake_up_s(wake_up), caution)


def _unmeasured(control: ControlSettings) -> Forecast:
    """For a model with no held-out evidence, as from release 0.1. The wake-up pattern's bound needs
    none, and without it such a model drives as it always has."""
    wanted = 1 / control.unwanted_move_interval_h
    return Forecast(wanted, wanted, stop_s=None)
