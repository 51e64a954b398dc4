"""The state machine of Iturrate et al. (2009), Fig. 4.

Every selection lasts equally long and selects something. Stop and Remove change nothing, and
nothing flashes while the chair moves.
"""

from bci_paradigms.flashes.fixed import FixedSequences
from bci_paradigms.flashes.settings import P300Settings
from bci_paradigms.p300_goal.layout import Layout, rows_and_columns
from bci_paradigms.p300_goal.machine import Machine
from wheelchair_common.topics.navigation import Goals
from wheelchair_common.topics.selection import Action, Phase

COMMANDS = frozenset({Action.GOAL, Action.TURN_LEFT, Action.TURN_RIGHT})
OFFERED = COMMANDS | {Action.VALIDATE, Action.STOP, Action.REMOVE}


def sequences(pace: P300Settings, groups: int) -> int:
    """As many as make a selection last `selection_s`, with its pause and its last epoch."""
    flashing_s = pace.selection_s - pace.pause_s - pace.epoch_s
    return max(1, round(flashing_s / (groups * pace.interval_s)))


class PaperMachine(Machine[Layout]):
    _selector: FixedSequences

    def choose(self, option: int, now: float) -> None:
        chosen = self._dispatcher.menu.options[option]
        if chosen.action in (Action.STOP, Action.REMOVE):
            self._dispatcher.tell(f"{chosen.label} does nothing in the paper's system")
        if self._take(chosen, needs_validation=chosen.action in COMMANDS):
            self._close(Phase.MOVING)
        else:
            self._select(now)

    def _arrange(self, goals: Goals) -> Layout:
        return Layout(goals)

    def _advance(self, goals: Goals, now: float) -> None:
        menu = self._dispatcher.menu
        if self._dispatcher.moving:
            if menu.phase is not Phase.MOVING:  # a goal from elsewhere, such as RViz
                self._pending = None
                self._close(Phase.MOVING)
        elif self._selector.expired(now) if menu.selecting else self._settled(goals, now):
            self._select(now)

    def _select(self, now: float) -> None:
        self._open(Phase.WAITING_VALIDATION if self._pending else Phase.WAITING_COMMAND, OFFERED)
        groups = rows_and_columns(self._dispatcher.menu.options)
        self._selector = FixedSequences(groups, sequences(self._pace, len(groups)), self._rng)
        self._flash(self._selector, now, self._pace.pause_s)
