"""The poses at which a run must park, and whether it has."""

import math

from wheelchair_common.geometry import Pose
from wheelchair_common.settings.run import RunSettings
from wheelchair_common.topics.home import Home
from wheelchair_common.topics.navigation import NavigatorState, Progress

PARKED_M, PARKED_DEG = 0.1, 5.0


class Itinerary:
    """The places of `visit` in order, or else the goal of a `goto` that has a heading."""

    def __init__(self, run: RunSettings) -> None:
        self.left = list(run.visit)
        """The names of the places that the navigator has yet to report."""
        self._last = run.visit[-1] if run.visit else "the goal"
        has_heading = run.finish_yaw is not None and run.route and not run.visit
        self._finish = Pose(*run.route[-1], run.finish_yaw or 0.0) if has_heading else None
        self.parks = bool(run.visit or has_heading)
        """Whether the run ends parked, and not merely near the end of a route."""
        self._counted: int | None = None
        self._at_rest_there = False

    def on_home(self, home: Home) -> None:
        self._finish = next((p.pose for p in home.places if p.name == self._last), self._finish)

    def on_navigator(self, state: NavigatorState) -> None:
        self._at_rest_there = state.progress is Progress.ARRIVED
        if (
            self._at_rest_there
            and [state.place] == self.left[:1]
            and state.mission != self._counted
        ):
            self._counted = state.mission
            self.left.pop(0)

    @property
    def reported(self) -> bool:
        """Whether the navigator says that all is done."""
        return self.parks and self._at_rest_there and not self.left

    def miss(self, pose: Pose) -> str:
        """How a chair that is truly at `pose` has failed to park at the last; empty if it has."""
        x, y, yaw = (self._finish or pose).relative(pose)
        metres, degrees = math.hypot(x, y), abs(math.degrees(yaw))
        if metres <= PARKED_M and degrees <= PARKED_DEG:
            return ""
        return f"the chair parked {metres:.2f} m and {degrees:.0f}° from {self._last}"
