"""The `paradigm` node of the SSSEP system."""

from bci_paradigms.nodes import wiring
from bci_paradigms.sssep.buzzer import Buzzer
from bci_paradigms.sssep.machine import Machine
from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.tactors import VIBRATE
from wheelchair_common.topics.windows import WINDOW_EVIDENCE


def connect(bus: Bus, settings: Settings) -> None:
    helm = wiring.helm(bus, settings)
    machine = Machine(settings, helm)
    buzzer = Buzzer(settings.sssep.frequencies_hz)
    vibrate = bus.publisher(VIBRATE)

    def tick() -> None:
        machine.tick(bus.eeg_now())
        for vibration in buzzer.tick(bus.eeg_now(), on=not helm.hold):
            vibrate(vibration)

    wiring.keys(bus, settings, helm, lambda option: machine.choose(option, bus.eeg_now()))
    bus.subscribe(WINDOW_EVIDENCE, lambda evidence: machine.hear(evidence, bus.eeg_now()))
    bus.every(wiring.TICK_S, tick)
