"""The `best` state machine: nothing is selected until the rider wants it, the confirmation is
short, and Stop and the next goal stay on offer while the chair moves."""

from bci_paradigms.flashes.self_paced import RESUME_RARITY_S, SelfPaced
from bci_paradigms.flashes.train import FlashTrain
from bci_paradigms.helm import Helm
from bci_paradigms.p300_goal.machine import COMMANDS, Machine
from wheelchair_common.settings import Settings
from wheelchair_common.topics.navigation import Goals
from wheelchair_common.topics.selection import Action, Phase

_KEYBOARD_STILL_S = 4.0


class SelfPacedMachine(Machine):
    def __init__(self, settings: Settings, helm: Helm, train: FlashTrain) -> None:
        super().__init__(settings, helm, train)
        self._selector = SelfPaced(self._pace, self._rng)
        self._resting = self._turning = self._opened_moving = False
        self._opened = 0.0

    def choose(self, option: int, now: float) -> None:
        helm = self._helm
        chosen, command = helm.menu.options[option], self._pending
        if chosen.action is Action.STOP and helm.moving:
            helm.selected(option, self._train.stimuli, helm.stop())
        elif self._take(chosen) and command:
            self._turning = command.action is not Action.GOAL
        if chosen.action not in COMMANDS:
            self._pending = None
        self._resting = chosen.action is Action.PAUSE
        self._select(now)

    def _advance(self, goals: Goals, now: float) -> None:
        helm = self._helm
        if helm.moving and not self._opened_moving:  # a goal from elsewhere, such as RViz
            self._pending, self._resting = None, False
            self._select(now)
        elif not helm.menu.selecting or (self._turning and not helm.moving):
            if helm.moving or self._settled(goals, now):
                self._turning = False
                self._select(now)
        elif self._pending:
            if self._selector.expired(now):
                self._pending = None
                self._select(now)
        elif not self._resting and not self._turning and self._layout:
            if helm.menu.phase is Phase.MOVING and not helm.moving:
                helm.show(phase=Phase.WAITING_COMMAND)
            outdated = self._layout.outdated_by(goals) or helm.moving != self._opened_moving
            if outdated and self._unattended(now):
                self._select(now)

    def _unattended(self, now: float) -> bool:
        """The goals may be laid out afresh only while the rider is not choosing among them."""
        if self._flashing:
            return self._selector.unattended(now)
        return not self._helm.moving or now - self._opened > _KEYBOARD_STILL_S

    def _select(self, now: float) -> None:
        moving = self._opened_moving = self._helm.moving
        self._opened = now
        if self._resting:
            phase, offered = Phase.RESTING, {Action.RESUME}
        elif self._pending:
            phase, offered = Phase.WAITING_VALIDATION, {Action.VALIDATE, Action.REMOVE, Action.STOP}
        elif moving:
            phase, offered = Phase.MOVING, {Action.STOP}
            offered |= set() if self._turning else {Action.GOAL}
        else:
            phase, offered = Phase.WAITING_COMMAND, {*COMMANDS, Action.PAUSE}
        layout = self._open(phase, offered)

        stop = layout.id_of(Action.STOP) if moving else None
        options = [each for each in self._helm.menu.options if each.offered and each.id != stop]
        if self._resting:
            self._selector.choose({layout.id_of(Action.RESUME): 1.0}, rarity_s=RESUME_RARITY_S)
        elif self._pending:
            self._selector.confirm(layout.id_of(Action.VALIDATE), [o.id for o in options], stop)
        else:
            self._selector.choose({each.id: layout.prior(each) for each in options}, stop)
        self._flash(self._selector, now)
