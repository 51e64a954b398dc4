"""The `paradigm` node of the tactile P300 system. It also drives the tactors."""

from collections.abc import Callable

from bci_paradigms.flashes.settings import P300Settings
from bci_paradigms.nodes import wiring
from bci_paradigms.tactile_p300.machine import Machine
from bci_paradigms.tactile_p300.paper import PaperMachine
from bci_paradigms.tactile_p300.pulser import TICK_S, Pulser
from bci_paradigms.tactile_p300.self_paced import SelfPacedMachine
from bci_paradigms.tactile_p300.settings import TactileSettings
from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.adaptation import HALT
from wheelchair_common.topics.selection import PRESENT, STIMULUS
from wheelchair_common.topics.tactors import VIBRATE, VIBRATION, Tactor, Vibration

SILENT_TACTORS = "The tactors do not answer"
HALT_RUMBLE = Vibration(0, Tactor.BACK, frequency_hz=30.0, duration_s=1.0)
"""On Stop's tactor when the chair stops itself: longer and lower than any stimulus."""


def connect(bus: Bus, settings: Settings) -> None:
    def choose(option: int) -> None:
        machine.choose(option, bus.eeg_now())

    pace = settings.section(P300Settings)
    dispatcher = wiring.connect_dispatcher(bus, settings)
    pulse_s = pace.fitting(settings.section(TactileSettings).pulse_s)
    train = wiring.flash_train(bus, dispatcher, pace, pulse_s, choose)
    machine: Machine
    if settings.section(TactileSettings).stopping == "bayesian":
        offers = wiring.connect_moves(bus, dispatcher), wiring.connect_errands(bus, dispatcher)
        machine = SelfPacedMachine(settings, dispatcher, train, *offers, wiring.speaker(bus))
    else:
        machine = PaperMachine(settings, dispatcher, train)
    wiring.connect_keys(bus, settings, dispatcher, choose)
    bus.every(wiring.TICK_S, lambda: machine.tick(bus.eeg_now()))

    def on_silence(silent: bool) -> None:
        if silent != (dispatcher.message == SILENT_TACTORS):
            dispatcher.message = SILENT_TACTORS if silent else ""

    if settings.run.uses_eeg:
        pulse_tactors(bus, settings, lambda: dispatcher.selection, on_silence)
        vibrate = bus.publisher(VIBRATE)
        bus.subscribe(HALT, lambda halt: None if halt.planned else vibrate(HALT_RUMBLE))


def connect_calibration(bus: Bus, settings: Settings) -> None:
    """Pulse the tactors for a guided session, which has no menu and no state machine."""
    pulse_tactors(bus, settings, lambda: 0, lambda _: None)


def pulse_tactors(
    bus: Bus, settings: Settings, selection: Callable[[], int], on_silence: Callable[[bool], object]
) -> None:
    """Present the stimuli of the open `selection`, and stamp each as the device reports it."""
    pulser = Pulser(settings)
    vibrate, stamp = bus.publisher(VIBRATE), bus.publisher(STIMULUS)

    def tick() -> None:
        was_silent = pulser.silent
        if vibration := pulser.due(bus.eeg_now(), selection()):
            vibrate(vibration)
            on_silence(pulser.silent)
            if pulser.silent and not was_silent:
                bus.warn(SILENT_TACTORS)

    def on_report(vibration: Vibration) -> None:
        if stimulus := pulser.on_report(vibration):
            stamp(stimulus)

    bus.subscribe(PRESENT, pulser.ask)
    bus.subscribe(VIBRATION, on_report)
    bus.every(TICK_S, tick)
