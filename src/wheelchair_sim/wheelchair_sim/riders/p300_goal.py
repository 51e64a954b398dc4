"""The rider of the visual P300 system."""

from bci_paradigms.flashes.settings import P300Settings
from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.navigation import GOALS, NAVIGATOR_STATE
from wheelchair_common.topics.selection import MENU, SELECTION
from wheelchair_common.topics.truth import TRUTH
from wheelchair_sim.courses import load_course
from wheelchair_sim.riders import wiring
from wheelchair_sim.riders.eeg_generator import EegGenerator
from wheelchair_sim.riders.goals import GoalPilot
from wheelchair_sim.riders.p300 import generator_for
from wheelchair_sim.riders.route import Route


def connect(bus: Bus, settings: Settings) -> EegGenerator:
    route = Route.of(load_course(settings.run.world).world, settings)
    pilot = GoalPilot(route, self_paced=settings.section(P300Settings).self_paced)
    bus.subscribe(TRUTH, lambda truth: pilot.on_truth(truth.pose))
    bus.subscribe(NAVIGATOR_STATE, pilot.on_navigator)
    bus.subscribe(GOALS, pilot.on_goals)
    bus.subscribe(MENU, pilot.on_menu)
    bus.subscribe(SELECTION, pilot.on_selection)

    generator = generator_for(settings)
    decide = wiring.with_visits(bus, settings, pilot.decide)
    wiring.present(bus, settings, wiring.connect_intent(bus, settings, decide), generator)
    return generator
