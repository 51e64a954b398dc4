"""Simulated tactors, which start a little late, as real ones on a serial line do."""

from dataclasses import replace

import numpy as np

from wheelchair_common.bus import Bus
from wheelchair_common.node import run_node
from wheelchair_common.settings import Settings
from wheelchair_common.topics.tactors import VIBRATE, VIBRATION, Vibration

LATENCY_S = (0.004, 0.020)


def connect(bus: Bus, settings: Settings) -> None:
    rng = np.random.default_rng(settings.run.seed)
    report = bus.publisher(VIBRATION)

    def obey(vibration: Vibration) -> None:
        if vibration.valid:
            report(replace(vibration, onset=bus.eeg_now() + rng.uniform(*LATENCY_S)))

    bus.subscribe(VIBRATE, obey)
    if settings.run.uses_eeg and not settings.run.simulated_rider:
        bus.warn("The tactors are simulated: the page shows them, but the rider feels nothing")


def main() -> None:
    run_node("tactors", connect)
