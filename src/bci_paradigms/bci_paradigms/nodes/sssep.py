"""The `paradigm` node of the SSSEP system."""

from bci_paradigms.nodes import wiring
from bci_paradigms.sssep.buzzer import Buzzer
from bci_paradigms.sssep.machine import Machine
from bci_paradigms.sssep.settings import SssepSettings
from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.spoken_menu import SOUND, Sound
from wheelchair_common.topics.tactors import VIBRATE
from wheelchair_common.topics.windows import WINDOW_EVIDENCE


def connect(bus: Bus, settings: Settings) -> None:
    dispatcher = wiring.connect_dispatcher(bus, settings)
    play = bus.publisher(SOUND)
    sounds = lambda name: play(Sound(name)), wiring.speaker(bus)
    offers = wiring.connect_moves(bus, dispatcher), wiring.connect_errands(bus, dispatcher)
    machine = Machine(settings, dispatcher, *sounds, *offers)
    buzzer = Buzzer(settings.section(SssepSettings).frequencies_hz)
    vibrate = bus.publisher(VIBRATE)

    def tick() -> None:
        machine.tick(bus.eeg_now())
        for vibration in buzzer.tick(bus.eeg_now(), on=not dispatcher.hold):
            vibrate(vibration)

    wiring.connect_keys(
        bus, settings, dispatcher, lambda option: machine.choose(option, bus.eeg_now())
    )
    bus.subscribe(WINDOW_EVIDENCE, lambda evidence: machine.on_evidence(evidence, bus.eeg_now()))
    bus.every(wiring.TICK_S, tick)
