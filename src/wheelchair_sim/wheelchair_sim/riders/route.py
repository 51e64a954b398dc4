"""A rider's sense of how far along the route a place is."""

import cmath

import numpy as np

from shared_control.home.places_file import read_places
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose
from wheelchair_common.settings import Settings
from wheelchair_sim.riders.floor_plan import FloorPlan, Places
from wheelchair_sim.world import World

_SPACING_M = 2.0
"""Closer points are dropped, since no goal is nearer than this."""
_PASSED_M = 1.0
_SHORTCUT_M = 3.0
"""A point may be left aside if that saves no more than this."""
_LEGS_AHEAD = 3
_SIGHT_M = np.arange(0.1, 2.55, 0.1)
_BEARINGS = np.radians(np.arange(-180, 180, 7.5))


def route_points(settings: Settings) -> tuple[tuple[float, float], ...]:
    """Where a rider steers by hand. One who has places to visit makes for the first of them, until
    the chair has found itself and can take over."""
    run = settings.run
    if run.route or not (run.visit and run.places):
        return run.route
    places = read_places(run.places).places
    return tuple(place.pose[:2] for place in places if place.name == run.visit[0])


class Route:
    def __init__(self, world: World, half_width_m: float, points: list[complex]) -> None:
        """`points` run from the start to the finish."""
        kept = points[:1]
        for point in points[1:-1]:
            if abs(point - kept[-1]) >= _SPACING_M:
                kept.append(point)
        self._points = np.array([*kept, points[-1]])
        self.plan = FloorPlan(world, half_width_m, self._points)
        self._half_width_m = half_width_m
        self._next = 1
        self._here = self._points[:1]

    @classmethod
    def of(cls, world: World, settings: Settings) -> "Route":
        """The run's, from its start."""
        points = [complex(x, y) for x, y in (settings.run.start[:2], *route_points(settings))]
        return cls(world, settings.chair.width_m / 2, points)

    @property
    def finish(self) -> complex | None:
        """Once every other point has been passed."""
        return complex(self._points[-1]) if self._next == len(self._points) - 1 else None

    def follow(self, place: complex) -> None:
        self._here = np.array([place])
        if self.finish is None:
            onward = self._to(self._next + 1) <= self._leg_m(self._next + 1)
            if self._to(self._next) < _PASSED_M or (onward and self._may_skip(self._next)):
                self._next += 1

    def remaining(self, places: Places) -> Floats:
        """Metres of the route still to go from each place, less some constant. A place beside a
        later leg counts as being on it, at the price of the detour."""
        best = self.plan.to_go(self._next, places)
        done_m = 0.0
        for point in range(self._next + 1, min(self._next + _LEGS_AHEAD + 1, len(self._points))):
            if not self._may_skip(point - 1):
                break
            done_m += self._leg_m(point)
            to_go = self.plan.to_go(point, places)
            detour = self.plan.to_go(point - 1, places) + to_go - self._leg_m(point)
            best = np.minimum(best, to_go - done_m + detour / 2)
        return best

    def bearing(self, pose: Pose) -> float:
        """Of the place in sight that is furthest along the route."""
        rays = cmath.rect(1, pose.yaw) * np.exp(1j * _BEARINGS)[:, None] * _SIGHT_M
        places = complex(pose.x, pose.y) + rays
        clear = self.plan.clearance(places) > self._half_width_m / 2
        rows, columns = np.nonzero(np.logical_and.accumulate(clear, axis=1))
        if not len(rows):
            return 0.0
        return float(_BEARINGS[rows[self.remaining(places[rows, columns]).argmin()]])

    def _to(self, point: int) -> float:
        return float(self.plan.to_go(point, self._here)[0])

    def _leg_m(self, point: int) -> float:
        return float(self.plan.to_go(point, self._points[point - 1 : point])[0])

    def _may_skip(self, point: int) -> bool:
        return self._to(point) + self._leg_m(point + 1) - self._to(point + 1) <= _SHORTCUT_M
