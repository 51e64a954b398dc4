"""The `best` state machine: nothing is selected until the rider wants it, the confirmation is
short, and Stop and the next goal stay on offer while the chair moves."""

from bci_paradigms.command_dispatcher import CommandDispatcher
from bci_paradigms.errands.errands import TRIPS, Entry, Errands
from bci_paradigms.flashes.self_paced import RESUME_RARITY_S, SelfPaced
from bci_paradigms.flashes.train import FlashTrain
from bci_paradigms.moves import Moves
from bci_paradigms.p300_goal.extended_layout import MOVES, ExtendedLayout
from bci_paradigms.p300_goal.machine import Machine
from wheelchair_common.settings import Settings
from wheelchair_common.topics.navigation import Goals, Progress
from wheelchair_common.topics.selection import Action, Option, Phase

COMMANDS = frozenset({Action.GOAL, *MOVES})
ERRANDS = frozenset({*TRIPS, Action.HELP, Action.SLOWER, Action.FASTER})
_KEYBOARD_STILL_S = 4.0
_ONWARD_S = 5.0
"""A choice that began on the move may be finished so long after the chair has arrived."""


class SelfPacedMachine(Machine[ExtendedLayout]):
    def __init__(
        self,
        settings: Settings,
        dispatcher: CommandDispatcher,
        train: FlashTrain,
        moves: Moves,
        errands: Errands,
    ) -> None:
        super().__init__(settings, dispatcher, train)
        self._selector = SelfPaced(self._pace, self._rng)
        self._moves, self._errands = moves, errands
        self._resting = self._opened_moving = False
        self._stop_only = False
        """The move under way is no goal, so no others lead on from it."""
        self._onward = False
        """The goals on offer lead on from a move, and need no validation."""
        self._setting_off = False
        """The next goals, which lead on from the one just chosen, have yet to come."""
        self._opened = 0.0
        self._was_moving = False

    def choose(self, option: int, now: float) -> None:
        dispatcher = self._dispatcher
        chosen, command = dispatcher.menu.options[option], self._pending
        is_onward = self._onward and chosen.action is Action.GOAL
        needs_validation = chosen.action in COMMANDS | ERRANDS and not is_onward
        if chosen.action is Action.STOP and dispatcher.moving:
            dispatcher.selected(option, self._train.stimuli, dispatcher.stop())
        elif is_onward:
            dispatcher.selected(option, self._train.stimuli, self._carry_out(chosen))
            self._setting_off = True
        elif self._take(chosen, needs_validation=needs_validation) and command:
            self._stop_only = command.action is not Action.GOAL
            self._setting_off = not self._stop_only
        elif chosen.action is Action.MORE:
            self._errands.open()
        elif chosen.action is Action.DRIVE:
            self._carry_out(chosen)
        if not needs_validation:
            self._pending = None
        self._resting = chosen.action is Action.PAUSE
        self._select(now)

    def _arrange(self, goals: Goals) -> ExtendedLayout:
        return ExtendedLayout(goals, self._moves, self._entries(), self._errands.label)

    def _entries(self) -> tuple[Entry, ...]:
        errands = self._errands
        return (*errands.requests(), *errands.trips()) if errands.listing else ()

    def _carry_out(self, option: Option) -> int:
        entry = self._layout.entry(option) if self._layout else None
        return self._errands.carry_out(entry) if entry else super()._carry_out(option)

    def _advance(self, goals: Goals, now: float) -> None:
        dispatcher = self._dispatcher
        self._void_goals_if_cut_short()
        if dispatcher.moving and not self._opened_moving:  # a goal from elsewhere, such as RViz
            self._pending, self._resting = None, False
            self._select(now)
        elif not dispatcher.menu.selecting or (self._stop_only and not dispatcher.moving):
            if dispatcher.moving or self._settled(goals, now):
                self._stop_only = False
                self._select(now)
        elif self._setting_off and self._layout:
            if goals is not self._layout.goals or not dispatcher.moving:
                self._setting_off = False
                self._select(now)
        elif self._layout and self._layout.entries != self._entries():
            self._pending = None
            self._select(now)
        elif self._pending:
            if self._selector.expired(now):
                self._pending = None
                self._select(now)
        elif self._layout and not (self._resting or self._stop_only or self._layout.entries):
            self._follow(self._layout, goals, now)

    def _void_goals_if_cut_short(self) -> None:
        """Goals on offer during a move lead on from its end. If the chair never gets there, they
        and any choice among them are void, even while the rider attends to one."""
        dispatcher = self._dispatcher
        has_stopped, self._was_moving = (
            self._was_moving and not dispatcher.moving,
            dispatcher.moving,
        )
        cut_short = has_stopped and dispatcher.navigator.progress is not Progress.ARRIVED
        if cut_short and self._layout and not self._start_here(self._layout.goals):
            self._pending, self._setting_off = None, False
            self._close(Phase.WAITING_COMMAND)

    def _follow(self, layout: ExtendedLayout, goals: Goals, now: float) -> None:
        """Options that keep their places come and go within the selection. Others need a new
        one."""
        dispatcher = self._dispatcher
        if layout.outdated_by(goals) and self._unattended(now):
            self._select(now)
            return
        layout.take_news(goals)
        self._opened_moving = dispatcher.moving
        phase, offered = self._on_offer()
        options, menu = tuple(layout.options(offered)), dispatcher.menu
        arrived = dispatcher.navigator.progress is Progress.ARRIVED
        goes_on = dispatcher.moving or (arrived and now - self._last_moving < _ONWARD_S)
        was_onward, self._onward = self._onward, self._onward and goes_on
        changed = phase is not menu.phase or _ids_offered(options) != _ids_offered(menu.options)
        if changed or was_onward != self._onward:
            dispatcher.show(phase=phase, options=options)
            self._selector.amend(*self._choice(layout), final=self._final())

    def _unattended(self, now: float) -> bool:
        """The goals may be laid out afresh only while the rider is not choosing among them."""
        if self._flashing:
            return self._selector.unattended(now)
        return not self._dispatcher.moving or now - self._opened > _KEYBOARD_STILL_S

    def _select(self, now: float) -> None:
        self._opened, self._opened_moving = now, self._dispatcher.moving
        self._onward = self._opened_moving and not self._pace.validate_on_the_move
        layout = self._open(*self._on_offer(), self._question())
        priors, stop = self._choice(layout)
        if self._resting:
            self._selector.choose(priors, rarity_s=RESUME_RARITY_S)
        elif self._pending:
            self._selector.confirm([layout.id_of(Action.VALIDATE)], priors, stop)
        else:
            self._selector.choose(priors, stop, final=self._final())
        self._flash(self._selector, now)

    def _final(self) -> set[int]:
        options = self._dispatcher.menu.options if self._onward else ()
        return {option.id for option in options if option.action is Action.GOAL}

    def _question(self) -> str:
        if self._resting or not self._errands.listing:
            return ""
        if self._pending and self._layout and (entry := self._layout.entry(self._pending)):
            return entry.question or f"{entry.label}?"
        return self._errands.question

    def _on_offer(self) -> tuple[Phase, set[Action]]:
        if self._resting:
            return Phase.RESTING, {Action.RESUME}
        if self._pending:
            return Phase.WAITING_VALIDATION, {Action.VALIDATE, Action.REMOVE, Action.STOP}
        if self._errands.listing:
            return Phase.WAITING_COMMAND, {*ERRANDS, Action.DRIVE, Action.PAUSE}
        if not self._dispatcher.moving:
            return Phase.WAITING_COMMAND, {*COMMANDS, Action.MORE, Action.PAUSE}
        if self._stop_only or self._setting_off:
            return Phase.MOVING, {Action.STOP}
        return Phase.MOVING, {Action.STOP, Action.GOAL}

    def _choice(self, layout: ExtendedLayout) -> tuple[dict[int, float], int | None]:
        """The priors of the options on offer, and Stop, which is watched apart during a move."""
        stop = layout.id_of(Action.STOP) if self._dispatcher.moving else None
        options = (
            each for each in self._dispatcher.menu.options if each.offered and each.id != stop
        )
        return {each.id: layout.prior(each) for each in options}, stop


def _ids_offered(options: tuple[Option, ...]) -> list[int]:
    return [option.id for option in options if option.offered]
