"""The state machine. At rest three targets flicker, and during a move only Stop does."""

import math
from dataclasses import replace

import numpy as np

from bci_wheelchair import Bus, Settings, paradigms
from bci_wheelchair.paradigms import Action, Command, CumulativeSums, Move, Option, Phase
from ssvep_chair.settings import Ssvep

STEP_S = 0.25
"""From one of the decoder's windows to the next."""
FADING_S = 0.75
"""The response to a target outlasts the gaze by about this long."""
_COMMANDS = {Action.TURN_LEFT: "Left", Action.FORWARD: "Forward", Action.TURN_RIGHT: "Right"}
STOP = len(_COMMANDS)


def targets(_settings: Settings) -> list[Option]:
    """An option's column is its place on the screen, and so its frequency."""
    return [Option(i, *command, 0, i, True) for i, command in enumerate(_COMMANDS.items())]


class Machine:
    def __init__(self, settings: Settings, dispatcher: paradigms.CommandDispatcher) -> None:
        self._settings = ssvep = settings.section(Ssvep)
        self._dispatcher, self._targets = dispatcher, targets(settings)
        self._choosing = CumulativeSums(len(_COMMANDS), STEP_S, ssvep.window_s)
        self._stopping = CumulativeSums(1, STEP_S, ssvep.window_s)
        self._stop_column = self._windows = 0
        self._interruptions, self._counts_from = -1, math.inf

    def tick(self, now: float) -> None:
        """A change of phase or an interruption begins a new selection, with no evidence."""
        dispatcher = self._dispatcher
        phase = Phase.MOVING if dispatcher.moving else Phase.WAITING_COMMAND
        phase = Phase.PAUSED if dispatcher.hold else phase
        if (phase, dispatcher.interruptions) == (dispatcher.menu.phase, self._interruptions):
            return
        self._interruptions, self._windows = dispatcher.interruptions, 0
        self._choosing.reset()
        self._stopping.reset()
        # A window that began before now may hold a gaze at Stop, whose place is now a command's.
        waits = phase is not Phase.MOVING
        self._counts_from = now + waits * (FADING_S + self._settings.window_s)
        options = [replace(each, offered=phase is Phase.WAITING_COMMAND) for each in self._targets]
        stop = Option(STOP, Action.STOP, "Stop", 1, self._stop_column, phase is Phase.MOVING)
        dispatcher.open(phase, [*options, stop], selecting=phase is not Phase.PAUSED)

    def on_evidence(self, evidence: paradigms.WindowEvidence, now: float) -> None:
        self.tick(now)
        phase, nats = self._dispatcher.menu.phase, self._settings.sure_nats
        if evidence.problem and phase is Phase.MOVING:  # a rider who cannot stop must not be driven
            self._dispatcher.halt(evidence.problem)
        if evidence.problem or evidence.end < self._counts_from or phase is Phase.PAUSED:
            return
        self._windows += 1
        chances = evidence.probabilities
        if phase is Phase.MOVING:
            stop, rival = chances[self._stop_column], np.delete(chances, self._stop_column).max()
            if self._stopping.add(np.array([stop, rival]), nats, nats) is not None:
                self.choose(STOP, now)
        elif (chosen := self._choosing.add(chances, nats, self._settings.rest_nats)) is not None:
            self.choose(chosen, now)

    def choose(self, option: int, now: float) -> None:
        turn = math.radians(self._settings.turn_deg)
        commands = (
            Command(0, Move.TURN, angle=turn),
            Command(0, Move.STEP, distance=self._settings.step_m),
            Command(0, Move.TURN, angle=-turn),
            Command(0, Move.STOP),
        )
        self._dispatcher.selected(option, self._windows, self._dispatcher.send(commands[option]))
        if option != STOP:  # elsewhere than the target just chosen, whose response lingers
            self._stop_column = 0 if option == 1 else 1
        self.tick(now)


def connect(bus: Bus, settings: Settings) -> None:
    dispatcher = paradigms.connect_dispatcher(bus, settings)
    machine = Machine(settings, dispatcher)
    paradigms.connect_keys(
        bus, settings, dispatcher, lambda key: machine.choose(key, bus.eeg_now())
    )
    bus.subscribe(paradigms.WINDOW_EVIDENCE, lambda new: machine.on_evidence(new, bus.eeg_now()))
    bus.every(paradigms.TICK_S, lambda: machine.tick(bus.eeg_now()))
