"""The SSSEP system's states: choosing, moving, and dozing and then locked after a long rest."""

import math
from collections.abc import Callable

import numpy as np

from bci_paradigms.command_dispatcher import CommandDispatcher
from bci_paradigms.errands.dialogue import Dialogue
from bci_paradigms.errands.errands import Entry, Errands
from bci_paradigms.failed_moves import barely_moved
from bci_paradigms.hearing import Hearing
from bci_paradigms.moves import Moves
from bci_paradigms.settings import ControlSettings
from bci_paradigms.sssep import menu
from bci_paradigms.sssep.menu import ANSWERS, FORWARD, LEFT, LIMBS, MORE, RIGHT, STOP
from bci_paradigms.sssep.moves import attempts
from bci_paradigms.sssep.rules import Rule, UntilSure, WholeTrial, wake_up
from bci_paradigms.sssep.settings import SssepSettings
from bci_paradigms.wake_up import LONG_DEAFNESS_S
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose
from wheelchair_common.settings import Settings
from wheelchair_common.steady_state import COMMANDS, command_order
from wheelchair_common.topics.navigation import Command, Progress
from wheelchair_common.topics.selection import Option, Phase
from wheelchair_common.topics.windows import WindowEvidence


class Machine:
    def __init__(
        self,
        settings: Settings,
        dispatcher: CommandDispatcher,
        play: Callable[[str], object],
        say: Callable[[str], object],
        moves: Moves,
        errands: Errands,
    ) -> None:
        self._settings, self._dispatcher, self._play = settings, dispatcher, play
        sssep, control = settings.section(SssepSettings), settings.section(ControlSettings)
        self._self_paced = sssep.self_paced
        self._keyboard = not settings.run.uses_eeg
        self._rule: Rule = (
            UntilSure(sssep, self._caution) if sssep.self_paced else WholeTrial(sssep)
        )
        self._listens = sssep.self_paced and not self._keyboard
        self._hearing = Hearing(dispatcher, sssep.window_s)
        rng = np.random.default_rng([settings.run.seed, 404])
        self._wake_up = wake_up(sssep, control.unwanted_move_interval_h, rng)
        self._locks = self._wake_up.locked = self._listens and control.wake_up
        self._control = control
        self._say, self._moves, self._errands = say, moves, errands
        self._dialogue = Dialogue(errands, len(ANSWERS))
        self._interruptions = -1
        self._windows = 0
        self._active_until = -math.inf
        self._mission, self._set_off = 0, Pose()
        self._attempts: list[Command] = []
        self._option = STOP

    def tick(self, now: float) -> None:
        dispatcher = self._dispatcher
        interrupted = dispatcher.interruptions != self._interruptions
        if interrupted:
            self._interruptions, self._attempts = dispatcher.interruptions, []
        if self._attempts and self._blocked():
            self._try_next()
        if dispatcher.moving:
            self._active_until = now + self._settings.section(SssepSettings).doze_s
        if self._listens:
            self._hearing.tick()
        rested = now > self._active_until + self._control.lock_after_s
        if (
            self._locks
            and not self._wake_up.locked
            and (rested or self._hearing.deaf_s > LONG_DEAFNESS_S)
        ):
            self._wake_up.lock()
        self._show_changes(now, interrupted=interrupted)

    def _show_changes(self, now: float, *, interrupted: bool) -> None:
        phase, shown = self._phase(now), self._dispatcher.menu
        dozes_off = (shown.phase, phase) == (Phase.WAITING_COMMAND, Phase.RESTING)
        if dozes_off:
            self._errands.open()  # no command is to spare for that
        if self._self_paced and (interrupted or (dozes_off and not self._dialogue.at_start)):
            self._dialogue.restart()
        asks_anew = self._self_paced and self._dialogue.follow(now) and not self._wake_up.locked
        question = self._dialogue.question if self._answers and shown.selecting else ""
        if (
            interrupted
            or asks_anew
            or (question, self._is_selecting(phase)) != (shown.question, shown.selecting)
            or (phase is not shown.phase and not self._carries_on(shown.phase, phase))
        ):
            self._open(now)
        elif phase is not shown.phase or self._options(phase) != shown.options:
            self._dispatcher.show(phase=phase, options=self._options(phase))

    def on_evidence(self, evidence: WindowEvidence, now: float) -> None:
        dispatcher = self._dispatcher
        stale = dispatcher.interruptions != self._interruptions
        if self._listens:
            self._hearing.on_evidence(evidence.problem)
        if stale or dispatcher.hold or not dispatcher.menu.selecting:
            return
        probabilities = evidence.probabilities[command_order(evidence.classes)]
        if self._wake_up.cue is not None:
            usable = None if evidence.problem else probabilities[: len(COMMANDS)]
            if self._wake_up.on_evidence(evidence.end, usable):
                self._after_cue(now)
        elif not evidence.problem:
            self._weigh(evidence.end, probabilities, now)
        if (options := self._options(dispatcher.menu.phase)) != dispatcher.menu.options:
            dispatcher.show(options=options)

    def _weigh(self, end: float, probabilities: Floats, now: float) -> None:
        self._windows += 1
        dozing = self._dispatcher.menu.phase is Phase.RESTING
        if (chosen := self._rule.on_evidence(end, probabilities, dozing)) is None:
            return
        if self._wake_up.locked:
            self._wake_up.begin(now)
            self._after_cue(now)
        elif self._dispatcher.menu.options[chosen].offered:
            self.choose(chosen, now)
        else:
            self._play("buzz")
            self._rule.start(now)

    def _caution(self) -> float:
        """A request for the cues moves nothing, so it needs none."""
        return 1.0 if self._wake_up.locked else self._wake_up.caution(self._control.caution)

    def _after_cue(self, now: float) -> None:
        """Give the next cue of waking up, or say how the attempt ended."""
        if (cue := self._wake_up.cue) is not None:
            self._play(COMMANDS[cue])
            self._dispatcher.show(pending=cue)
            return
        self._play("waiting" if self._wake_up.locked else "ready")
        if not self._wake_up.locked:
            self._active_until = now + self._settings.section(SssepSettings).doze_s
        self._open(now)

    def choose(self, option: int, now: float) -> None:
        dispatcher, mission, decided_in = self._dispatcher, 0, 0
        if option == STOP:
            self._attempts, mission = [], dispatcher.stop()
        elif option == MORE:
            self._errands.open()
        elif dispatcher.menu.question:
            mission = self._dialogue.answer(ANSWERS.index(option), dispatcher.selection, now)
            decided_in = self._dialogue.decided_in
        elif not self._is_setting_off(option):
            self._option, self._attempts = option, attempts(COMMANDS[option], self._settings)
            mission = self._try_next()
        dispatcher.selected(option, self._windows, mission, decided_in)
        self._active_until = now + self._settings.section(SssepSettings).doze_s
        self._open(now)

    def _is_setting_off(self, option: int) -> bool:
        """Begun afresh at each repeat of its command, a move that is slow to plan would never
        start."""
        dispatcher = self._dispatcher
        under_way = dispatcher.moving and (option, dispatcher.mission) == (
            self._option,
            self._mission,
        )
        return under_way and barely_moved(self._set_off, dispatcher.pose)

    def _try_next(self) -> int:
        self._set_off = self._dispatcher.pose
        self._mission = self._dispatcher.send(self._attempts.pop(0))
        return self._mission

    def _blocked(self) -> bool:
        state = self._dispatcher.navigator
        failed = (state.mission, state.progress) == (self._mission, Progress.FAILED)
        return failed and barely_moved(self._set_off, state.pose)

    def _phase(self, now: float) -> Phase:
        if self._dispatcher.hold:
            return Phase.PAUSED
        if self._dispatcher.moving:
            return Phase.MOVING
        dozing = self._self_paced and not self._keyboard and now > self._active_until
        return Phase.RESTING if dozing or self._wake_up.locked else Phase.WAITING_COMMAND

    def _carries_on(self, before: Phase, after: Phase) -> bool:
        """Whether one selection, and its evidence, lasts through a change of phase."""
        return self._self_paced and Phase.PAUSED not in (before, after)

    def _offered(self, phase: Phase) -> set[int]:
        """A lapse of attention must not send the chair off a trip, so a trip takes no commands."""
        by_key = {STOP} if self._keyboard else set()
        moving = phase is Phase.MOVING
        if phase is Phase.PAUSED or (moving and (not self._self_paced or self._errands.on_trip)):
            return by_key
        if self._answers:
            return {*ANSWERS[: len(self._answers)], *by_key}
        if not self._self_paced or moving or self._wake_up.locked:
            return {*ANSWERS, *by_key}
        ahead = self._moves.possible(attempts(COMMANDS[FORWARD], self._settings)[0])
        return {LEFT, RIGHT, *([FORWARD] if ahead else []), *by_key, *([MORE] if by_key else [])}

    def _is_selecting(self, phase: Phase) -> bool:
        return phase is not Phase.PAUSED and bool(self._offered(phase))

    @property
    def _answers(self) -> tuple[Entry, ...]:
        return () if self._wake_up.locked else self._dialogue.answers

    def _open(self, now: float) -> None:
        self._rule.start(now)
        self._windows, self._wake_up.cue = 0, None
        if self._self_paced:
            self._dialogue.follow(now)
        dispatcher, phase = self._dispatcher, self._phase(now)
        selecting = self._is_selecting(phase)
        question = self._dialogue.question if self._answers and selecting else ""
        dispatcher.open(phase, self._options(phase), selecting=selecting, question=question)
        if question:
            self._say(". ".join(filter(None, (dispatcher.message, self._dialogue.spoken(LIMBS)))))

    def _options(self, phase: Phase) -> tuple[Option, ...]:
        shares = self._rule.progress
        if self._wake_up.cue is not None:
            shares = self._wake_up.progress * np.eye(len(COMMANDS))[self._wake_up.cue]
        more = self._errands.label if self._self_paced and self._keyboard else ""
        return menu.options(self._offered(phase), shares.tolist(), self._answers, more)
