"""From cued trials to a steady-state model."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.special import softmax
from scipy.stats import binom

from bci_decoder.classifiers import WINDOW_CLASSIFIERS, check_method
from bci_decoder.electrodes import chosen_channels, is_muscle
from bci_decoder.kinds import Options, Session
from bci_decoder.model import Header, Model
from bci_decoder.sssep import adaptive_fit, published_fit
from bci_decoder.sssep.design import BUILT_IN_METHODS, PUBLISHED_METHODS, Design
from bci_decoder.sssep.lines import USABLE_BAND
from bci_decoder.sssep.online import has_muscle
from bci_decoder.windows import plugin_fit
from bci_decoder.windows.cues import (
    MIN_TRIALS,
    LabelledWindows,
    class_names,
    cues,
    labelled_windows,
)
from bci_decoder.windows.overview import held_out_results, spectra
from bci_decoder.windows.stream import Window
from wheelchair_common.arrays import Floats
from wheelchair_common.errors import InputError
from wheelchair_common.imagery_tasks import REST
from wheelchair_common.mains import MAINS_HZ
from wheelchair_common.steady_state import COMMANDS, STEP_S, TRIAL_S
from wheelchair_common.topics.eeg import Fault

MAX_CHANNELS = 64
MAX_RATE_HZ = 256.0
"""Faster recordings are resampled to this."""
MIN_FREQUENCY_HZ = 5.0
MIN_TRIAL_S = 2.0
SHORT_WINDOW_S = 2.0
ADVISED_ACCURACY = 0.75
"""What Kim et al. believe that efficient control needs."""
_MAX_BAD_SHARE = 0.2
_STIMULATION = re.compile(r"(?:vibration|flicker)/(.+)/([0-9]+(?:\.[0-9]+)?)")


def calibrate(sessions: Sequence[Session], options: Options) -> Model:
    """Fit and cross-validate a steady-state model (SSSEP or SSVEP) on cued trials."""
    if options.previous:
        raise InputError(
            "a steady-state model cannot be topped up; give the earlier recordings as well"
        )
    classes = _classes(sessions, options.classes)
    durations = [cue.duration_s for each in sessions for cue in cues(each.recording, classes)]
    trial_s = min(TRIAL_S, round(float(np.median(durations)), 2))
    if trial_s < MIN_TRIAL_S:
        raise InputError(f"trials must last {MIN_TRIAL_S:g} s or more, not {trial_s:g} s")
    design = _design(sessions, options, classes, trial_s)
    design, found = _usable_windows(sessions, design, trial_s)
    if design.plugin:
        arrays, logits = plugin_fit.train(design.plugin, found)
    else:
        train = adaptive_fit.train if design.method == "adaptive" else published_fit.train
        arrays, logits = train(design, found)

    drivable, verdict, figures = _assess(logits, found)
    header = Header(
        kind="sssep",
        preset=options.preset,
        channels=design.channels,
        rate_hz=design.rate_hz,
        timing={"window_s": design.window_s, "trial_s": trial_s},
        drivable=drivable,
        verdict=verdict,
        figures=figures,
        details=design.model_dump(mode="json", include={"method", "classes", "frequencies_hz"}),
    )
    overview = {**spectra(sessions, classes, design.channels), **held_out_results(logits, found)}
    return Model(header, {**arrays, **overview})


def _classes(sessions: Sequence[Session], given: Sequence[str]) -> tuple[str, ...]:
    classes = class_names(sessions, given)
    ours = (*COMMANDS, REST)
    if given or not set(classes) <= set(ours):
        return classes
    return tuple(sorted(classes, key=ours.index))


def _design(
    sessions: Sequence[Session], options: Options, classes: tuple[str, ...], trial_s: float
) -> Design:
    method = options.method or ("adaptive" if options.preset == "best" else "combined")
    check_method(WINDOW_CLASSIFIERS, method, BUILT_IN_METHODS)
    recording = sessions[0].recording
    scalp = [name for name in recording.channels if not is_muscle(name)]
    channels = chosen_channels(recording, options.channels or scalp)
    if len(channels) > MAX_CHANNELS:
        raise InputError(f"{len(channels)} channels; choose {MAX_CHANNELS} at most with --channels")
    rate_hz = min(recording.rate_hz, MAX_RATE_HZ)
    frequencies_hz: tuple[float, ...] = ()
    if method != "imagery":
        frequencies_hz = options.frequencies_hz or _recorded_frequencies(sessions, classes)
        _check_frequencies(frequencies_hz, classes, rate_hz)
    return Design(
        method=method,
        classes=classes,
        frequencies_hz=frequencies_hz,
        channels=channels,
        rate_hz=rate_hz,
        window_s=trial_s if method in PUBLISHED_METHODS else min(SHORT_WINDOW_S, 0.6 * trial_s),
    )


def _recorded_frequencies(sessions: Sequence[Session], classes: Sequence[str]) -> tuple[float, ...]:
    """From the recording's `vibration/CLASS/HZ` or `flicker/CLASS/HZ` events."""
    events = (event for each in sessions for event in each.recording.events)
    found = {(m[1], float(m[2])) for event in events if (m := _STIMULATION.fullmatch(event.name))}
    by_class = dict(found)
    if len(by_class) < len(found):
        raise InputError("the recordings were made with different stimulation frequencies")
    if not all(name in by_class for name in classes[:-1]):
        raise InputError(f"give the frequencies of {', '.join(classes)} with --frequencies")
    return tuple(by_class[name] for name in classes if name in by_class)


