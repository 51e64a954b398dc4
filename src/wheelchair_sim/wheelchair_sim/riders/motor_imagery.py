"""The rider of the motor imagery system, who imagines while the bar points at what they want."""

import math

import numpy as np

from bci_paradigms.motor_imagery.settings import ImagerySettings
from wheelchair_common.bus import Bus
from wheelchair_common.imagery_tasks import REST, RIGHT_HAND
from wheelchair_common.settings import Settings
from wheelchair_common.topics.selection import NO_OPTION, Phase
from wheelchair_common.topics.spoken_menu import BAR, Bar
from wheelchair_sim.riders import wiring
from wheelchair_sim.riders.directions import DirectionPilot
from wheelchair_sim.riders.eeg_generator import EegGenerator
from wheelchair_sim.riders.imagery_eeg import SyntheticImagery
from wheelchair_sim.riders.intent_model import REACTION_S, IntentModel
from wheelchair_sim.riders.settings import RiderSettings
from wheelchair_sim.riders.trial_playback import TrialPlayback

LAST_CHANCE = 0.85
"""Of a quarter. Imagery after this would select the next command, as the beeps warn."""
STOPPING_S = 2.5
"""The rider has learnt that the chair goes on for about this long after imagery begins."""
TRYING_S, HOPEFUL_LENGTH = 10.0, 0.25
"""A rider whose bar is no longer than that after trying so long to start does as the page says, and
relaxes for as long. The decoder takes imagery that never ends for a new kind of rest."""


def connect(bus: Bus, settings: Settings) -> EegGenerator:
    imagery = settings.section(ImagerySettings)
    stopping_m = STOPPING_S * settings.chair.max_speed_mps if imagery.self_paced else None
    pilot = DirectionPilot(settings, imagery.step_m, math.pi / 2, stopping_m)
    pilot.connect(bus)
    decide = wiring.with_visits(bus, settings, pilot.decide)
    return imagine(bus, settings, wiring.connect_intent(bus, settings, decide, rethink_s=0.3))


def imagine(bus: Bus, settings: Settings, intent_model: IntentModel) -> EegGenerator:
    """The EEG of a rider with this intent."""
    imagery = settings.section(ImagerySettings)
    rng = np.random.default_rng([settings.run.seed, 411])
    synthetic = settings.run.rider == "synthetic"
    rider = settings.section(RiderSettings)
    generator = (
        SyntheticImagery(rider.strength, rng, rider.background)
        if synthetic
        else TrialPlayback(settings, rng, REST)
    )
    task, since, relaxes_until = REST, 0.0, -math.inf

    def on_bar(bar: Bar) -> None:
        nonlocal task, since, relaxes_until
        now, menu = bus.eeg_now(), intent_model.menu
        starting = menu and menu.phase is Phase.RESTING and menu.pending == NO_OPTION
        in_vain = task == RIGHT_HAND and now - since > TRYING_S and bar.length < HOPEFUL_LENGTH
        if imagery.self_paced and starting and in_vain:
            relaxes_until = now + TRYING_S
        relaxing = starting and now < relaxes_until
        too_late = not imagery.self_paced and bar.option < 4 and 4 * bar.turn % 1 > LAST_CHANCE
        pointed = bar.option == intent_model.attended(now) != NO_OPTION
        wanted = RIGHT_HAND if pointed and not (too_late or relaxing) else REST
        if wanted != task:
            task, since = wanted, now
        # A recorded trial holds its person's own reaction time.
        if not synthetic or now - since >= REACTION_S:
            generator.attend(task)

    bus.subscribe(BAR, on_bar)
    return generator
