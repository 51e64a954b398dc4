"""What both presets do: a command is chosen, then validated, and then the chair moves."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from typing import Generic, TypeVar

import numpy as np

from bci_paradigms.command_dispatcher import CommandDispatcher
from bci_paradigms.flashes.settings import P300Settings
from bci_paradigms.flashes.train import FlashTrain, Selector
from bci_paradigms.p300_goal.layout import Layout
from wheelchair_common.settings import Settings
from wheelchair_common.topics.navigation import Goals
from wheelchair_common.topics.selection import NO_OPTION, Action, Option, Phase

_SETTLED_M, _SETTLED_RAD = 0.15, 0.1
_FAR_M, _FAR_RAD = 0.8, 0.6
_MAX_SETTLING_S = 2.0

L = TypeVar("L", bound=Layout)


class Machine(ABC, Generic[L]):
    def __init__(
        self, settings: Settings, dispatcher: CommandDispatcher, train: FlashTrain
    ) -> None:
        self._pace = settings.section(P300Settings)
        self._flashing = settings.run.uses_eeg
        self._rng = np.random.default_rng([settings.run.seed, 300])
        self._dispatcher, self._train = dispatcher, train
        self._goals: Goals | None = None
        self._layout: L | None = None
        self._pending: Option | None = None
        self._decided_in = 0
        self._interruptions = dispatcher.interruptions
        self._last_moving = -np.inf

    def on_goals(self, goals: Goals) -> None:
        if goals.goals:
            self._goals = goals

    def tick(self, now: float) -> None:
        dispatcher = self._dispatcher
        if self._goals is None:
            return
        if dispatcher.moving:
            self._last_moving = now
        interrupted = dispatcher.interruptions != self._interruptions
        self._interruptions = dispatcher.interruptions
        if interrupted or self._layout is None:
            self._pending = None
            self._close(Phase.PAUSED)
        elif dispatcher.menu.selecting and self._is_left_behind(self._layout.goals):
            self._pending = None
            self._close(Phase.WAITING_COMMAND)
        if not dispatcher.hold and not self._is_left_behind(self._goals):
            self._advance(self._goals, now)
            self._train.tick(now)

    @abstractmethod
    def choose(self, option: int, now: float) -> None:
        """The rider has selected an option of the open menu."""

    @abstractmethod
    def _advance(self, goals: Goals, now: float) -> None:
        """Follow the chair and the clock. `goals` are the navigator's latest."""

    @abstractmethod
    def _arrange(self, goals: Goals) -> L:
        """The options for these goals."""

    def _settled(self, goals: Goals, now: float) -> bool:
        """Whether `goals` were laid out from where the chair has come to rest."""
        return self._start_here(goals) or now - self._last_moving > _MAX_SETTLING_S

    def _is_left_behind(self, goals: Goals) -> bool:
        """Whether the chair stands far from where `goals` start, as after a jump of `map`. They
        then lie elsewhere than the screen shows."""
        off = self._dispatcher.pose.relative(goals.origin)
        is_far = np.hypot(off.x, off.y) > _FAR_M or abs(off.yaw) > _FAR_RAD
        return bool(is_far) and not self._dispatcher.moving

    def _start_here(self, goals: Goals) -> bool:
        """Whether the ranges and bearings of `goals` are true from where the chair is."""
        off = self._dispatcher.pose.relative(goals.origin)
        return bool(np.hypot(off.x, off.y) < _SETTLED_M and abs(off.yaw) < _SETTLED_RAD)

    def _open(self, phase: Phase, offered: Collection[Action], question: str = "") -> L:
        """Start a selection: on fresh goals, unless a command among the old ones is pending."""
        layout = self._layout if self._pending and self._layout else self._lay_out()
        options = layout.options(offered)
        pending = self._pending.id if self._pending else NO_OPTION
        self._dispatcher.open(
            phase, options, viewpoint=layout.goals.origin, pending=pending, question=question
        )
        return layout

    def _close(self, phase: Phase) -> None:
        self._train.halt()
        self._dispatcher.open(phase, self._lay_out().options(()), selecting=False)

    def _lay_out(self) -> L:
        assert self._goals is not None
        self._layout = self._arrange(self._goals)
        return self._layout

    def _flash(self, selector: Selector, now: float, delay_s: float = 0.0) -> None:
        if self._flashing:
            self._train.start(selector, now, delay_s)

    def _take(self, chosen: Option, *, needs_validation: bool) -> bool:
        """Report a selection, and act on a command or its validation. True if a mission began."""
        mission = 0
        if needs_validation:
            self._pending, self._decided_in = chosen, self._dispatcher.selection
        elif chosen.action is Action.VALIDATE and self._pending:
            mission, self._pending = self._carry_out(self._pending), None
        self._dispatcher.selected(chosen.id, self._train.stimuli, mission, self._decided_in)
        return bool(mission)

    def _carry_out(self, option: Option) -> int:
        """Returns the number of the mission that it began, or else 0."""
        assert self._layout is not None
        return self._dispatcher.send(self._layout.command(option))
