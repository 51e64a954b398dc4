"""Every place where the submap may lie on the saved map, and whether one of them is certain."""

import math
from collections.abc import Generator, Iterable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from shared_control.localisation.correlative_search import CorrelativeSearch
from shared_control.localisation.map_matcher import Fit, Hypothesis, MapMatcher
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose, wrap

MAX_CANDIDATES = 150
CANDIDATE_FROM = 0.6
"""A peak is looked at closely from this share of the highest one's score."""
SAME_M, SAME_RAD = 0.3, math.radians(6)
"""Poses of the chair that differ by less are one hypothesis."""
ADDITIONS_PER_POINT = 8000
"""Aligning and testing a point takes about as long as this many of the coarse search's sums."""


MIN_POINTS = 20
MIN_MATCHED, MIN_SCORE = 0.55, 0.3
"""A pose fits with these: matches as a share of the mapped points, and a score as one of all."""
MAX_BLOCKED = 0.5
"""With more of its beams through obstacles, a pose is outside the room that it matches."""
LEAD_POINTS, LEAD_PER_ROOT, LEAD_PER_MISFIT = 12, 1.4, 0.3
PINNED_POINTS = 3
"""By how much a prior must beat the poses beside it, which see the same surfaces."""
BESIDE_M, BESIDE_RAD = 1.0, math.radians(45)


class Prior(NamedTuple):
    """Where something other than the laser says that the mapper's frame is, and how nearly."""

    frame: Pose
    within_m: float
    within_rad: float


Steps = Generator[int, None, list[Hypothesis]]
"""Yields the work done since the last step, in additions. Returns hypotheses, the best first."""


class GlobalSearch:
    """One search, for `points` that were seen up to when the chair was at `chair`."""

    def __init__(self, matcher: MapMatcher, points: Floats, chair: Pose) -> None:
        self._matcher, self.points, self._chair = matcher, points, chair

    def steps(self, coarse: CorrelativeSearch, priors: Sequence[Prior]) -> Steps:
        peaks: list[Floats] = []
        yield from coarse.sweep(self.points, self._chair, peaks)
        starts = [self._frame_at(pose) for pose in _distinct(np.vstack(peaks))]
        return (yield from self.steps_from(starts, priors))

    def steps_from(self, starts: list[Pose], priors: Sequence[Prior]) -> Steps:
        """The search among those frames, and round the priors."""
        for prior in priors:
            starts = starts + self._around(prior.frame, max(prior.within_m, 0.5), prior.within_rad)
        found = yield from self._refine(starts)
        # Along a corridor the coarse search has a ridge, of which it may report just one peak.
        beside = self._around(found[0].frame, 0.5, 0.0) if found else []
        return _best_first(found + (yield from self._refine(beside)))

    def leader(self, found: Sequence[Hypothesis], leads: float = 1.0) -> Hypothesis | None:
        """The best hypothesis, if it fits and beats all others by that many clear leads."""
        if not (found and fits(fit := found[0].fit) and fit.blocked < MAX_BLOCKED * fit.points):
            return None
        alone = all(self.near(frame, found[0].frame) for frame, _ in in_the_running(found, leads))
        return found[0] if alone else None

    def refutes(self, found: Sequence[Hypothesis], frame: Pose) -> bool:
        """Whether some other place fits, and far better than `frame`."""
        if not found or self.near(found[0].frame, frame, BESIDE_M / 2, BESIDE_RAD / 3):
            return False
        ahead = found[0].fit.score - self._matcher.test(self.points, frame).fit.score
        return fits(found[0].fit) and ahead > 2 * _clear_lead(found[0].fit)

    def fitting(self, found: Sequence[Hypothesis], prior: Prior) -> Hypothesis | None:
        """The best hypothesis that agrees with `prior`, if it fits and none clearly beats it."""
        best = next((each for each in in_the_running(found) if self.near(each.frame, *prior)), None)
        return best if best and fits(best.fit) else None

    def is_pinned(self, best: Hypothesis, found: Sequence[Hypothesis]) -> bool:
        """Whether `best` would fit worse if it slid or turned. In a bare corridor it would not."""
        least = best.fit.score - PINNED_POINTS - _lead_for_change(best.fit)
        return not any(
            self.near(frame, best.frame, BESIDE_M, BESIDE_RAD) and not self.near(frame, best.frame)
            for frame, fit in found
            if fit.score > least
        )

    def plausible(self, found: Sequence[Hypothesis], most: int) -> list[Pose]:
        """The frames of up to `most` different hypotheses that fit and are not ruled out."""
        return self.different([each for each in in_the_running(found) if fits(each.fit)], most)

    def different(self, found: Sequence[Hypothesis], most: int) -> list[Pose]:
        """The frames of the first `most` hypotheses that differ from one another."""
        frames: list[Pose] = []
        for frame, _ in found:
            if len(frames) < most and not any(self.near(frame, each) for each in frames):
                frames.append(frame)
        return frames

    def near(self, one: Pose, other: Pose, metres: float = SAME_M, rad: float = SAME_RAD) -> bool:
        """Whether two frames put the chair at nearly the same pose."""
        apart_m, apart_rad = gap(one, other, self._chair)
        return apart_m <= metres and apart_rad <= rad

    def _frame_at(self, pose: Pose) -> Pose:
        return pose.compose(self._chair.inverse())

    def _around(self, frame: Pose, metres: float, rad: float) -> list[Pose]:
        """`frame` first, and then others up to that far from it, each within ICP's reach."""
        x, y, yaw = frame.compose(self._chair)
        shifts, turns = _spread(metres, 0.3), _spread(rad, math.radians(8))
        return [
            self._frame_at(Pose(x + dx, y + dy, yaw + turn))
            for dx, dy, turn in product(shifts, shifts, turns)
        ]

    def _refine(self, starts: Iterable[Pose]) -> Steps:
        found = []
        for start in starts:
            frame = self._matcher.align(self.points, start, self._chair)
            found.append(self._matcher.test(self.points, frame))
            yield ADDITIONS_PER_POINT * len(self.points)
        return _best_first(found)


