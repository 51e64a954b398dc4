"""The course on the pages: its checkpoints and its finish, and which the chair has passed."""

import math
from typing import NamedTuple

from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.settings.run import FINISH_RADIUS_M, RunSettings
from wheelchair_common.topics.home import HOME, LOCALISATION, Home, Localisation
from wheelchair_common.topics.navigation import NAVIGATOR_STATE, NavigatorState, Progress
from wheelchair_console.page import Page


class Checkpoint(NamedTuple):
    name: str
    x: float
    y: float


class Course:
    """The points of the run's `route`, or the places of its `visit`. The last is the finish."""

    def __init__(self, run: RunSettings) -> None:
        names = [f"Checkpoint {number}" for number in range(1, len(run.route))] + ["Finish"]
        self.points = [Checkpoint(name, *xy) for name, xy in zip(names, run.route, strict=False)]
        self.passed = 0
        self._run, self._is_placed = run, not run.localises

    def on_home(self, home: Home) -> None:
        poses = {place.name: place.pose for place in home.places}
        if self._run.visit and poses.keys() >= set(self._run.visit):
            self.points = [Checkpoint(name, *poses[name][:2]) for name in self._run.visit]

    def on_localisation(self, localisation: Localisation) -> None:
        self._is_placed = localisation.sure

    def on_navigator(self, state: NavigatorState) -> None:
        if self._is_placed and self.passed < len(self.points) - 1 and self._has_passed(state):
            self.passed += 1

    def _has_passed(self, state: NavigatorState) -> bool:
        """A checkpoint need not be touched. It is enough to be beyond it, and on the way on."""
        name, *point = self.points[self.passed]
        if self._run.visit:
            return (state.place, state.progress) == (name, Progress.ARRIVED)
        before = self.points[self.passed - 1][1:] if self.passed else self._run.start[:2]
        after, chair = self.points[self.passed + 1][1:], state.pose[:2]
        is_beyond = sum((c - p) * (p - b) for b, p, c in zip(before, point, chair, strict=True)) > 0
        is_nearer = math.dist(chair, after) < math.dist(point, after)
        return math.dist(chair, point) < FINISH_RADIUS_M or (is_beyond and is_nearer)


def connect(bus: Bus, settings: Settings, page: Page) -> None:
    course, shown = Course(settings.run), dict[str, object]()

    def on_navigator(state: NavigatorState) -> None:
        nonlocal shown
        course.on_navigator(state)
        radius_m = 0.0 if settings.run.visit else FINISH_RADIUS_M
        now = {"points": course.points, "passed": course.passed, "radius_m": radius_m}
        if course.points and now != shown:
            page.show("course", shown := now)

    bus.subscribe(HOME, course.on_home)
    bus.subscribe(LOCALISATION, course.on_localisation)
    bus.subscribe(NAVIGATOR_STATE, on_navigator)
