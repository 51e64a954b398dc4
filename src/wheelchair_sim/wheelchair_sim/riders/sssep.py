"""The rider of the SSSEP system."""

import numpy as np

from bci_paradigms.sssep.menu import FORWARD
from bci_paradigms.sssep.protocol import TACTORS
from bci_paradigms.sssep.settings import SssepSettings
from wheelchair_common.bus import Bus
from wheelchair_common.imagery_tasks import REST
from wheelchair_common.settings import Settings
from wheelchair_common.steady_state import COMMANDS
from wheelchair_common.topics.selection import MENU, NO_OPTION, Menu
from wheelchair_common.topics.tactors import VIBRATION, Vibration
from wheelchair_common.topics.truth import TRUTH, Truth
from wheelchair_sim.courses import load_course
from wheelchair_sim.riders import wiring
from wheelchair_sim.riders.eeg_generator import EegGenerator
from wheelchair_sim.riders.intent_model import REACTION_S, IntentModel
from wheelchair_sim.riders.jaw import CLENCH
from wheelchair_sim.riders.sssep_eeg import SssepGenerator
from wheelchair_sim.riders.sssep_pilots import ArcPilot, HintPilot
from wheelchair_sim.riders.trial_playback import TrialPlayback

_LIMBS = {tactor: limb for limb, tactor in TACTORS.items()}


def connect(bus: Bus, settings: Settings) -> EegGenerator:
    world, self_paced = (
        load_course(settings.run.world).world,
        settings.section(SssepSettings).self_paced,
    )
    pilot = (HintPilot if self_paced else ArcPilot)(world, settings)
    clench = bus.publisher(CLENCH)

    def steer(menu: Menu) -> int:
        command = pilot.choose(menu.options[FORWARD].offered)
        return COMMANDS.index(command) if command else NO_OPTION

    def on_truth(truth: Truth) -> None:
        if pilot.follow(truth):
            clench(bus.eeg_now())

    bus.subscribe(TRUTH, on_truth)
    decide = wiring.with_visits(bus, settings, steer)
    # A hint is given on the move, so what is wanted may change before it gets through.
    intent_model = wiring.connect_intent(bus, settings, decide, rethink_s=0.5, alert=self_paced)
    return attend(bus, settings, intent_model)


def attend(bus: Bus, settings: Settings, intent_model: IntentModel) -> EegGenerator:
    """The EEG of a rider with this intent, who follows the cues of waking up if they want to go."""
    rng = np.random.default_rng([settings.run.seed, 401])
    synthetic = settings.run.rider == "synthetic"
    generator = SssepGenerator(settings, rng) if synthetic else TrialPlayback(settings, rng, REST)
    cue = heard = NO_OPTION
    cued_at = 0.0

    def on_menu(menu: Menu) -> None:
        nonlocal cue, cued_at
        if menu.pending != cue:
            cue, cued_at = menu.pending, bus.eeg_now()

    def on_truth(_: Truth) -> None:
        nonlocal heard
        # A recorded trial holds its person's own reaction time.
        if not synthetic or bus.eeg_now() - cued_at >= REACTION_S:
            heard = cue
        option = intent_model.attended(bus.eeg_now())
        if NO_OPTION not in (option, heard):
            option = heard
        generator.attend(REST if option == NO_OPTION else COMMANDS[option])

    def on_vibration(vibration: Vibration) -> None:
        if isinstance(generator, SssepGenerator) and (limb := _LIMBS.get(vibration.tactor)):
            generator.feel(limb, vibration.frequency_hz, vibration.onset + vibration.duration_s)

    bus.subscribe(MENU, on_menu)
    bus.subscribe(TRUTH, on_truth)
    bus.subscribe(VIBRATION, on_vibration)
    return generator
