"""Driving in tight places: a Hybrid A* search for the whole footprint, and following its path."""

import math

import numpy as np

from shared_control.driving.path_follower import PathFollower, arc
from shared_control.driving.velocity_smoother import INDOOR_MPS
from shared_control.footprint import clearance, clearances, signed_distances
from shared_control.missions.interface import MissionContext
from shared_control.planning.hybrid_a_star import ANY_DIRECTION, Frontier, HybridAStar, Target
from shared_control.sensor_set import laser_views, sensor_views, sonars_in_use
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import NO_POINTS, STILL, Pose, Velocity

EXTRA_MARGINS_M = (0.017, 0.004)
"""Tried in turn, on top of the context's margin. The first allows for errors in following."""
LEAD_IN_S = 1.5
"""How long the chair drives on while the search runs."""
CLOSE_QUARTERS = Velocity(INDOOR_MPS, 0.5)
"""The limit with 10 cm beyond the margin. It is 0.3 of this with none, and grows with the room."""
MOST_SHARE = 2.0
CHECKED_AHEAD_M = 1.6
"""This much of the path is checked for new obstacles at each step."""
ROUND_BERTH_M = 0.4
"""Before it parks, the chair shows the laser the floor this far round its berth, if it can."""
STALL_S, BLOCKED_S = 1.0, 3.0
CRAWL = Velocity(0.008, 0.015)
"""A chair that obstacles slow to less than this for STALL_S has stalled."""


