"""Finds the chair on a saved map from its laser, and keeps it found.

| state     | what it does                     | it ends when                                   |
|-----------|----------------------------------|------------------------------------------------|
| SEARCHING | searches when the view changes   | one hypothesis is certain, or a prior holds    |
| FOUND     | tracks; searches too if in doubt | the fit stays bad, or another place is better  |
| LOST      | searches, and reckons the pose   | as SEARCHING                                   |

A pose that is given starts SEARCHING from any state.
"""

import math
from collections.abc import Callable

import numpy as np

from shared_control.localisation.correlative_search import CorrelativeSearch
from shared_control.localisation.estimate import Estimate
from shared_control.localisation.global_search import (
    MIN_POINTS,
    GlobalSearch,
    Prior,
    Steps,
    in_the_running,
)
from shared_control.localisation.map_matcher import Hypothesis, MapMatcher
from shared_control.localisation.submap import NO_FEATURES, SPACING_M, Submap, squares
from shared_control.localisation.tracker import DOES_NOT_FIT, Tracker, slewed
from shared_control.mapping.mapper import Mapper
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose
from wheelchair_common.topics.home import Fix
from wheelchair_common.topics.navigation import Grid

ADDITIONS_PER_S = 2e9
"""A search's share of each scan's period: about a quarter of a core. It is counted, not timed, so
that a seed fixes a ride."""
MIN_STEP_S, MAX_STEP_S = 0.02, 0.2
NEW_VIEW_SHARE = 0.2
"""The search is repeated once this share of the submap has come or gone."""
MAX_CANDIDATES, MAX_RETESTED = 4, 40
AT_ONCE_LEADS = 1.5
"""A leader with less than this many clear leads must lead again when the view has changed."""
PARKED = 0.15, math.radians(5)
CLICKED = 0.8, math.radians(28)
RECKONED = 0.5, math.radians(10)
"""How far off each kind of prior may be."""

WHAT_TO_DO = "Drive a little, or have the pose set on the map."
LOOKING = "The chair is looking for itself on the saved map."
CHECKING = "The chair is checking the pose that it was given."
TOO_LITTLE = f"The laser sees too little to find the chair. {WHAT_TO_DO}"
AMBIGUOUS = f"Several places on the saved map look like this one. {WHAT_TO_DO}"
NOWHERE = f"No place on the saved map looks enough like this one. {WHAT_TO_DO}"
REFUSED = "the pose that was given is not used: what the laser sees does not fit the map there"


