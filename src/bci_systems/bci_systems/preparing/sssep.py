"""The SSSEP system."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from bci_acquisition.files.people import read_person
from bci_decoder.kinds import Options, Session
from bci_decoder.sssep.online import decoder, stored_design
from bci_decoder.sssep.screening import screen
from bci_paradigms.protocol import Period
from bci_paradigms.sssep.protocol import cued_trials, screening
from bci_paradigms.sssep.settings import SssepSettings
from bci_systems.models import session, with_model
from wheelchair_common.errors import InputError
from wheelchair_common.imagery_tasks import REST, is_rest
from wheelchair_common.recording import Recording
from wheelchair_common.settings import Settings
from wheelchair_common.settings.files import override
from wheelchair_common.steady_state import COMMANDS, command_order
from wheelchair_sim.riders.cued import record
from wheelchair_sim.riders.real_background import at_calibration
from wheelchair_sim.riders.sssep_eeg import SssepGenerator
from wheelchair_sim.riders.trial_playback import save_trials

KIND = "sssep"


def prepare(settings: Settings) -> Settings:
    run, sssep = settings.run, settings.section(SssepSettings)
    if not run.uses_eeg:
        return settings
    recorded = run.simulated_rider and run.rider != "synthetic"
    wanted = replace(options(settings), frequencies_hz=sssep.frequencies_hz if recorded else ())
    settings, model = with_model(settings, KIND, lambda: [calibration(settings)], wanted)
    decoder(model)  # a damaged model is refused before anything starts
    design = stored_design(model)
    has_rest = len(design.classes) == len(COMMANDS) + 1
    if len(design.classes) - has_rest != len(COMMANDS) or len(design.frequencies_hz) not in (0, 3):
        raise InputError(
            f"{run.model}: driving needs the classes left, right, forward and perhaps rest, "
            f"not {', '.join(design.classes)}"
        )
    order = command_order(design.classes)[: len(design.frequencies_hz)]
    if len(COMMANDS) in order:
        raise InputError(f"{run.model}: rest must be the last of --classes, with no frequency")
    if sssep.self_paced and not has_rest:
        raise InputError(f"{run.model} has no rest class, so it drives only with preset:=paper")
    if recorded:
        names = [design.classes[index] for index in command_order(design.classes)]
        events = [{name, f"cue/{name}"}.__contains__ for name in names]
        tasks = {REST: is_rest} | dict(zip((*COMMANDS, REST), events, strict=False))
        save_trials(read_person(run.rider).test, design.channels, settings, tasks)
    found = {
        "method": design.method,
        "frequencies_hz": [design.frequencies_hz[index] for index in order],
        "window_s": design.window_s,
    }
    return override(settings, {"sssep": found}, str(run.model))


def calibration(settings: Settings) -> Recording:
    """The synthetic rider's cued trials, at the frequencies that its screening finds."""
    settings = at_calibration(settings)
    sssep = settings.section(SssepSettings)
    rng = np.random.default_rng([settings.run.seed, 402])
    frequencies_hz: tuple[float, ...] = () if sssep.method == "imagery" else sssep.frequencies_hz
    if sssep.method != "imagery" and not frequencies_hz:
        # A real background may lack the electrodes that screening reads.
        plain = override(settings, {"rider": {"background": None, "calibration_background": None}})
        screened = record(SssepGenerator(plain, rng), screening(rng))
        frequencies_hz = screen([session(screened)], settings.run.preset).chosen_hz()
    return record(SssepGenerator(settings, rng), cued_trials(frequencies_hz, sssep.self_paced, rng))


def options(settings: Settings) -> Options:
    return Options(settings.run.preset, method=settings.section(SssepSettings).method)


def protocol(settings: Settings, rng: np.random.Generator, trials: int | None) -> list[Period]:
    sssep = settings.section(SssepSettings)
    frequencies_hz = () if sssep.method == "imagery" else sssep.frequencies_hz
    return cued_trials(frequencies_hz, sssep.self_paced, rng, trials)


def screening_protocol(_settings: Settings, rng: np.random.Generator) -> list[Period]:
    return screening(rng)


def choose_frequencies(
    settings: Settings, read: Callable[[], list[Session]]
) -> tuple[list[str], dict[str, Any]]:
    """From a screening: notes for the operator, and the setting to keep."""
    found = screen(read(), settings.run.preset)
    notes = ["Left hand, right hand and foot: {:g}, {:g} and {:g} Hz.".format(*found.chosen_hz())]
    notes += [f"No clear response for {limb}: is its tactor felt?" for limb in found.unclear()]
    return notes, {"sssep": {"frequencies_hz": list(found.chosen_hz())}}
