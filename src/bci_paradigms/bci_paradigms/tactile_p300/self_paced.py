"""The `best` state machine: nothing is selected until the rider wants it.

Four tactors must serve for more than four things. While the chair moves, the one on the neck means
Stop. At rest it leads to a second question, to reverse, rest or open the list of places, so the one
move that the rider cannot watch is also the one that is confirmed.
"""

from collections.abc import Callable

from bci_paradigms.command_dispatcher import CommandDispatcher
from bci_paradigms.errands.dialogue import YES, Dialogue
from bci_paradigms.errands.errands import Errands
from bci_paradigms.flashes.self_paced import REFUSAL_RARITY_S, RESUME_RARITY_S, SelfPaced
from bci_paradigms.flashes.train import FlashTrain
from bci_paradigms.moves import TURN_ROUND, Moves
from bci_paradigms.tactile_p300.directions import DIRECTIONS
from bci_paradigms.tactile_p300.machine import Machine
from wheelchair_common.settings import Settings
from wheelchair_common.topics.selection import Action, Phase
from wheelchair_common.topics.tactors import Tactor

PRIORS = {Tactor.LEFT: 1.0, Tactor.RIGHT: 1.0, Tactor.FORWARD: 2.0, Tactor.BACK: 0.5}
ANSWERS = (Tactor.FORWARD, Tactor.LEFT, Tactor.RIGHT, Tactor.BACK)
"""The tactors that stand for the list's answers, in order."""


class SelfPacedMachine(Machine):
    def __init__(
        self,
        settings: Settings,
        dispatcher: CommandDispatcher,
        train: FlashTrain,
        moves: Moves,
        errands: Errands,
        say: Callable[[str], object],
    ) -> None:
        super().__init__(settings, dispatcher, train)
        self._selector = SelfPaced(self._pace, self._rng, most_together=1)
        self._moves, self._errands, self._say = moves, errands, say
        self._dialogue = Dialogue(errands, len(ANSWERS))
        self._commands[Action.TURN_ROUND] = TURN_ROUND
        self._offered: dict[Tactor, Action] = {}
        self._resting = False
        # No confirmation follows a move, so one selection must be as rare as an unwanted move.
        self._move_rarity_s = 3600 * self._pace.unwanted_move_interval_h

    def choose(self, option: int, now: float) -> None:
        dispatcher, dialogue = self._dispatcher, self._dialogue
        if dispatcher.menu.question:
            mission = dialogue.answer(ANSWERS.index(Tactor(option)), dispatcher.selection, now)
            dispatcher.selected(option, self._train.stimuli, mission, dialogue.decided_in)
            self._select(now)
            return
        action = dispatcher.menu.options[option].action
        asks_again = action is Action.BACK and dispatcher.menu.phase is Phase.WAITING_COMMAND
        mission = 0
        if action is Action.STOP:
            mission = dispatcher.stop()
        elif action is Action.MORE:
            self._errands.open()
        elif action in self._commands and not asks_again:
            command = self._commands[action]
            fitted = None if dispatcher.moving else self._moves.possible(command)
            mission = dispatcher.send(fitted or command)
        dispatcher.selected(option, self._train.stimuli, mission)
        self._resting = action is Action.PAUSE
        if asks_again:
            self._ask_again(now)
        else:
            self._select(now)

    def _advance(self, now: float) -> None:
        menu = self._dispatcher.menu
        steering = menu.phase is Phase.WAITING_COMMAND and not menu.question
        if not menu.selecting:
            self._dialogue.restart()
            self._select(now)
        elif self._dialogue.follow(now) or self._dispatcher.moving != (menu.phase is Phase.MOVING):
            self._select(now)
        elif menu.phase is Phase.WAITING_VALIDATION:
            if self._selector.expired(now):
                self._dialogue.restart()
                self._select(now)
        elif steering and not self._free() <= self._offered.keys():
            self._select(now)  # a way has opened, as when somebody steps aside

    def _free(self) -> set[Tactor]:
        return {t for t in Tactor if self._moves.possible(self._commands[DIRECTIONS[t]])}

    def _select(self, now: float) -> None:
        self._dialogue.follow(now)
        stop, rarity_s = None, self._move_rarity_s
        if self._dispatcher.moving:
            phase, stop = Phase.MOVING, int(Tactor.BACK)
            self._offered = DIRECTIONS | {Tactor.BACK: Action.STOP}
        elif self._resting:
            phase, rarity_s = Phase.RESTING, RESUME_RARITY_S
            self._offered = {Tactor.FORWARD: Action.RESUME}
        elif self._dialogue.is_open:
            self._ask_from_list(now)
            return
        else:
            phase = Phase.WAITING_COMMAND
            self._offered = {t: DIRECTIONS[t] for t in Tactor if t in self._free() | {Tactor.BACK}}
        priors = {int(tactor): PRIORS[tactor] for tactor in self._offered if tactor != stop}
        self._selector.choose(priors, stop, rarity_s)
        self._open(phase, self._offered, self._selector, now)

    def _ask_again(self, now: float) -> None:
        """Left means Cancel, or Turn round in a dead end. Unanswered, the question lapses."""
        free = self._free()
        dead_end = not free & {Tactor.LEFT, Tactor.RIGHT} and self._moves.possible(TURN_ROUND)
        offered = {
            Tactor.LEFT: Action.TURN_ROUND if dead_end else Action.REMOVE,
            Tactor.RIGHT: Action.PAUSE,
            Tactor.FORWARD: Action.MORE,
        } | ({Tactor.BACK: Action.BACK} if Tactor.BACK in free else {})
        moves = [int(tactor) for tactor, action in offered.items() if action in self._commands]
        self._selector.confirm(moves, map(int, offered))
        labels = {Tactor.FORWARD: self._errands.label}
        self._open(Phase.WAITING_VALIDATION, offered, self._selector, now, labels=labels)

    def _ask_from_list(self, now: float) -> None:
        dialogue = self._dialogue
        answers = dict(zip(ANSWERS, dialogue.answers, strict=False))
        if dialogue.pending:
            yes = [int(tactor) for tactor, entry in answers.items() if entry is YES]
            self._selector.confirm(yes, map(int, answers))
        else:
            moves = any(e.action is Action.CONTINUE and not e.question for e in answers.values())
            priors = dict.fromkeys(map(int, answers), 1.0)
            # The first question and the confirmation keep unwanted trips rare by themselves.
            rarity_s = None if dialogue.at_start else REFUSAL_RARITY_S
            self._selector.choose(priors, rarity_s=self._move_rarity_s if moves else rarity_s)
        self._open(
            Phase.WAITING_VALIDATION if dialogue.pending else Phase.WAITING_COMMAND,
            {tactor: entry.action for tactor, entry in answers.items()},
            self._selector,
            now,
            labels={tactor: entry.label for tactor, entry in answers.items()},
            question=dialogue.question,
        )
        spoken = dialogue.spoken([tactor.name.capitalize() for tactor in ANSWERS])
        self._say(". ".join(filter(None, (self._dispatcher.message, spoken))))
