"""The `paradigm` node of the motor imagery system."""

from bci_paradigms.motor_imagery.doubt import Doubt
from bci_paradigms.motor_imagery.machine import Machine
from bci_paradigms.motor_imagery.settings import ImagerySettings
from bci_paradigms.nodes import wiring
from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.adaptation import ADAPTATION
from wheelchair_common.topics.eeg import SIGNAL_QUALITY
from wheelchair_common.topics.spoken_menu import BAR, SOUND, Sound
from wheelchair_common.topics.windows import WINDOW_EVIDENCE


def connect(bus: Bus, settings: Settings) -> None:
    dispatcher = wiring.connect_dispatcher(bus, settings)
    play = bus.publisher(SOUND)
    sounds = lambda name: play(Sound(name)), wiring.speaker(bus)
    offers = wiring.connect_moves(bus, dispatcher), wiring.connect_errands(bus, dispatcher)
    machine = Machine(settings, dispatcher, bus.publisher(BAR), *sounds, *offers)
    wiring.connect_keys(
        bus, settings, dispatcher, lambda option: machine.choose(option, bus.eeg_now())
    )
    if settings.section(ImagerySettings).self_paced:
        doubt = Doubt()
        bus.subscribe(ADAPTATION, doubt.on_adaptation)
        bus.subscribe(SIGNAL_QUALITY, doubt.on_quality)
        bus.every(wiring.TICK_S, lambda: setattr(dispatcher, "doubt", doubt.cause))
    bus.subscribe(WINDOW_EVIDENCE, lambda evidence: machine.on_evidence(evidence, bus.eeg_now()))
    bus.every(wiring.TICK_S, lambda: machine.tick(bus.eeg_now()))
