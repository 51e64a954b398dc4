"""Goals from other ROS nodes: the topic `/goal_pose`, and the action that reports on its goal."""

import math

from shared_control.navigator import Navigator
from wheelchair_common.bus import GoalHandle
from wheelchair_common.geometry import Pose
from wheelchair_common.topics.navigation import (
    Command,
    Move,
    NavigateFeedback,
    NavigateGoal,
    NavigateResult,
    Progress,
    StampedPose,
)

FEEDBACK_S = 0.19


class GoalServer:
    """Passes commands and ROS goals to the navigator, and reports on the action's goal.

    Every command passes through here, so that the action's goal learns when it is replaced.
    """

    def __init__(self, navigator: Navigator) -> None:
        self._navigator = navigator
        self._handle: GoalHandle | None = None
        self._position = Pose()
        self._cancelling = False
        self._reported = -math.inf

    def on_command(self, now: float, command: Command) -> None:
        """Start a command, and cancel the action's goal if there is one."""
        why = "stopped" if command.move is Move.STOP else "replaced"
        self._finish(NavigateResult(Progress.CANCELLED, f"{why} by another command"))
        self._navigator.command(now, command)

    def on_goal_pose(self, now: float, goal: StampedPose) -> str:
        """Park at a pose given in `map`, `odom` or `base_link`.

        Returns "", or why the goal was refused, in which case the mission under way goes on.
        """
        navigator = self._navigator
        frames = {"": Pose(), "map": Pose(), "odom": navigator.correction}
        frames["base_link"] = navigator.pose
        if (frame := frames.get(goal.frame.lstrip("/"))) is None:
            return f"ignored a goal in the frame '{goal.frame}': give it in 'map'"
        self._position = frame.compose(goal.pose)
        self.on_command(now, Command(0, Move.POSE, *self._position))
        return ""

    def on_action_goal(self, now: float, goal: NavigateGoal, handle: GoalHandle) -> None:
        """Start a goal of the action; `handle` gets its feedback and its result."""
        if refusal := self.on_goal_pose(now, goal.pose):
            handle.finish(NavigateResult(Progress.FAILED, refusal), succeeded=False)
        else:
            self._handle, self._cancelling = handle, False

    def tick(self, now: float) -> None:
        """Send the action's feedback or result, and act on a request to cancel. Call each cycle.

        The result is sent once the chair stands, after a cancellation too.
        """
        if self._handle is None:
            return
        state = self._navigator.state(now)
        if state.progress is not Progress.MOVING:
            self._finish(NavigateResult(state.progress, state.reason))
        elif self._handle.cancel_requested and not self._cancelling:
            self._cancelling = True
            self._navigator.command(now, Command(0, Move.STOP))
        elif not 0 <= now - self._reported < FEEDBACK_S:
            self._reported = now
            left_m = state.pose.distance(self._position)
            self._handle.publish_feedback(NavigateFeedback(state.pose, left_m, state.reason))

    def _finish(self, result: NavigateResult) -> None:
        if self._handle:
            self._handle.finish(result, succeeded=result.progress is Progress.ARRIVED)
            self._handle = None
