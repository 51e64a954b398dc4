"""The visual P300 system."""

import numpy as np

from bci_decoder.kinds import Options
from bci_paradigms.p300_goal.protocol import copy_targets
from bci_paradigms.protocol import Period
from wheelchair_bringup.systems.flashes import with_flash_timing
from wheelchair_bringup.systems.shared import with_model
from wheelchair_common.recording import Recording
from wheelchair_common.settings import Settings
from wheelchair_sim.riders.p300 import flashes_of, record, synthetic_for

KIND = "p300"


def prepare(settings: Settings) -> Settings:
    def synthetic() -> list[Recording]:
        rng = np.random.default_rng([settings.run.seed, 302])
        flashes = flashes_of(protocol(settings, rng, None), settings.p300.interval_s)
        return [record(synthetic_for(settings, rng), flashes)]

    if not settings.run.uses_eeg:
        return settings
    return with_flash_timing(*with_model(settings, KIND, synthetic, options(settings)))


def options(settings: Settings) -> Options:
    return Options(settings.run.preset)


def protocol(settings: Settings, rng: np.random.Generator, trials: int | None) -> list[Period]:
    return copy_targets(settings, rng, trials)
