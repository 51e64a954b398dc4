"""The visual P300 system."""

import numpy as np

from wheelchair_bringup.systems.flashes import with_flash_timing
from wheelchair_bringup.systems.shared import with_model
from wheelchair_common.recording import Recording
from wheelchair_common.settings import Settings
from wheelchair_sim.riders.p300 import copy_task, record, synthetic_for


def prepare(settings: Settings) -> Settings:
    def synthetic() -> list[Recording]:
        rng = np.random.default_rng([settings.run.seed, 302])
        return [record(synthetic_for(settings, rng), copy_task(settings.p300.interval_s, rng))]

    if not settings.run.uses_eeg:
        return settings
    return with_flash_timing(*with_model(settings, "p300", synthetic))
