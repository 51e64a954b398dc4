"""Nav2's simple commander, in a thread of its own, since each of its calls blocks."""

import math
import queue
import threading
from dataclasses import dataclass, field
from typing import Any

from shared_control.scene import ARRIVED, Outcome, failed
from wheelchair_common.errors import InputError


@dataclass
class Task:
    method: str
    """Of `BasicNavigator`."""
    arguments: tuple[Any, ...]
    outcome: Outcome | None = None
    accepted: bool = False
    dropped: threading.Event = field(default_factory=threading.Event)


class Commander:
    def __init__(self) -> None:
        try:
            from nav2_simple_commander import robot_navigator
        except ImportError as error:
            raise InputError(
                "navigator:=nav2 needs its commander: sudo apt install ros-jazzy-navigation2"
            ) from error
        self.active = False
        self._succeeded = robot_navigator.TaskResult.SUCCEEDED
        self._nav2 = robot_navigator.BasicNavigator()
        self._tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
        threading.Thread(target=self._work, daemon=True).start()

    def start(self, method: str, *arguments: Any) -> Task:
        task = Task(method, arguments)
        if self.active:
            self._tasks.put(task)
        else:
            task.outcome = failed("Nav2 is not active yet")
        return task

    def _work(self) -> None:
        from rclpy import ok

        try:
            # This name tells it that the localiser, our mapper, has no life cycle to wait for.
            self._nav2.waitUntilNav2Active(localizer="robot_localization")
            self.active = True
            while True:
                if not (task := self._tasks.get()).dropped.is_set():
                    task.outcome = self._carry_out(task)
        except Exception:
            if ok():  # otherwise the node is ending, and has pulled ROS from under the call
                raise

    def _carry_out(self, task: Task) -> Outcome:
        nav2 = self._nav2
        if not getattr(nav2, task.method)(*task.arguments):
            return failed("Nav2 refused the move")
        task.accepted = True
        while not nav2.isTaskComplete():
            if task.dropped.is_set():
                nav2.cancelTask()
                break
        return ARRIVED if nav2.getResult() == self._succeeded else failed("Nav2 found no way")


def allowance_s(amount: float, speed: float) -> int:
    return math.ceil(10 + 3 * abs(amount) / speed)
