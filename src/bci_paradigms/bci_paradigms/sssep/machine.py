"""The SSSEP system's states: choosing, moving, and dozing and then locked after a long rest."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bci_paradigms.command_dispatcher import CommandDispatcher
from bci_paradigms.hearing import Hearing
from bci_paradigms.settings import ControlSettings
from bci_paradigms.sssep.moves import attempts
from bci_paradigms.sssep.rules import Rule, UntilSure, WholeTrial, wake_up
from bci_paradigms.sssep.settings import SssepSettings
from bci_paradigms.wake_up import LONG_DEAFNESS_S
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose
from wheelchair_common.settings import Settings
from wheelchair_common.steady_state import COMMANDS, command_order
from wheelchair_common.topics.navigation import Command, Progress
from wheelchair_common.topics.selection import Action, Option, Phase
from wheelchair_common.topics.windows import WindowEvidence

STOP = len(COMMANDS)
"""An option for the keyboard alone: a rider stops by muscle."""
_LAYOUT = (
    (Action.TURN_LEFT, "Left", 1, 0),
    (Action.TURN_RIGHT, "Right", 1, 2),
    (Action.FORWARD, "Forward", 0, 1),
    (Action.STOP, "Stop", 1, 1),
)
_BARELY_M, _BARELY_RAD = 0.2, 0.25
_RING_STEPS = 10
"""The menu is sent again only when a ring grows or shrinks by one of this many steps."""


class Machine:
    def __init__(
        self, settings: Settings, dispatcher: CommandDispatcher, play: Callable[[str], object]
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
        self._interruptions = -1
        self._windows = 0
        self._active_until = -math.inf
        self._mission, self._set_off = 0, Pose()
        self._attempts: list[Command] = []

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
        phase, menu = self._phase(now), dispatcher.menu
        if interrupted or (phase is not menu.phase and not self._carries_on(menu.phase, phase)):
            self._open(now)
        elif phase is not menu.phase:
            dispatcher.show(phase=phase)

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
        else:
            self.choose(chosen, now)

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
        if option == STOP:
            self._attempts, self._mission = [], self._dispatcher.stop()
        else:
            self._attempts = attempts(COMMANDS[option], self._settings)
            self._try_next()
        self._dispatcher.selected(option, self._windows, self._mission)
        self._active_until = now + self._settings.section(SssepSettings).doze_s
        self._open(now)

    def _try_next(self) -> None:
        self._set_off = self._dispatcher.pose
        self._mission = self._dispatcher.send(self._attempts.pop(0))

    def _blocked(self) -> bool:
        state = self._dispatcher.navigator
        moved = self._set_off.relative(state.pose)
        barely = math.hypot(moved.x, moved.y) < _BARELY_M and abs(moved.yaw) < _BARELY_RAD
        return (state.mission, state.progress) == (self._mission, Progress.FAILED) and barely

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

    def _takes_commands(self, phase: Phase) -> bool:
        return phase is not Phase.PAUSED and (self._self_paced or phase is not Phase.MOVING)

    def _open(self, now: float) -> None:
        self._rule.start(now)
        self._windows, self._wake_up.cue = 0, None
        phase = self._phase(now)
        selecting = self._takes_commands(phase) or (self._keyboard and phase is Phase.MOVING)
        self._dispatcher.open(phase, self._options(phase), selecting=selecting)

    def _options(self, phase: Phase) -> tuple[Option, ...]:
        *commands, stop = (
            Option(number, *place, offered=self._takes_commands(phase))
            for number, place in enumerate(_LAYOUT)
        )
        shares = self._rule.progress
        if self._wake_up.cue is not None:
            shares = self._wake_up.progress * np.eye(len(COMMANDS))[self._wake_up.cue]
        rings = (round(share * _RING_STEPS) / _RING_STEPS for share in shares.tolist())
        shown = (replace(c, probability=ring) for c, ring in zip(commands, rings, strict=True))
        return (*shown, replace(stop, offered=self._keyboard))
