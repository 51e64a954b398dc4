"""The navigator's core: runs one mission for each command, and yields to people."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from shared_control.driving.command_history import CommandHistory
from shared_control.driving.trail import Trail
from shared_control.driving.velocity_smoother import VelocitySmoother
from shared_control.home.directory import Directory
from shared_control.home.places_file import plain
from shared_control.missions.factory import mission_for
from shared_control.missions.interface import (
    ONLY_UNSENSED,
    Mission,
    MissionContext,
    Outcome,
    failed,
)
from shared_control.people_prediction import WAITING
from shared_control.planning.costmap import Costmap
from shared_control.yielding import Yielding
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import STILL, Pose, Velocity
from wheelchair_common.settings import Settings
from wheelchair_common.topics.home import Localisation
from wheelchair_common.topics.navigation import (
    Command,
    Grid,
    Move,
    NavigatorState,
    Progress,
    SpeedLimit,
)
from wheelchair_common.topics.people import Surroundings
from wheelchair_common.topics.safety import UNSENSED, DriveResponse, GateState, Obstruction
from wheelchair_common.topics.sensing import Odometry

DECISION_S = 0.095
"""The mission is stepped on every second cycle of the velocity smoother."""
FARTHEST_GOAL_M = 200.0
LONGEST_STEP_M = 10.0
START_UP_S = 1.0
"""A command may overtake the news that the gate is armed, or the first map."""
OBSTRUCTION_S = 20.0
"""How long points that made the gate brake count as obstacles."""
UNSENSED_S = 10.0
"""A mission that fails this soon after the gate kept it out of unsensed space fails for that."""
LONGEST_WAIT_S = 180.0
LEAST_SPEED_SHARE = 0.2
"""Any slower, a move would be taken for a stall."""
TO_A_POSITION = (Move.GOAL, Move.POSE, Move.THROUGH)
JUMPED = "the chair's position on the map was corrected; choose again"


class Navigator:
    """Turns commands into smooth velocities. It has no clock: `now` is the caller's, in seconds.

    Feed it through the `on_` methods, start a mission with `command`, and call `step` while it is
    `moving`.
    """

    def __init__(
        self,
        settings: Settings,
        make_mission: Callable[[MissionContext, Command], Mission] | None = None,
    ) -> None:
        """`make_mission` builds the mission for a command, in place of the built-in ones."""
        self._make_mission = make_mission or mission_for
        self.mission: Mission | None = None
        self.costmap: Costmap | None = None
        self.places = Directory(settings)
        self._destination: Pose | None = None
        self._jumps, self._jumped_at = 0, -math.inf
        self._speed_share = 1.0
        self._settings = settings
        self._smoother = VelocitySmoother(settings)
        self._state = NavigatorState(0.0, Pose(), 0, Progress.IDLE)
        self._command: tuple[float, Command] | None = None
        self._outcome: Outcome | None = None
        self._wanted, self._decided = STILL, -math.inf
        self._odometry: Odometry | None = None
        self._surroundings: Surroundings | None = None
        self._gate = GateState(0.0, armed=True, latched=False)
        self._obstructions: deque[tuple[float, Floats]] = deque(maxlen=8)
        self._waiting_since = math.inf
        self._unsensed_at = -math.inf
        self.yielding = Yielding(settings)
        self.commands = CommandHistory()
        """What the gate has sent to the base."""
        self._delay_s = settings.chair.delay_s
        self._trail = Trail(settings.chair.reach_m)

    def on_odometry(self, odometry: Odometry) -> None:
        if math.isfinite(sum(odometry.pose)):
            self._odometry = odometry
            self._trail.add(odometry.pose)

    def on_drive_response(self, drive: DriveResponse) -> None:
        self._delay_s = drive.delay_s
        self._smoother.keep_within(drive.braking_mps2, drive.turn_braking_radps2)

    def on_surroundings(self, surroundings: Surroundings) -> None:
        if math.isfinite(sum(surroundings.correction)):
            self._surroundings = surroundings
            self.yielding.on_surroundings(surroundings)

    def on_map(self, grid: Grid) -> None:
        self.costmap = Costmap(grid, self._settings.chair.width_m / 2)

    def on_localisation(self, now: float, localisation: Localisation) -> None:
        """A jump ends any mission, and losing the fix ends a trip to a place."""
        self.places.localisation = localisation
        jumped, self._jumps = localisation.jumps != self._jumps, localisation.jumps
        if jumped:
            self._obstructions.clear()
            self.costmap, self._jumped_at = None, now
        if self.moving and not self._outcome:
            if self._state.place and not localisation.sure:
                self._end(failed(self.places.why_unsure))
            elif jumped:
                self._end(Outcome(Progress.CANCELLED, JUMPED))

    def on_speed_limit(self, limit: SpeedLimit) -> None:
        if limit.share > 0:
            self._speed_share = min(max(limit.share, LEAST_SPEED_SHARE), 1.0)

    def on_obstruction(self, obstruction: Obstruction) -> None:
        self._obstructions.append((obstruction.stamp, obstruction.points))

    def on_gate_state(self, gate: GateState) -> None:
        """The mission is cancelled when the gate disarms or the attendant takes over."""
        self._gate = gate
        if gate.reason == UNSENSED:
            self._unsensed_at = gate.stamp
        if self.mission and (gate.attendant or not gate.armed):
            self.halt(gate.reason)

    def command(self, now: float, command: Command) -> None:
        """Replace the current mission. An invalid command fails, with the reason in `state`."""
        place = plain(command.place) if command.move is Move.PLACE else ""
        self._state = replace(
            self._state, mission=command.mission, progress=Progress.MOVING, reason="", place=place
        )
        start = self.destination or self.pose or self._settings.run.start
        self._drop_mission()
        self._outcome = None
        self._command, self._decided = (now, command), -math.inf
        if command.move is Move.STOP:
            self._end(Outcome(Progress.CANCELLED))
        elif refusal := self._refusal(command):
            self._end(failed(refusal))
        elif command.move is Move.GOAL:
            x, y = float(command.x), float(command.y)
            self._destination = Pose(x, y, math.atan2(y - start.y, x - start.x))
        elif command.move in TO_A_POSITION:
            self._destination = Pose(float(command.x), float(command.y), float(command.angle))
        elif command.move is Move.PLACE:
            self._command = now, Command(command.mission, Move.POSE, *self.places.pose_of(place))

    @property
    def destination(self) -> Pose | None:
        """Where the chair is going, and how it will face there; None on a trip to a place."""
        if self._state.place:
            return None
        return (self.mission.destination if self.mission else None) or self._destination

    def halt(self, reason: str) -> None:
        """An emergency stop: as hard as the drive can brake."""
        if self._state.progress is Progress.MOVING:
            self._end(Outcome(Progress.CANCELLED, reason))
            self._smoother.halt()

    @property
    def correction(self) -> Pose | None:
        """The pose of `odom` in `map`; None until the mapper has reported."""
        return self._surroundings.correction if self._surroundings else None

    @property
    def pose(self) -> Pose | None:
        """The chair in `map`; None until odometry and the mapper have reported."""
        if self._odometry is None or self._surroundings is None:
            return None
        return self._surroundings.correction.compose(self._odometry.pose)

    def state(self, now: float) -> NavigatorState:
        """The pose and the mission's progress, stamped `now`."""
        return replace(self._state, stamp=now, pose=self.pose or Pose())

    @property
    def state_token(self) -> object:
        """An object that is replaced whenever the state changes in more than its pose."""
        return self._state

    @property
    def moving(self) -> bool:
        """Whether a mission is under way, or the chair is still braking after one."""
        return self._state.progress is Progress.MOVING

    def context(self, now: float) -> MissionContext | None:
        """What a mission needs for this cycle; None until there is a pose and a map."""
        pose, surroundings = self.pose, self._surroundings
        if not (pose and surroundings and self.costmap and self._odometry):
            return None
        from_gate = [points for stamp, points in self._obstructions if now - stamp < OBSTRUCTION_S]
        sonar_points, overhangs = surroundings.sonar_points, surroundings.overhangs
        points = np.concatenate((surroundings.points, sonar_points, *from_gate, overhangs[:, :2]))
        waiting, crowded = self._waiting_since < math.inf, self.yielding.crowded(now)
        return MissionContext(
            self._settings,
            now,
            pose.compose(self.commands.travel(now, self._delay_s)),
            self._smoother,
            self.costmap,
            points,
            waiting,
            crowded,
            sonar_points,
            surroundings.frontier,
            self._trail.way_back(self._odometry.pose),
            overhangs,
            surroundings.unmeasured,
            surroundings.wheel_scale,
            self._speed_share,
            self.places.saved_map,
        )

    def step(self, now: float) -> Velocity:
        """The velocity for the next `velocity_smoother.PERIOD_S`.

        A mission is reported as ended only once the chair stands.
        """
        if not self._outcome and not 0 <= now - self._decided < DECISION_S:
            self._decided = now
            self._decide(now)
        velocity = self._smoother.follow(self._wanted)
        if self._outcome and velocity == STILL:
            progress, reason = self._outcome
            self._state = replace(self._state, progress=progress, reason=reason, slowed=False)
        return velocity

    def _drop_mission(self) -> None:
        if self.mission:
            self.mission.drop()
        self.mission = self._command = self._destination = None

    def _end(self, outcome: Outcome) -> None:
        self._drop_mission()
        if self._state.place and outcome.progress is Progress.FAILED:
            outcome = failed(f"{self._state.place}: {outcome.reason}")
        self._outcome, self._wanted, self._waiting_since = outcome, STILL, math.inf

    def _decide(self, now: float) -> None:
        context, gate = self.context(now), self._gate
        if self._command:
            given, command = self._command
            if context and gate.armed and not gate.attendant:
                self.mission, self._command = self._make_mission(context, command), None
            elif now - max(given, self._jumped_at + START_UP_S) > START_UP_S:
                self._end(
                    Outcome(Progress.CANCELLED, gate.reason if context else "there is no map yet")
                )
        if context is None or self.mission is None:
            self._wanted = STILL
            return
        result = self.mission.step(context)
        if isinstance(result, Outcome):
            blind = result.progress is Progress.FAILED and now - self._unsensed_at < UNSENSED_S
            self._end(failed(ONLY_UNSENSED) if blind else result)
            return
        if self._speed_share < 1:
            excess = max(1.0, max(self._settings.chair.shares(result)) / self._speed_share)
            result = Velocity(result.v / excess, result.w / excess)
        self._wanted = self.yielding.limit(context, result)
        waiting = self._wanted == STILL != result
        self._waiting_since = min(self._waiting_since, now) if waiting else math.inf
        if now - self._waiting_since > LONGEST_WAIT_S:
            self._end(failed("people keep blocking the way"))
        reason, slowed = WAITING if waiting else "", self.mission.slowed
        if (reason, slowed) != (self._state.reason, self._state.slowed):
            self._state = replace(self._state, reason=reason, slowed=slowed)

    def _refusal(self, command: Command) -> str:
        """Why the command is invalid; empty if it is valid."""
        if not math.isfinite(command.x + command.y + command.angle + command.distance):
            return "the command holds a value that is not a number"
        if command.move is Move.PLACE:
            name = self._state.place
            return self.places.refusal(name) or self._goal_refusal(self.places.pose_of(name))
        if command.move in TO_A_POSITION and command.distance >= 0:
            return self._goal_refusal(Pose(command.x, command.y))
        if abs(command.angle) > math.tau:
            return "the angle is over a full turn"
        if command.move in (Move.STEP, Move.HINT) and abs(command.distance) > LONGEST_STEP_M:
            return f"the step is over {LONGEST_STEP_M:g} m long"
        if command.move is not Move.STEP and command.distance < 0:
            return "only a step can have a negative distance"
        return ""

    def _goal_refusal(self, goal: Pose) -> str:
        if (self.pose or self._settings.run.start).distance(goal) > FARTHEST_GOAL_M:
            return f"the goal is over {FARTHEST_GOAL_M:g} m away"
        zone = self.places.zone_at(goal)
        return zone and f"the goal is in the keep-out zone '{zone}'"
