"""What the operator of a guided session may do next, and which of it is advised."""

from collections.abc import Collection

from bci_systems.system import system_of
from wheelchair_common.settings import Settings
from wheelchair_console.settings import ScreenSettings
from wheelchair_guide.history import History

PAPERWORK = ("rate", "use")
"""These need neither the amplifier nor the rider's screen."""
_WORDS = {
    "photodiode": "Put the photodiode on the patch, and measure the screen's delay.",
    "calibration": "Record a calibration. The rider's screen says what to do.",
    "top_up": "Top up the model with a short recording, so that it suits today's EEG.",
    "test": "Test the model online.",
    "practice": "Practise in the simulator.",
    "drive": "Drive. Press Finish on this page to end a run.",
    "rate": "Enter the rider's ratings, and open the report.",
}


def words_for(action: str, settings: Settings) -> str:
    setup = system_of(settings).calibration.setup
    return (_WORDS | {step.name: step.advice for step in setup})[action]


def offers(
    settings: Settings, history: History, done: Collection[str], *, has_model: bool, refused: bool
) -> tuple[str, ...]:
    """The advised one comes first. `done` holds the steps taken since the last run.

    `has_model` says whether one can drive with this amplifier, and `refused` whether it may only
    practise. A returning participant is tested first, and then topped up.
    """
    calibration, screen = system_of(settings).calibration, settings.section(ScreenSettings)
    missing = {
        step.name: step.is_missing(settings, step.name in done)
        for step in calibration.setup
        if step.applies(settings)
    }
    may_record, preparing = not any(missing.values()), not history.has_run
    may_top_up = may_record and has_model and bool(calibration.top_up_trials)
    stale = history.returning and preparing and not history.has_calibrated
    tested = any(
        test.judged and (history.returning or test.model == model.name)
        for test in history.tests
        for model in history.models
        if model.in_use
    )
    needs_new = not has_model or (refused and history.has_run) or history.failed_test
    # Each action: whether it is possible, and whether it is due.
    actions = {
        "rate": (bool(history.runs), history.awaits_ratings),
        **{name: (True, missing[name] and (needs_new or stale)) for name in missing},
        "photodiode": (
            calibration.photodiode and bool(screen.photodiode),
            preparing and not screen.delay_s and not done,
        ),
        "test": (has_model, preparing and not tested),
        "top_up": (may_top_up, stale),
        "calibration": (may_record, needs_new and (preparing or not has_model or refused)),
        "practice": (has_model, not history.runs or refused),
        "drive": (has_model and not refused, True),
        "use": (any(model.drivable and not model.in_use for model in history.models), False),
    }
    possible = [action for action, (allowed, _) in actions.items() if allowed]
    advised = next(action for action in possible if actions[action][1])
    return advised, *(action for action in possible if action != advised)
