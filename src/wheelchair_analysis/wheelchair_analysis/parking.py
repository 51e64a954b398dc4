"""How exactly the chair parked."""

import math

from wheelchair_common.geometry import Pose
from wheelchair_common.topics.home import Home
from wheelchair_common.topics.navigation import Command, Move, NavigatorState, Progress


class ParkingErrors:
    """Compares the true pose with the goal, each time that the navigator says it has parked."""

    def __init__(self) -> None:
        self.trips = 0
        self.worst_m: float | None = None
        self.worst_deg: float | None = None
        self._places: dict[str, Pose] = {}
        self._goal: tuple[int, Pose] | None = None
        """The mission that is to park, and where."""

    def on_home(self, home: Home) -> None:
        self._places = {place.name: place.pose for place in home.places}

    def on_command(self, command: Command) -> None:
        goal = self._places.get(command.place) if command.move is Move.PLACE else None
        if command.move is Move.POSE and not command.distance:
            goal = Pose(command.x, command.y, command.angle)
        self._goal = (command.mission, goal) if goal else None

    def on_navigator(self, state: NavigatorState, truly: Pose | None) -> None:
        """`truly` is where the chair is, if that is known."""
        if not self._goal or (state.mission, state.progress) != (self._goal[0], Progress.ARRIVED):
            return
        self.trips += bool(state.place)
        if truly:
            x, y, yaw = self._goal[1].relative(truly)
            self.worst_m = max(self.worst_m or 0.0, round(math.hypot(x, y), 3))
            self.worst_deg = max(self.worst_deg or 0.0, round(abs(math.degrees(yaw)), 1))
        self._goal = None
