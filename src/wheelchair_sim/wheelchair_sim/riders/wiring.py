"""Ties the parts that simulated riders share to their topics."""

from collections import deque
from collections.abc import Callable

from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.home import LOCALISATION
from wheelchair_common.topics.navigation import NAVIGATOR_STATE
from wheelchair_common.topics.selection import (
    MENU,
    PRESENT,
    SELECTION,
    STIMULUS,
    Choice,
    Menu,
    Stimulus,
)
from wheelchair_common.topics.tactors import VIBRATION, Vibration
from wheelchair_common.topics.truth import INTENT
from wheelchair_sim.riders.intent_model import CHOOSING_S, IntentModel
from wheelchair_sim.riders.p300 import P300Generator
from wheelchair_sim.riders.settings import RiderSettings
from wheelchair_sim.riders.visits import Visits

_TICK_S = 0.1


def connect_intent(
    bus: Bus,
    settings: Settings,
    decide: Callable[[Menu], int],
    rethink_s: float = CHOOSING_S,
    alert: bool = False,
) -> IntentModel:
    """A rider who reads each menu, and attends to the option that `decide` returns."""
    core = IntentModel(decide, settings.run.attention == "route", rethink_s, alert)
    publish = bus.publisher(INTENT)

    def tell(intent: Choice | None) -> None:
        if intent:
            publish(intent)

    bus.subscribe(MENU, lambda menu: tell(core.on_menu(menu, bus.eeg_now())))
    bus.every(_TICK_S, lambda: tell(core.tick(bus.eeg_now())))
    return core


def with_visits(
    bus: Bus, settings: Settings, steer: Callable[[Menu], int]
) -> Callable[[Menu], int]:
    """A rider's choice from any menu, given `steer`, their choice while driving by hand."""
    visits = Visits(settings.run.visit)
    bus.subscribe(LOCALISATION, visits.on_localisation)
    bus.subscribe(NAVIGATOR_STATE, visits.on_navigator)
    bus.subscribe(SELECTION, visits.on_selection)
    return lambda menu: steer(menu) if (option := visits.decide(menu)) is None else option


def present(
    bus: Bus, settings: Settings, intent_model: IntentModel, generator: P300Generator
) -> None:
    """The browserless presenter. Like the page, it drops the flashes of a closed selection."""
    stamp = bus.publisher(STIMULUS)
    waiting: deque[Stimulus] = deque()

    def show() -> None:
        while waiting and waiting[0].onset <= bus.eeg_now():
            stimulus = waiting.popleft()
            if intent_model.menu and stimulus.selection >= intent_model.menu.selection:
                generator.stimulate(
                    stimulus.onset, intent_model.attended(stimulus.onset) in stimulus.options
                )
                stamp(stimulus)

    bus.subscribe(PRESENT, waiting.append)
    bus.every(settings.section(RiderSettings).chunk_s, show)


def feel(bus: Bus, intent_model: IntentModel, generator: P300Generator) -> None:
    """The tactors present, and the rider feels each pulse as it is reported."""

    def on_pulse(pulse: Vibration) -> None:
        generator.stimulate(pulse.onset, intent_model.attended(pulse.onset) == pulse.tactor)

    bus.subscribe(VIBRATION, on_pulse)
