"""The states of the spoken menu: no control, the turning bar, and moving."""

import math
from collections import deque
from collections.abc import Callable

import numpy as np

from bci_paradigms.command_dispatcher import CommandDispatcher
from bci_paradigms.errands.dialogue import Dialogue
from bci_paradigms.errands.errands import Errands
from bci_paradigms.hearing import Hearing
from bci_paradigms.motor_imagery import menu, rules
from bci_paradigms.motor_imagery.dial import QUARTERS, Dial
from bci_paradigms.motor_imagery.menu import DIRECTIONS, MORE, START, STOP
from bci_paradigms.motor_imagery.settings import ImagerySettings
from bci_paradigms.moves import Moves
from bci_paradigms.settings import ControlSettings
from bci_paradigms.wake_up import LONG_DEAFNESS_S
from wheelchair_common.settings import Settings
from wheelchair_common.topics.navigation import Command, Progress
from wheelchair_common.topics.selection import NO_OPTION, Phase
from wheelchair_common.topics.spoken_menu import Bar
from wheelchair_common.topics.windows import WindowEvidence

_CUES = (("imagine", "Imagine moving your right hand"), ("relax", "Relax"))
"""For each task of waking up: its sound and its text."""
_LONGEST_STEP_S = 0.5
_LETTERS_PER_S, _WORD_S = 14.0, 0.6
"""The pace of synthetic speech, and how long one command takes to say."""