class Localiser(Estimate):
    """`parked` is where on `saved` the chair may be at its first scan."""

    def __init__(
        self, saved: Grid, warn: Callable[[str], object], parked: Pose | None = None
    ) -> None:
        super().__init__(Fix.SEARCHING, LOOKING)
        self._warn, self._parked = warn, parked
        self._matcher = MapMatcher(saved)
        self._coarse = CorrelativeSearch(self._matcher)
        self._submap = Submap()
        self._tracker: Tracker | None = None
        self._search: tuple[GlobalSearch, Steps] | None = None
        self._searched = NO_FEATURES
        self._given: Prior | None = None
        self._expected: Prior | None = None
        """Where it was parked, or last known to be."""
        self._led: tuple[Hypothesis | None, Floats] = None, NO_FEATURES
        """The last leader, and the points with which it first led."""
        self._is_retest = False
        self._misfitted = False
        """Whether the last fix ended with a bad fit, as it does when the chair is carried."""
        self._stamp = -math.inf

    def update(self, mapper: Mapper, now: float) -> None:
        """Take in the scan that `mapper` has just added."""
        if mapper.scan is None:
            return
        elapsed_s, self._stamp = min(max(now - self._stamp, MIN_STEP_S), MAX_STEP_S), now
        self._submap.add(*mapper.scan, mapper.pose)
        if self._parked:
            self._expected = Prior(self._parked.compose(mapper.pose.inverse()), *PARKED)
            self.candidates, self._parked = [self._expected.frame], None
        if self._tracker:
            self._track(self._tracker, elapsed_s)
        elif len(self._submap.points) < MIN_POINTS:
            self._explain(TOO_LITTLE)
        elif result := self._go_on_searching(self._submap.points, elapsed_s):
            misfitted, before = self._misfitted, self.frame
            self._decide(*result)
            if misfitted and before and self.sure and self.is_jump(before, mapper.pose):
                mapper.forget()

    def set_pose(self, pose: Pose, chair: Pose) -> None:
        """Somebody says that the chair, at `chair` in the mapper's frame, is near `pose`."""
        self._given = Prior(pose.compose(chair.inverse()), *CLICKED)
        if self._tracker:
            self._expected = Prior(self._tracker.frame, *RECKONED)
        self.candidates = [prior.frame for prior in self._priors]
        self._search_anew(Fix.SEARCHING, CHECKING)

    def _track(self, tracker: Tracker, elapsed_s: float) -> None:
        chair, why_lost = self._submap.pose, tracker.update(elapsed_s)
        # A chair that was carried may still match a wall or two, but matches better elsewhere.
        if not tracker.doubtful:
            self._search, self._searched = None, NO_FEATURES
        elif result := self._go_on_searching(self._submap.newest, elapsed_s):
            search, found = result
            why_lost = DOES_NOT_FIT if search.refutes(found, tracker.frame) else why_lost
        if why_lost:
            self._expected = Prior(tracker.frame, *RECKONED)
            self._submap.forget()
            self._misfitted = why_lost == DOES_NOT_FIT
            self._search_anew(Fix.LOST, f"{why_lost} {WHAT_TO_DO}")
        elif self.frame and not self.is_jump(tracker.frame, chair):
            self.frame = slewed(self.frame, tracker.frame, chair, elapsed_s)
        else:
            self.jump_to(tracker.frame)

    def _search_anew(self, fix: Fix, reason: str) -> None:
        self.fix, self.reason = fix, reason
        self._tracker, self._search, self._searched = None, None, NO_FEATURES
        self._led, self._is_retest = (None, NO_FEATURES), False

    def _go_on_searching(
        self, points: Floats, elapsed_s: float
    ) -> tuple[GlobalSearch, list[Hypothesis]] | None:
        """Do this scan's share of a search, and return it with its result if that ends it."""
        if self._search is None:
            if not _differ(self._searched, points):
                return None
            search, self._searched = GlobalSearch(self._matcher, points, self._submap.pose), points
            self._search = search, search.steps(self._coarse, self._priors)
        (search, steps), budget = self._search, ADDITIONS_PER_S * elapsed_s
        try:
            while budget > 0:
                budget -= next(steps)
        except StopIteration as end:
            self._search = None
            return search, end.value
        return None

    def _decide(self, search: GlobalSearch, found: list[Hypothesis]) -> None:
        was_given = self._given is not None
        if self._given and not search.fitting(found, self._given):
            self._given = None
            self._warn(REFUSED)
        prior = self._given or self._expected
        favourite = search.fitting(found, prior) if prior else None
        best = favourite if favourite and search.is_pinned(favourite, found) else None
        if best := best or self._certain(search, found):
            if was_given or self.is_jump(best.frame, self._submap.pose):
                self.jump_to(best.frame)
            self._tracker = Tracker(self._matcher, self._submap, best.frame)
            self.fix, self.reason, self._given, self._expected = Fix.FOUND, "", None, None
            self._misfitted = False
            return
        ranked = [favourite, *found] if favourite else found
        self.candidates = search.plausible(ranked, MAX_CANDIDATES)
        self._explain(AMBIGUOUS if self.candidates else NOWHERE)
        self._is_retest = not self._is_retest and self._retest(search, found)

    def _retest(self, search: GlobalSearch, found: list[Hypothesis]) -> bool:
        """A whole search takes a while, and the chair may since have seen what tells its rivals
        apart. Begin to test them on that, unless they are too many to test them all."""
        points = self._submap.points
        if not _differ(self._searched, points):
            return False
        if len(search.different(in_the_running(found), MAX_RETESTED)) == MAX_RETESTED:
            return False
        again = GlobalSearch(self._matcher, points, self._submap.pose)
        self._search = again, again.steps_from(search.different(found, MAX_RETESTED), self._priors)
        return True

    def _certain(self, search: GlobalSearch, found: list[Hypothesis]) -> Hypothesis | None:
        (before, points), now = self._led, search.leader(found)
        if now and before and search.near(now.frame, before.frame):
            return now if _differ(points, search.points) else search.leader(found, AT_ONCE_LEADS)
        self._led = (now, search.points) if now else self._led
        return search.leader(found, AT_ONCE_LEADS)

    @property
    def _priors(self) -> list[Prior]:
        return [prior for prior in (self._given, self._expected) if prior]

    def _explain(self, reason: str) -> None:
        if self.fix is Fix.SEARCHING:
            self.reason = reason


def _differ(before: Floats, after: Floats) -> bool:
    then, now = (squares(points, 2 * SPACING_M) for points in (before, after))
    return len(np.setxor1d(then, now)) > NEW_VIEW_SHARE * len(np.unique(now))
