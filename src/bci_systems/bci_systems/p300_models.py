"""Preparing a system that selects by the P300."""

from collections.abc import Callable

import numpy as np

from bci_acquisition.files.people import read_person
from bci_decoder.model import Model
from bci_decoder.p300.stored import P300Model
from bci_paradigms.flashes.settings import P300Settings
from bci_paradigms.protocol import Period
from wheelchair_common.channels import match_channels
from wheelchair_common.errors import InputError
from wheelchair_common.recording import Recording
from wheelchair_common.settings import Settings
from wheelchair_common.settings.files import override
from wheelchair_sim.riders.p300 import P300Generator, flashes_of, record
from wheelchair_sim.riders.real_background import at_calibration
from wheelchair_sim.riders.recorded import RIDER_FILE, Recorded


def synthetic_calibration(
    settings: Settings,
    protocol: Callable[[Settings, np.random.Generator, int | None], list[Period]],
    salt: int,
    generator: Callable[[Settings, np.random.Generator], P300Generator],
) -> list[Recording]:
    """The synthetic rider's EEG through a system's whole calibration protocol."""
    rng = np.random.default_rng([settings.run.seed, salt])
    flashes = flashes_of(protocol(settings, rng, None), settings.section(P300Settings).interval_s)
    return [record(generator(at_calibration(settings), rng), flashes)]


def with_flash_timing(settings: Settings, model: Model) -> Settings:
    """Flash as in calibration. A recorded rider is fitted, and keeps its own recordings' rate."""
    P300Model.from_model(model)  # a damaged model is refused before anything starts
    header, run = model.header, settings.run
    pace = {
        "interval_s": header.timing["interval_s"],
        "epoch_s": header.timing["epoch_s"],
        "nats_per_flash": max(header.figures["nats_per_flash"], 0.01),
    }
    if run.simulated_rider and run.rider != "synthetic":
        person = Recorded.fit(read_person(run.rider).test)
        if None in (match := match_channels(header.channels, person.channels)).columns:
            raise InputError(f"rider {run.rider} does not suit the model: {match.warning}")
        person.save(run.out / RIDER_FILE)
        pace["interval_s"] = round(person.interval_s, 4)
    return override(settings, {"p300": pace}, "the recorded flashes")
