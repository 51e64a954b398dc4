"""Each command as a task for Nav2. Its velocities count only while that task is the mission."""

import math

from shared_control.missions.go_to_pose import GoToPose
from shared_control.missions.interface import ARRIVED, Mission, MissionContext, Outcome, failed
from shared_control.nav2.commander import Commander, Task, allowance_s
from shared_control.nav2.goal_pose import has_clearance, with_clearance
from shared_control.planning.lanes import Lane, goal_towards
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import STILL, Pose, Velocity
from wheelchair_common.topics.navigation import (
    GOAL_POSE,
    Command,
    Move,
    Plan,
    Progress,
    StampedPose,
)

STALE_S = 0.3
NEAR_ENOUGH_M = 0.3
BEYOND_OPENING_M = 1.0
MAX_ANSWER_S = 15.0


class Nav2:
    """Builds missions that Nav2 carries out, and holds its latest velocity and plan."""

    def __init__(self, commander: Commander) -> None:
        self._commander = commander
        self._velocity, self._received_at = STILL, -math.inf
        self.plan: Floats | None = None
        """The planner's latest path for the current mission."""

    def on_plan(self, plan: Plan) -> None:
        self.plan = plan.poses

    def on_velocity(self, now: float, velocity: Velocity) -> None:
        self._velocity, self._received_at = velocity if math.isfinite(sum(velocity)) else STILL, now

    def velocity(self, now: float) -> Velocity:
        """Nav2's latest velocity; zero if it is older than STALE_S."""
        return self._velocity if 0 <= now - self._received_at < STALE_S else STILL

    def mission(self, context: MissionContext, command: Command) -> Mission:
        """Give the command to Nav2 as a task, and return the mission that follows it."""
        start, steps = self._commander.start, context.settings.navigation.steps
        self.plan = None
        angle, distance = float(command.angle), float(command.distance)
        speed = min(steps.speed_mps or math.inf, context.max_velocity.v)
        if command.move is Move.STEP and not angle:
            method = "driveOnHeading" if distance > 0 else "backup"
            return _Nav2Mission(
                self, start(method, abs(distance), speed, allowance_s(distance, speed))
            )
        if command.move in (Move.POSE, Move.THROUGH):
            return self._to_pose(context, command)
        if (target := _goal(context, command)) is None:
            return _Nav2Mission(
                self, start("spin", angle, allowance_s(angle, context.max_velocity.w / 2))
            )
        return self._go_to(with_clearance(context, target), target)

    def _to_pose(self, context: MissionContext, command: Command) -> Mission:
        """Nav2 brings the chair there. It can neither reverse nor place the chair to centimetres,
        so whatever it leaves undone is done by our own last manoeuvre."""
        goal, within_m = Pose(command.x, command.y, command.angle), command.distance
        if command.move is Move.THROUGH:
            goal, within_m = goal.compose(Pose(BEYOND_OPENING_M)), NEAR_ENOUGH_M
        sent = goal if has_clearance(context, goal) else with_clearance(context, goal)
        return GoToPose(goal, within_m, lambda _: self._go_to(sent, goal))

    def _go_to(self, pose: Pose, target: Pose) -> Mission:
        from wheelchair_common.ros.convert import codec  # a lock-step ride never loads ROS

        goal = StampedPose(0.0, "map", pose)
        message = codec(StampedPose, str(GOAL_POSE.message)).encode(goal)
        return _Nav2Mission(self, self._commander.start("goToPose", message), target)


def _goal(context: MissionContext, command: Command) -> Pose | None:
    """Where the command leads; None for a turn on the spot."""
    pose, chair = context.pose, context.settings.chair
    match command.move:
        case Move.GOAL:
            return Pose(command.x, command.y, math.atan2(command.y - pose.y, command.x - pose.x))
        case Move.STEP if command.distance:
            return pose.compose(Velocity(command.distance, command.angle).arc(1.0))
        case Move.HINT:
            towards = pose.compose(Pose(yaw=command.angle))
            return goal_towards(context.costmap, towards, command.distance, chair)
        case Move.RUN | Move.RUN_TO_OPENING:
            lane = Lane(context.costmap, pose, chair)
            opening_m = lane.opening_m(0.3) if command.move is Move.RUN_TO_OPENING else None
            return lane.position(
                min(lane.length_m, command.distance or math.inf, opening_m or math.inf)
            )
    return None


class _Nav2Mission(Mission):
    def __init__(self, nav2: Nav2, task: Task, target: Pose | None = None) -> None:
        self._nav2, self._task, self._goal = nav2, task, target
        self._began = math.inf

    def step(self, context: MissionContext) -> Velocity | Outcome:
        self._began = min(self._began, context.now)
        if not self._task.accepted:
            if context.now - self._began > MAX_ANSWER_S:
                return failed("Nav2 does not answer")
            return self._task.outcome or STILL
        self.plan = self._nav2.plan
        outcome = self._task.outcome
        if outcome == ARRIVED and self._goal and context.pose.distance(self._goal) > NEAR_ENOUGH_M:
            return Outcome(Progress.ARRIVED, "there is no room for the chair at the goal itself")
        return outcome or self._nav2.velocity(context.now)

    def drop(self) -> None:
        self._task.dropped.set()