class Machine:
    def __init__(
        self,
        settings: Settings,
        dispatcher: CommandDispatcher,
        show: Callable[[Bar], object],
        play: Callable[[str], object],
        say: Callable[[str], object],
        moves: Moves,
        errands: Errands,
    ) -> None:
        self._settings = imagery = settings.section(ImagerySettings)
        self._keyboard = not settings.run.uses_eeg
        self._dispatcher, self._show, self._play = dispatcher, show, play
        self._control = control = settings.section(ControlSettings)
        self._listens = imagery.self_paced and not self._keyboard
        self._hearing = Hearing(dispatcher, rules.LAG_S)
        rng = np.random.default_rng([settings.run.seed, 410])
        self._wake_up = rules.wake_up(control.unwanted_move_interval_h, rng)
        self._rule: rules.Rule = (
            rules.UntilSure(self._wake_up) if imagery.self_paced else rules.HeldOut(imagery)
        )
        self._locks = self._wake_up.locked = self._listens and control.wake_up
        self._say, self._moves, self._errands = say, moves, errands
        self._assisted = imagery.self_paced and not imagery.cues
        """Forward runs on, blocked moves are skipped, and there is a list of places."""
        self._dialogue = Dialogue(errands, len(DIRECTIONS))
        on_dial = (*DIRECTIONS, MORE) if self._assisted else DIRECTIONS
        self._dial = Dial(imagery.turn_s, on_dial, self._announce, lambda: play("beep"))
        self._cues = deque(QUARTERS.index(cue) for cue in imagery.cues)
        self._interruptions = -1
        self._turning_from = self._last_end = self._opened = self._fresh_window = -math.inf
        self._turning = False
        self._windows = 0

    def tick(self, now: float) -> None:
        dispatcher, phase = self._dispatcher, self._dispatcher.menu.phase
        if dispatcher.interruptions != self._interruptions or (phase is Phase.PAUSED) != bool(
            dispatcher.hold
        ):
            self._interruptions = dispatcher.interruptions
            self._restart_list()
            self._open(Phase.PAUSED if dispatcher.hold else Phase.RESTING, now)
        elif not dispatcher.hold and dispatcher.moving != (phase is Phase.MOVING):
            if not dispatcher.moving and dispatcher.navigator.progress is Progress.FAILED:
                self._play("buzz")
            self._open(Phase.MOVING if dispatcher.moving else Phase.WAITING_COMMAND, now)
        elif phase is Phase.WAITING_COMMAND and self._offers_changed(now):
            self._open(phase, now)
        elif self._must_lock(now):
            self._wake_up.lock()
            if phase is Phase.WAITING_COMMAND:
                self._open(Phase.RESTING, now)
        if self._listens:
            self._hearing.tick()

    def on_evidence(self, evidence: WindowEvidence, now: float) -> None:
        """The bar keeps the EEG's time, so it stands still while the EEG cannot be used."""
        dispatcher = self._dispatcher
        elapsed_s = min(max(evidence.end - self._last_end, 0.0), _LONGEST_STEP_S)
        self._last_end = evidence.end
        if self._listens:
            self._hearing.on_evidence(evidence.problem)
        if dispatcher.hold or dispatcher.interruptions != self._interruptions:
            return
        if self._wake_up.cue is not None:
            self._follow_cues(evidence, now)
        elif not evidence.problem:
            self._weigh(elapsed_s, rules.log_odds(1 - evidence.probabilities[-1]), now)

    def _weigh(self, elapsed_s: float, nats: float, now: float) -> None:
        option = self._point(elapsed_s, now)
        self._windows += 1
        selected = self._rule.on_evidence(elapsed_s, nats)
        self._show(Bar(self._dispatcher.selection, option, self._dial.turn, self._rule.length))
        if selected and option == START and self._wake_up.locked:
            self._wake_up.begin(now)
            self._give_cue()
        elif selected and option != NO_OPTION:
            self.choose(option, now)
        elif option == STOP and now >= max(self._opened + rules.LAG_S, self._fresh_window):
            self._fresh_window = now + rules.WINDOW_S - elapsed_s / 2
            self._hearing.on_stop_evidence(rules.new_evidence(rules.WINDOW_S, nats))

    def _offers_changed(self, now: float) -> bool:
        """The turning bar takes up other moves when it next begins. A keyboard has no bar."""
        if self._assisted and self._dialogue.follow(now):
            return True
        offered = {option.id for option in self._dispatcher.menu.options if option.offered}
        return self._keyboard and offered != self._on_the_bar()

    def _restart_list(self) -> None:
        if self._assisted:
            self._dialogue.restart()

    def _must_lock(self, now: float) -> bool:
        resting = self._dispatcher.menu.phase in (Phase.RESTING, Phase.PAUSED)
        overdue_s = now - self._opened - self._control.lock_after_s
        rested = resting and overdue_s > 0 and not self._rule.holds_bar(overdue_s)
        due = rested or self._hearing.deaf_s > LONG_DEAFNESS_S
        return self._locks and due and not self._wake_up.locked

    def _follow_cues(self, evidence: WindowEvidence, now: float) -> None:
        wake_up = self._wake_up
        self._windows += 1
        if wake_up.on_evidence(evidence.end, None if evidence.problem else evidence.probabilities):
            if wake_up.cue is not None:
                self._give_cue()
            elif wake_up.locked:
                self._open(Phase.RESTING, now)
            else:
                self.choose(START, now)
        if wake_up.cue is not None:
            option = (START, NO_OPTION)[wake_up.cue]
            self._show(Bar(self._dispatcher.selection, option, 0.0, wake_up.progress))

    def _give_cue(self) -> None:
        assert self._wake_up.cue is not None
        sound, self._dispatcher.message = _CUES[self._wake_up.cue]
        self._play(sound)
        self._dispatcher.show(pending=START)

    def choose(self, option: int, now: float) -> None:
        dispatcher, mission, decided_in = self._dispatcher, 0, 0
        if option == STOP:
            mission = dispatcher.stop()
            self._play("stop")
        elif option == MORE:
            self._errands.open()
        elif option != START and dispatcher.menu.question:
            mission = self._dialogue.answer(option, dispatcher.selection, now)
            decided_in = self._dialogue.decided_in
        elif option != START and self._cues and option != self._cues[0]:
            self._play("buzz")
        elif option != START:
            move = self._move(option)
            mission = dispatcher.send((self._assisted and self._moves.possible(move)) or move)
            if self._cues:
                self._cues.popleft()
        dispatcher.selected(option, self._windows, mission, decided_in)
        self._open(Phase.MOVING if dispatcher.moving else Phase.WAITING_COMMAND, now)

    def _point(self, elapsed_s: float, now: float) -> int:
        """Turn the bar, and return the option that imagery would select."""
        shown, dial = self._dispatcher.menu, self._dial
        offered = [option.id for option in shown.options if option.offered]
        if shown.phase is not Phase.WAITING_COMMAND:
            return next(iter(offered), NO_OPTION)
        if now < self._turning_from:
            return NO_OPTION
        if not self._turning:
            self._turning = True
            dial.begin(offered, self._settings.resume == "forward" or bool(shown.question))
            self._rule.start(self._needed_nats(shown.phase))
        dial.advance(elapsed_s)
        if dial.overdue_s >= 0 and not self._rule.holds_bar(dial.overdue_s):
            dial.move_on(offered)
            self._rule.start(self._needed_nats(shown.phase))
        if dial.gone_round:
            if self._dialogue.pending:
                self._restart_list()
            self._open(Phase.RESTING, now)
            return START
        return dial.option

    def _open(self, phase: Phase, now: float) -> None:
        if self._dispatcher.menu.pending == START:
            self._wake_up.cue, self._dispatcher.message = None, ""
        if phase is Phase.WAITING_COMMAND and self._wake_up.locked:
            phase = Phase.RESTING
        if phase is Phase.RESTING and self._keyboard:
            phase = Phase.WAITING_COMMAND
        if self._assisted:
            self._dialogue.follow(now)
        can_stop = self._settings.self_paced or self._keyboard
        offered = {
            Phase.RESTING: {START},
            Phase.WAITING_COMMAND: self._on_the_bar(),
            Phase.MOVING: {STOP} if can_stop else set(),
        }.get(phase, set())
        if phase is Phase.RESTING:
            self._play("waiting")
            self._dial.rewind()
        self._opened = now
        self._turning, self._turning_from, self._windows = False, now + self._settings.pause_s, 0
        self._rule.start(self._needed_nats(phase))
        cue = self._cues[0] if self._cues and phase is Phase.WAITING_COMMAND else NO_OPTION
        question = self._dialogue.question if phase is Phase.WAITING_COMMAND else ""
        more = self._errands.label if self._assisted else ""
        options = menu.options(offered, self._dialogue.answers, more)
        self._dispatcher.open(
            phase, options, selecting=bool(offered), pending=cue, question=question
        )
        if question:
            self._say(spoken := ". ".join(filter(None, (self._dispatcher.message, question))))
            self._turning_from = max(self._turning_from, now + len(spoken) / _LETTERS_PER_S)

    def _needed_nats(self, phase: Phase) -> float:
        """Neither a Stop nor a request for the cues moves the chair, so they need no caution."""
        nats = self._settings.wake_nats if phase is Phase.RESTING else self._settings.sure_nats
        harmless = phase is Phase.MOVING or self._wake_up.locked
        return nats if harmless else nats * self._wake_up.caution(self._control.caution)

    def _move(self, direction: int) -> Command:
        step_m, short_moves = self._settings.step_m, self._control.move_s is not None
        return menu.move(direction, step_m, assisted=self._assisted, short_moves=short_moves)

    def _on_the_bar(self) -> set[int]:
        """The options that the turning bar stops at."""
        if self._dialogue.is_open:
            return set(range(len(self._dialogue.answers)))
        if not self._assisted:
            return set(DIRECTIONS)
        return {*(each for each in DIRECTIONS if self._moves.possible(self._move(each))), MORE}

    def _announce(self, option: int) -> float:
        if option != MORE and not self._dialogue.is_open:
            self._play(QUARTERS[option])
            return 0.0
        label = self._dispatcher.menu.options[option].label
        self._say(label)
        return max(len(label) / _LETTERS_PER_S - _WORD_S, 0.0)