def _check_frequencies(given: Sequence[float], classes: Sequence[str], rate_hz: float) -> None:
    if len(classes) - len(given) not in (0, 1):
        raise InputError(
            f"{len(given)} frequencies for {len(classes)} classes ({', '.join(classes)}); "
            "each class needs one, but for a last, rest class"
        )
    for hz in given:
        if not MIN_FREQUENCY_HZ <= hz <= USABLE_BAND * rate_hz:
            raise InputError(
                f"a frequency of {hz:g} Hz is outside the {MIN_FREQUENCY_HZ:g}-"
                f"{USABLE_BAND * rate_hz:.0f} Hz that EEG at {rate_hz:g} Hz can show"
            )
        if any(abs(hz - mains) < 1 for mains in MAINS_HZ):
            raise InputError(f"a frequency of {hz:g} Hz cannot be told from mains hum")
    if any(abs(a - b) < 0.1 for a, b in combinations(given, 2)):
        raise InputError("two classes have the same frequency")


def _usable_windows(
    sessions: Sequence[Session], design: Design, trial_s: float
) -> tuple[Design, LabelledWindows]:
    """Leaves out electrodes that are often bad, and then windows with a bad one."""

    def samples(window: Window) -> Floats | None:
        if has_muscle(window):
            return None
        return np.where(window.faults < Fault.NOISY, window.microvolts[0], np.nan)

    # The paper takes each trial whole. Shorter windows wait for the response to build up.
    short = design.window_s < trial_s
    step_s = 2 * STEP_S if short else STEP_S
    ends_s = (0.6 * trial_s if short else trial_s - step_s + 1e-3, trial_s)
    found = labelled_windows(
        sessions, design.classes, lambda: design.windower(step_s), ends_s, samples
    )
    bad = np.isnan(found.features[:, 0])
    kept = bad.mean(axis=0) <= _MAX_BAD_SHARE
    whole = ~np.asarray(bad[:, kept].any(axis=1))
    found = replace(found, features=found.features[:, :, kept]).rows(whole)
    trials = [len(set(found.trials[found.labels == label])) for label in range(len(design.classes))]
    if not kept.any() or min(trials) < MIN_TRIALS:
        names = ", ".join(np.array(design.channels)[bad.any(axis=0)])
        raise InputError(f"too few trials are left once bad signal is dropped; check {names}")
    channels = tuple(name for name, keep in zip(design.channels, kept, strict=True) if keep)
    return design.model_copy(update={"channels": channels}), found


def _assess(logits: Floats, found: LabelledWindows) -> tuple[bool, str, dict[str, float]]:
    _, first, trial = np.unique(found.trials, return_index=True, return_inverse=True)
    votes = np.zeros((len(first), logits.shape[1]))
    np.add.at(votes, trial, softmax(logits, axis=1))
    labels = found.labels[first]
    right = votes.argmax(axis=1) == labels
    accuracy = float(np.mean(np.bincount(labels, right) / np.bincount(labels)))
    chance = 1 / logits.shape[1]
    p_value = binom.sf(round(accuracy * len(right)) - 1, len(right), chance)
    high_enough = accuracy >= chance + 0.25 * (1 - chance)
    drivable = bool(p_value < 0.01 and high_enough)
    result = f"{accuracy:.0%} of {len(right)} held-out trials are right (chance is {chance:.0%})"
    if high_enough and not drivable:
        verdict = f"the recording was too short to tell from chance: {result}; record more"
    elif not drivable:
        advice = "check the electrodes and the stimuli, or try other frequencies"
        verdict = f"not fit to drive: {result}; {advice}"
    elif accuracy < ADVISED_ACCURACY:
        verdict = f"weak: {result}, so driving will be slow"
    else:
        verdict = f"good: {result}"
    return drivable, verdict, {"accuracy": accuracy, "trials": len(right)}
