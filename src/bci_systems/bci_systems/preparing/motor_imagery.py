"""The motor imagery system."""

import numpy as np

from bci_acquisition.files.people import read_person
from bci_decoder.imagery.online import checked_classes
from bci_decoder.kinds import Options
from bci_paradigms.motor_imagery.protocol import TRIALS, car_trials
from bci_paradigms.protocol import Period
from bci_systems.models import with_model
from wheelchair_common.errors import InputError
from wheelchair_common.imagery_tasks import REST, RIGHT_HAND, is_rest, is_right_hand
from wheelchair_common.recording import Recording
from wheelchair_common.settings import Settings
from wheelchair_sim.riders.cued import record
from wheelchair_sim.riders.imagery_eeg import SyntheticImagery
from wheelchair_sim.riders.real_background import at_calibration
from wheelchair_sim.riders.settings import RiderSettings
from wheelchair_sim.riders.trial_playback import save_trials

KIND = "imagery"


def prepare(settings: Settings) -> Settings:
    def synthetic() -> list[Recording]:
        rng = np.random.default_rng([run.seed, 412])
        rider = at_calibration(settings).section(RiderSettings)
        return [record(SyntheticImagery(rider.strength, rng, rider.background), car_trials(rng))]

    run = settings.run
    if not run.uses_eeg:
        return settings
    person = read_person(run.rider) if run.simulated_rider and run.rider != "synthetic" else None
    classes = _classes(person.calibration) if person else ()
    settings, model = with_model(settings, KIND, synthetic, Options(run.preset, classes))
    if len(found := checked_classes(model)) != 2:
        raise InputError(f"{run.model}: driving needs one task and rest, not {', '.join(found)}")
    if person:
        tasks = {REST: is_rest, RIGHT_HAND: is_right_hand}
        save_trials(person.test, model.header.channels, settings, tasks)
    return settings


def options(settings: Settings) -> Options:
    return Options(settings.run.preset)


def protocol(settings: Settings, rng: np.random.Generator, trials: int | None) -> list[Period]:
    return car_trials(rng, trials or TRIALS)


def _classes(recordings: list[Recording]) -> tuple[str, ...]:
    names = sorted({event.name for recording in recordings for event in recording.events})
    found = [next(filter(matches, names), "") for matches in (is_right_hand, is_rest)]
    if not all(found):
        raise recordings[0].lacks("cue/right_hand and cue/rest")
    return tuple(found)
