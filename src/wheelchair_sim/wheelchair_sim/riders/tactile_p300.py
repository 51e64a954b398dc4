"""The rider of the tactile P300 system."""

import math

from bci_paradigms.flashes.settings import P300Settings
from bci_paradigms.tactile_p300.settings import TactileSettings
from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_sim.riders import wiring
from wheelchair_sim.riders.directions import DirectionPilot
from wheelchair_sim.riders.eeg_generator import EegGenerator
from wheelchair_sim.riders.p300 import generator_for, synthetic_tactile


def connect(bus: Bus, settings: Settings) -> EegGenerator:
    tactile = settings.section(TactileSettings)
    runs_on = tactile.run_on_m > 0 and tactile.stopping == "bayesian"
    stopping_m = _stopping_s(settings) * settings.chair.max_speed_mps if runs_on else None
    pilot = DirectionPilot(settings, tactile.step_m, math.radians(tactile.turn_deg), stopping_m)
    pilot.connect(bus)
    generator = generator_for(settings, synthetic_tactile)
    decide = wiring.with_visits(bus, settings, pilot.decide)
    wiring.feel(bus, wiring.connect_intent(bus, settings, decide, rethink_s=0.5), generator)
    return generator


def _stopping_s(settings: Settings) -> float:
    """How long a Stop usually takes, which a rider learns with practice."""
    pace = settings.section(P300Settings)
    gap_s = max(2 * pace.interval_s, pace.min_gap_s)
    pulses = math.log(pace.false_stop_interval_s / gap_s) / pace.nats_per_flash
    return min(pace.epoch_s + pulses * gap_s, 12.0)