class Manoeuvre:
    """One Hybrid A* search, spread over several cycles, and the drive along its result.

    After each `step` the owner reads `done`, `no_path`, `invalidated` and `stalled`.
    """

    def __init__(
        self,
        context: MissionContext,
        target: Target,
        cost_to_go: Floats | None,
        previous: "Manoeuvre | None" = None,
    ) -> None:
        """Start the search for `target`, taking over smoothly from the `previous` manoeuvre.

        `cost_to_go` is the heuristic in metres, for each cell of `HybridAStar.area(context.pose)`.
        """
        self.target = target
        self.no_path = False
        self.needs_unsensed = False
        """There is no path, but there would be one across floor that no sensor has seen."""
        self.invalidated = False
        """Something new is on the path, or the chair has strayed from it."""
        self.stalled = False
        self.follower = PathFollower(_lead_in(context, previous))
        self.nearest = context.pose
        """How near the target a search that failed came."""
        self._cost_to_go, self._centre = cost_to_go, context.pose
        # A move that the chair could not follow would be found again, and fail again.
        self._barred = (
            previous.follower.direction if previous and previous.stalled else ANY_DIRECTION
        )
        # What sonars clear moves with the chair, so their frontier counts once it has held it up.
        self._wary = not sonars_in_use(context.settings) or self._barred != ANY_DIRECTION
        self._margins = list(EXTRA_MARGINS_M)
        self._search: HybridAStar | None = self._start_search(context)
        self._planned_m = np.zeros(len(self.follower.path))
        self._moved_at = context.now
        self._still_since = context.now, context.pose

    @property
    def searching(self) -> bool:
        return self._search is not None

    @property
    def done(self) -> bool:
        return self.follower.done and not self.searching

    def step(self, context: MissionContext) -> Velocity:
        """Search for one more cycle if need be, and return the velocity along the path."""
        if self._search and self._search.advance():
            self._finish_search(context, self._search)
        follower = self.follower
        if follower.done:
            return STILL
        checked = slice(
            follower.index,
            int(follower.along_m.searchsorted(follower.along_m[follower.index] + CHECKED_AHEAD_M)),
        )
        clearance_m = clearances(context.points, context.outline, follower.path[checked])
        needed_m = np.minimum(self._planned_m[checked] - 0.01, context.margin_m + 0.005)
        self.invalidated = bool((clearance_m < needed_m)[1:].any())
        # The tighter the place, the slower, since errors in following grow with speed.
        room_m = float(clearance_m[:6].min()) - context.margin_m
        share = min(0.3 + 7 * max(room_m, 0.0), MOST_SHARE)
        limit = Velocity(
            min(CLOSE_QUARTERS.v * share, context.max_velocity.v),
            min(CLOSE_QUARTERS.w * share, 0.7 * context.max_velocity.w),
        )
        wanted = follower.follow(context.pose, context.smoother, limit)
        velocity = context.admissible(wanted)
        if velocity != wanted and _is_hard_by(context):
            # Hard by a wall, any steering swings one end nearer, but going straight does not.
            straight = context.admissible(Velocity(wanted.v, 0.0))
            velocity = max(velocity, straight, key=lambda each: abs(each.v))
        if velocity == wanted or abs(velocity.v) > CRAWL.v or abs(velocity.w) > CRAWL.w:
            self._moved_at = context.now
        self.stalled = self._is_blocked(context) or context.now - self._moved_at > STALL_S
        return velocity

    def _is_blocked(self, context: MissionContext) -> bool:
        """The gate reads the sensors itself, and may refuse a move that looks clear from here."""
        moved = math.hypot(*self._still_since[1].relative(context.pose)) > 0.02
        if moved or context.waiting_for_person or self.searching:
            self._still_since = context.now, context.pose
        return context.now - self._still_since[0] > BLOCKED_S

    def _start_search(self, context: MissionContext) -> HybridAStar:
        """With each margin in turn; and then without the frontier, only to learn what blocks."""
        *start, direction = self.follower.path[-1].tolist()
        self._heeds_frontier = bool(self._margins)
        extra_m = self._margins.pop(0) if self._margins else EXTRA_MARGINS_M[-1]
        # The saved map may be out of date, so only the first try believes it.
        first = len(self._margins) == len(EXTRA_MARGINS_M) - 1
        return HybridAStar(
            np.vstack((context.points, context.saved_points)) if first else context.points,
            context.pose.transform(context.unseen_points),
            context.outline,
            context.margin_m + extra_m,
            Pose(*start),
            int(direction),
            self.target,
            (self._cost_to_go, HybridAStar.area(self._centre)),
            self._barred if self._margins else ANY_DIRECTION,
            Frontier(*self._frontier(context, first), 2 * extra_m),
        )

    def _frontier(self, context: MissionContext, first: bool) -> tuple[Floats, Floats]:
        """The frontier to plan round, in `map`, and the sensors' views that will push it back."""
        settings, target = context.settings, self.target
        heeded = context.near_frontier if self._heeds_frontier and self._wary else NO_POINTS
        points = context.pose.transform(heeded)
        # A sonar clears nothing beyond its nearest echo. So the first try counts on the lasers
        # alone where the chair has been held up, and at a berth, which is mostly beside something.
        doubts_sonars = first and (self._wary or target.entries_m)
        if not (doubts_sonars and len(lasers := laser_views(settings))):
            return points, sensor_views(settings)
        if not target.entries_m:
            return points, lasers
        berth = Pose(target.x, target.y, target.yaw)
        apart_m = signed_distances(berth.inverse().transform(context.frontier), context.outline)
        return np.vstack((points, context.frontier[apart_m < ROUND_BERTH_M])), lasers

    def _finish_search(self, context: MissionContext, search: HybridAStar) -> None:
        self._search, self._moved_at = None, context.now
        self._still_since = context.now, context.pose
        path = search.path()
        if search.found and self._heeds_frontier:
            self.follower = PathFollower(
                np.vstack((self.follower.path[self.follower.index :], path[1:]))
            )
            self._planned_m = clearances(search.points, context.outline, self.follower.path)
        elif self._margins or search.met_frontier:
            self._search = self._start_search(context)
        else:
            self.no_path, self.nearest = True, Pose(*path[-1, :3].tolist())
            self.needs_unsensed = search.found


def _is_hard_by(context: MissionContext) -> bool:
    """Whether an obstacle's margin, or the frontier, is right beside the chair."""
    frontier_m = clearance(context.near_frontier, context.outline, 0.0, 0.0, 0.0)
    return min(context.clearance_m - context.margin_m, frontier_m / 2) < 0.01


def _lead_in(context: MissionContext, previous: Manoeuvre | None) -> Floats:
    """Where the chair goes while the search runs: on as it was, while that is clear."""
    v, w = context.smoother.velocity
    if abs(v) < 0.03 or (previous and previous.stalled):
        return np.array([[*context.pose.compose(Velocity(v, w).arc(0.4)), 0.0]])
    length_m = abs(v) * max(LEAD_IN_S, context.smoother.linear.stopping_s(v))
    if previous and not previous.follower.done:
        lead = previous.follower.poses_ahead(length_m + 0.05)
    else:
        lead = arc(context.pose, np.copysign(length_m, v), 0.5 * w * length_m / abs(v))
    # The search needs room to begin with, so the lead ends well before anything in its way.
    wanted_m = min(context.clearance_m - 0.01, 0.1)
    clear = clearances(context.points, context.outline, lead) >= wanted_m
    return lead if clear.all() else lead[: max(int(clear.argmin()) - 1, 2)]
