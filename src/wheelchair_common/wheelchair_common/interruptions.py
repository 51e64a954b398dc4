"""When a run is held up, and when it goes on: for its timeline and for the EEG's markers."""

from collections.abc import Callable
from enum import StrEnum

from wheelchair_common.bus import Bus
from wheelchair_common.topics.eeg import SIGNAL_QUALITY, SignalQuality
from wheelchair_common.topics.safety import GATE_STATE, PAUSED, GateState
from wheelchair_common.topics.selection import SELECTION, Action, Selection


class Change(StrEnum):
    """As `SUBJECT/STATE`. A state lasts until the next change of its subject."""

    ARMED = "gate/armed"
    PAUSED = "gate/paused"
    STOPPED = "gate/stopped"
    """By the operator's Stop, or by a fault of the chair."""
    DISARMED = "gate/disarmed"
    """The rider could not have said Stop."""
    EEG_LOST = "eeg/lost"
    EEG_BACK = "eeg/back"
    ATTENDANT = "attendant/begin"
    ATTENDANT_DONE = "attendant/end"
    RESTING = "rest/begin"
    """The rider's own pause."""
    RESTED = "rest/end"

    @property
    def subject(self) -> str:
        return self.partition("/")[0]


USUAL = (Change.ARMED, Change.EEG_BACK, Change.ATTENDANT_DONE, Change.RESTED)
"""The states in which nothing holds the rider up."""


def subscribe(bus: Bus, handler: Callable[[Change, str], object]) -> None:
    """Call `handler` with each change and its cause, from the first arming on."""
    states: dict[str, Change] = {
        change.subject: change for change in USUAL if change != Change.ARMED
    }

    def enter(change: Change, cause: str = "") -> None:
        has_begun = change is Change.ARMED or Change.ARMED.subject in states
        if has_begun and states.get(change.subject) is not change:
            states[change.subject] = change
            handler(change, "" if change in USUAL else cause)

    def on_gate(gate: GateState) -> None:
        if gate.armed or gate.latched:
            enter(Change.ARMED if gate.armed else Change.STOPPED, gate.reason)
        elif gate.reason == PAUSED:
            enter(Change.PAUSED, gate.reason)
        elif states.get(Change.ARMED.subject) is Change.ARMED:  # a reset is still the same stop
            enter(Change.DISARMED, gate.reason)
        enter(Change.ATTENDANT if gate.attendant else Change.ATTENDANT_DONE)

    def on_quality(quality: SignalQuality) -> None:
        enter(Change.EEG_BACK if quality.streaming else Change.EEG_LOST, quality.message)

    def on_selection(chosen: Selection) -> None:
        enter(Change.RESTING if chosen.action is Action.PAUSE else Change.RESTED)

    bus.subscribe(GATE_STATE, on_gate)
    bus.subscribe(SIGNAL_QUALITY, on_quality)
    bus.subscribe(SELECTION, on_selection)
