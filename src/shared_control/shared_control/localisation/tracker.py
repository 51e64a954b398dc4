"""Keeps a found chair on the saved map, and notices when it no longer is."""

import math

from shared_control.localisation.global_search import fits, gap
from shared_control.localisation.map_matcher import MapMatcher
from shared_control.localisation.submap import Submap
from wheelchair_common.geometry import Pose, clip, wrap

RECENT_M = 1.5
"""The points seen during this much travel are aligned. Older ones carry the mapper's drift."""
SETTLING_SCANS = 8
"""After this many scans at rest the frame is held, so that the pose is steady."""
MOVED_M = 0.002
RETRY_EVERY_M = 0.5
RETRIES = (
    *(Pose(ahead_m) for ahead_m in (-0.8, -0.4, 0.4, 0.8)),
    *(Pose(0.0, 0.0, turn_rad) for turn_rad in (-0.25, -0.12, 0.12, 0.25)),
)
"""Slips that ICP alone would not undo: of the wheels along a corridor, and of the heading."""
RETRY_POINTS, RETRY_SHARE = 5, 0.1
"""By how much a retry must fit better: a floor, and a share of the points."""
SLEW_MPS, SLEW_RADPS, SLEW_PER_S = 0.03, math.radians(1.0), 1.0
"""A correction is applied at a floor speed, plus this share of it a second."""

MIN_WRONG_POINTS = 20
"""Three metres of surface: more than a shut door, or somebody who stands close by."""
MIN_MATCHED = 0.3
"""With a smaller share of its points on the map's surfaces, a scan does not confirm the pose."""
DOUBTFUL_BELOW = 0.6
"""A score under this share of the mapped points is a reason to look for a better place."""
LOST_AFTER_S = 2.0
MAX_UNCHECKED_M = 5.0
"""How far the chair may go beyond the saved map. The mapper drifts about 1% of that."""

DOES_NOT_FIT = "What the laser sees no longer fits the saved map."
OFF_THE_MAP = "The chair has left the saved map."


class Tracker:
    def __init__(self, matcher: MapMatcher, submap: Submap, frame: Pose) -> None:
        self.frame = frame
        """The best estimate of the mapper's own frame on the saved map."""
        self.doubtful = False
        self._matcher, self._submap = matcher, submap
        self._moved_at = self._retried_at = self._checked_at = submap.travelled
        self._resting = 0
        self._misfit_s = 0.0

    def update(self, elapsed_s: float) -> str:
        """Follow the submap's newest scan. Returns why the chair is lost, or ""."""
        submap = self._submap
        self._resting += 1
        if submap.travelled - self._moved_at > MOVED_M:
            self._moved_at, self._resting = submap.travelled, 0
        if self._resting < SETTLING_SCANS:
            self._follow()
        if submap.travelled - self._retried_at > RETRY_EVERY_M:
            self._retried_at = submap.travelled
            self._retry()
        fit = self._matcher.test(submap.newest, self.frame).fit
        wrong = fit.mapped - fit.matched > MIN_WRONG_POINTS
        self.doubtful = wrong and fit.score < DOUBTFUL_BELOW * fit.mapped
        misfit = wrong and fit.matched < MIN_MATCHED * fit.mapped
        self._misfit_s = max(self._misfit_s + (elapsed_s if misfit else -elapsed_s), 0)
        if fit.matched > MIN_MATCHED * fit.points:
            self._checked_at = submap.travelled
        if self._misfit_s >= LOST_AFTER_S:
            return DOES_NOT_FIT
        return OFF_THE_MAP if submap.travelled - self._checked_at > MAX_UNCHECKED_M else ""

    def _follow(self) -> None:
        """Beyond the map, a few chance matches would lead the chair further astray than none."""
        points = self._submap.within(RECENT_M)
        frame = self._matcher.follow(points, self.frame, self._submap.pose)
        if self._matcher.test(points, frame).fit.matched > MIN_MATCHED * len(points):
            self.frame = frame

    def _retry(self) -> None:
        matcher, chair, points = self._matcher, self._submap.pose, self._submap.within(RECENT_M)
        pose, now = self.frame.compose(chair), matcher.test(points, self.frame).fit
        starts = (pose.compose(slip).compose(chair.inverse()) for slip in RETRIES)
        tried = [matcher.test(points, matcher.align(points, start, chair)) for start in starts]
        frame, fit = max(tried, key=lambda each: each.fit.score)
        better = fit.score - now.score > max(RETRY_POINTS, RETRY_SHARE * fit.points)
        if better and fits(fit):
            self.frame = frame


def slewed(frame: Pose, target: Pose, chair: Pose, elapsed_s: float) -> Pose:
    """`frame` moved towards `target`, so gently that the pose of `chair` in it has no step."""
    apart_m, apart_rad = gap(frame, target, chair)
    step_m = (SLEW_MPS + SLEW_PER_S * apart_m) * elapsed_s
    step_rad = (SLEW_RADPS + SLEW_PER_S * apart_rad) * elapsed_s
    if apart_m <= step_m and apart_rad <= step_rad:
        return target
    now, then = frame.compose(chair), target.compose(chair)
    share, turn = min(step_m / max(apart_m, 1e-9), 1.0), clip(wrap(then.yaw - now.yaw), step_rad)
    pose = Pose(now.x + share * (then.x - now.x), now.y + share * (then.y - now.y), now.yaw + turn)
    return pose.compose(chair.inverse())
