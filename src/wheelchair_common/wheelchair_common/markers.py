"""What happens in a run, as the events of a recording."""

from collections.abc import Callable
from typing import NamedTuple

from wheelchair_common import interruptions
from wheelchair_common.bus import Bus
from wheelchair_common.topics.adaptation import HALT
from wheelchair_common.topics.navigation import COMMAND, Command
from wheelchair_common.topics.selection import (
    SELECTION,
    STIMULUS,
    STOP_REQUEST,
    Selection,
    Stimulus,
    StopRequest,
)


class Marker(NamedTuple):
    onset: float
    """On the LSL clock."""
    name: str
    duration_s: float = 0.0


def subscribe(bus: Bus, handler: Callable[[Marker], object]) -> None:
    """Call `handler` with each stimulus as presented, each selection, command and stop, and the
    beginning and end of each interruption."""
    trial: int | None = None

    def on_stimulus(stimulus: Stimulus) -> None:
        nonlocal trial
        if stimulus.selection != trial:
            trial = stimulus.selection
            handler(Marker(stimulus.onset, f"trial/{trial}"))
        handler(Marker(stimulus.onset, f"flash/{stimulus.code}", stimulus.duration_s))

    def on_selection(selection: Selection) -> None:
        name = f"selection/{selection.option}/{selection.action.name.lower()}"
        handler(Marker(bus.eeg_now(), name))

    def on_command(command: Command) -> None:
        handler(Marker(bus.eeg_now(), f"command/{command.mission}/{command.move.name.lower()}"))

    def on_stop(request: StopRequest) -> None:
        handler(Marker(bus.eeg_now(), f"stop/{request.cause}"))

    bus.subscribe(STIMULUS, on_stimulus)
    bus.subscribe(SELECTION, on_selection)
    bus.subscribe(COMMAND, on_command)
    bus.subscribe(STOP_REQUEST, on_stop)
    bus.subscribe(HALT, lambda halt: handler(Marker(bus.eeg_now(), f"halt/{halt.cause}")))
    interruptions.subscribe(bus, lambda change, _: handler(Marker(bus.eeg_now(), change.value)))