def fits(fit: Fit) -> bool:
    return fit.matched >= MIN_MATCHED * fit.mapped and fit.score >= MIN_SCORE * fit.points


def _clear_lead(best: Fit) -> float:
    """The lead in score that rules a rival out. Chance gives one that grows as the root of the
    points."""
    return max(LEAD_POINTS, LEAD_PER_ROOT * math.sqrt(best.points)) + _lead_for_change(best)


def _lead_for_change(best: Fit) -> float:
    """What even the best hypothesis cannot explain shows how much the home has changed, which may
    have counted against the true one."""
    return LEAD_PER_MISFIT * (best.mapped - best.score)


def in_the_running(found: Sequence[Hypothesis], leads: float = 1.0) -> list[Hypothesis]:
    """Those that the best does not beat by that many clear leads."""
    least = found[0].fit.score - leads * _clear_lead(found[0].fit) if found else 0.0
    return [each for each in found if each.fit.score > least]


def gap(one: Pose, other: Pose, chair: Pose) -> tuple[float, float]:
    """How far apart two frames put `chair`, in metres and in radians."""
    return one.compose(chair).distance(other.compose(chair)), abs(wrap(one.yaw - other.yaw))


def _spread(limit: float, step: float) -> list[float]:
    count = round(limit / step)
    return sorted((limit * k / max(count, 1) for k in range(-count, count + 1)), key=abs)


def _best_first(found: list[Hypothesis]) -> list[Hypothesis]:
    return sorted(found, key=lambda each: -each.fit.score)


def _distinct(peaks: Floats) -> list[Pose]:
    """The poses of the highest peaks, leaving out those that are next to a higher one."""
    peaks = peaks[peaks[:, 0] >= CANDIDATE_FROM * peaks[:, 0].max(initial=0)]
    left, poses = peaks[np.argsort(-peaks[:, 0], kind="stable"), 1:], list[Pose]()
    while len(left) and len(poses) < MAX_CANDIDATES:
        poses.append(Pose(*left[0].tolist()))
        dx, dy, turn = (left - left[0]).T
        left = left[(np.hypot(dx, dy) > SAME_M) | (np.cos(turn) < math.cos(1.2 * SAME_RAD))]
    return poses
