"""Decides when a run starts and how it ends."""

import math
from collections.abc import Set

from wheelchair_bringup.itinerary import Itinerary
from wheelchair_common.geometry import Pose
from wheelchair_common.settings.run import FINISH_RADIUS_M, RunSettings
from wheelchair_common.topics.navigation import NavigatorState, Progress
from wheelchair_common.topics.run import RunState, Stage
from wheelchair_common.topics.safety import GateState

GOTO_RADIUS_M = 0.3
UNATTENDED_S = 120.0
"""How long a simulated rider waits for someone to arm a stopped chair."""
MAX_START_S = 600.0
"""Enough for a slow machine to compile the inner loops."""
GOTO_SETTLING_S = 2.0


class RunSupervisor:
    def __init__(self, run: RunSettings, now: float) -> None:
        self.state = RunState(now, Stage.STARTING)
        self.started = math.inf
        self._run = run
        self._contact = ""
        self._not_reported_at = now
        self._goto = run.system == "goto"
        self._unattended = self._goto or run.simulated_rider
        self._give_up: tuple[float, str] | None = None
        self._finish = Pose(*run.route[-1]) if run.route else None
        self.itinerary = Itinerary(run)
        self._away_m = self._must_go_away_m()

    @property
    def over(self) -> bool:
        return self.state.stage >= Stage.ARRIVED

    def _must_go_away_m(self) -> float:
        """A round trip has not arrived until it has been well away from its finish."""
        if self._finish is None or self._finish.distance(self._run.start) > 2 * FINISH_RADIUS_M:
            return 0.0
        return max(self._finish.distance(Pose(*point)) for point in self._run.route) / 2

    def on_missing_nodes(self, missing: Set[str], now: float) -> None:
        if self.state.stage is not Stage.STARTING:
            return
        if not missing:
            self.state = RunState(now, Stage.READY)
            self._give_up_at(now + UNATTENDED_S, "the chair could not be armed")
        elif now - self.state.stamp > MAX_START_S:
            self.state = RunState(now, Stage.GAVE_UP, f"{', '.join(sorted(missing))} did not start")

    def on_gate(self, gate: GateState, now: float) -> None:
        if self.over:
            return
        if gate.armed and self.state.stage is not Stage.RUNNING:
            self.started = now
            self.state = RunState(now, Stage.RUNNING)
            self._give_up = None
        elif self.state.stage is Stage.RUNNING:
            if not gate.armed:
                self._give_up_at(now + UNATTENDED_S, f"the chair was stopped: {gate.reason}")
            elif not self._goto:
                self._give_up = None

    def on_navigator(self, navigator: NavigatorState, now: float) -> None:
        self.itinerary.on_navigator(navigator)
        if self._goto and navigator.progress > Progress.MOVING:
            reason = navigator.reason or "the chair has lost track of where it is"
            self._give_up_at(now + GOTO_SETTLING_S, reason)

    def on_pose(self, pose: Pose, now: float, collisions: int = 0) -> None:
        self._contact = "the chair touched something on the way" if collisions else ""
        if self.state.stage is not Stage.RUNNING:
            return
        if self.itinerary.reported:
            if not (miss := self.itinerary.miss(pose)):
                self.state = RunState(now, Stage.ARRIVED, self._contact)
            elif self._unattended and now - self._not_reported_at > GOTO_SETTLING_S / 2:
                self.state = RunState(now, Stage.GAVE_UP, miss)
            return
        self._not_reported_at = now
        if self._finish is None or self.itinerary.parks:
            return
        distance = self._finish.distance(pose)
        if distance >= self._away_m:
            self._away_m = 0.0
        near = distance <= (GOTO_RADIUS_M if self._goto else FINISH_RADIUS_M)
        if near and not self._away_m and self._run.attention == "route":
            self.state = RunState(now, Stage.ARRIVED, self._contact)

    def finish(self, now: float) -> None:
        """The operator's word. Where no route says where the finish is, it is here."""
        if not self.over:
            done = not (self._finish or self.itinerary.parks) and self.state.stage is Stage.RUNNING
            reason = self._contact if done else "the operator ended it"
            self.state = RunState(now, Stage.ARRIVED if done else Stage.GAVE_UP, reason)

    def tick(self, now: float) -> None:
        if self.over:
            return
        if self._run.duration and now - self.started >= self._run.duration - 1e-6:
            self.state = RunState(now, Stage.GAVE_UP, f"its {self._run.duration:g} s ran out")
        elif self._give_up and now >= self._give_up[0]:
            self.state = RunState(now, Stage.GAVE_UP, self._give_up[1])

    def _give_up_at(self, when: float, reason: str) -> None:
        if self._unattended and self._give_up is None:
            self._give_up = (when, reason)
