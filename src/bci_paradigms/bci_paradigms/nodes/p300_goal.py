"""The `paradigm` node of the visual P300 system."""

from bci_paradigms.flashes.settings import P300Settings
from bci_paradigms.nodes import wiring
from bci_paradigms.p300_goal.paper import PaperMachine
from bci_paradigms.p300_goal.self_paced import SelfPacedMachine
from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.navigation import GOALS


def connect(bus: Bus, settings: Settings) -> None:
    def choose(option: int) -> None:
        machine.choose(option, bus.eeg_now())

    p300 = settings.section(P300Settings)
    dispatcher = wiring.connect_dispatcher(bus, settings)
    lit_s = p300.fitting(p300.flash_s)
    train = wiring.flash_train(bus, dispatcher, p300, lit_s, choose)
    machine: SelfPacedMachine | PaperMachine
    if p300.self_paced:
        offers = wiring.connect_moves(bus, dispatcher), wiring.connect_errands(bus, dispatcher)
        machine = SelfPacedMachine(settings, dispatcher, train, *offers)
    else:
        machine = PaperMachine(settings, dispatcher, train)
    wiring.connect_keys(bus, settings, dispatcher, choose)
    bus.subscribe(GOALS, machine.on_goals)
    bus.every(wiring.TICK_S, lambda: machine.tick(bus.eeg_now()))
