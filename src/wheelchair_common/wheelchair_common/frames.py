"""Where sensors sit on the chair, and where the chair was when they measured."""

import math
from bisect import bisect_left
from collections import deque
from dataclasses import replace

from wheelchair_common.geometry import Pose, wrap
from wheelchair_common.settings.chair import Chair, Mount
from wheelchair_common.topics.sensing import Transform, Transforms

BASE = "base_link"
MAX_CHAIN = 32
MAX_HISTORY = 400
MAX_AGE_S = 1.0
"""A reading stamped further back than this has a faulty clock: it is not really that old."""
MAX_EXTRAPOLATION_S = 0.3


def sonar_frame(name: str) -> str:
    return f"sonar_{name}"


def described_mounts(chair: Chair, stamp: float = 0.0) -> Transforms:
    """The laser's and the sonars' frames, as the chair's description places them."""

    def transform(frame: str, mount: Mount) -> Transform:
        return Transform(stamp, BASE, frame, mount.pose, mount.z_m, mount.upside_down)

    sonars = (transform(sonar_frame(mount.name), mount) for mount in chair.sonars.mounts)
    return Transforms((transform(chair.laser.mount.name, chair.laser.mount), *sonars))


def heading(x: float, y: float, z: float, w: float) -> tuple[float, bool]:
    """A quaternion's yaw, and whether it turns a frame upside down."""
    yaw = math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)
    return yaw, x * x + y * y > z * z + w * w


def between(a: Pose, b: Pose, share: float) -> Pose:
    return Pose(
        a.x + share * (b.x - a.x),
        a.y + share * (b.y - a.y),
        wrap(a.yaw + share * wrap(b.yaw - a.yaw)),
    )


def chain(outer: Transform, inner: Transform) -> Transform:
    """`inner`'s child as seen from `outer`'s parent. Upside down is half a turn about x."""
    sign = -1 if outer.upside_down else 1
    pose = outer.pose.compose(Pose(inner.pose.x, sign * inner.pose.y, sign * inner.pose.yaw))
    flipped = outer.upside_down != inner.upside_down
    return Transform(
        inner.stamp, outer.parent, inner.child, pose, outer.z + sign * inner.z, flipped
    )


def invert(transform: Transform) -> Transform:
    pose, z = transform.pose.inverse(), -transform.z
    if transform.upside_down:
        pose, z = Pose(pose.x, -pose.y, -pose.yaw), -z
    return replace(transform, parent=transform.child, child=transform.parent, pose=pose, z=z)


class Mounts:
    """Each sensor's frame in `base_link`: from the transforms heard, else from the description."""

    def __init__(self, chair: Chair | None = None, base: str = BASE) -> None:
        described = described_mounts(chair).transforms if chair else ()
        self._described = {transform.child: transform for transform in described}
        self._base = base
        self._heard: dict[str, Transform] = {}
        self._found: dict[str, Transform | None] = {}

    def update(self, transforms: Transforms) -> None:
        for transform in transforms.transforms:
            # ROS 1 names frames with or without a leading slash.
            parent, child = transform.parent.lstrip("/"), transform.child.lstrip("/")
            self._heard[child] = replace(transform, parent=parent, child=child)
        self._found.clear()

    def get(self, frame: str) -> Transform | None:
        if frame not in self._found:
            name = frame.lstrip("/")
            self._found[frame] = self._look_up(name) or self._described.get(name)
        return self._found[frame]

    def _look_up(self, frame: str) -> Transform | None:
        above_base = self._ancestors(self._base)
        for ancestor, transform in self._ancestors(frame).items():
            if ancestor in above_base:
                return chain(invert(above_base[ancestor]), transform)
        return None

    def _ancestors(self, frame: str) -> dict[str, Transform]:
        """`frame` as seen from itself and from each frame above it, nearest first."""
        transform = Transform(0.0, frame, frame, Pose())
        ancestors = {frame: transform}
        while transform.parent in self._heard and len(ancestors) < MAX_CHAIN:
            transform = chain(self._heard[transform.parent], transform)
            if transform.parent in ancestors:
                break
            ancestors[transform.parent] = transform
        return ancestors


class PoseHistory:
    """Recent poses, to look up at a measurement's stamp."""

    def __init__(self) -> None:
        self._stamps: deque[float] = deque(maxlen=MAX_HISTORY)
        self._poses: deque[Pose] = deque(maxlen=MAX_HISTORY)

    @property
    def latest(self) -> Pose | None:
        return self._poses[-1] if self._poses else None

    def add(self, stamp: float, pose: Pose) -> None:
        # When the clock steps back, the order of arrival is the one to trust.
        while self._stamps and self._stamps[-1] >= stamp:
            self._stamps.pop()
            self._poses.pop()
        self._stamps.append(stamp)
        self._poses.append(pose)

    def at(self, stamp: float) -> Pose | None:
        """Interpolated, or carried a little past the newest. Other stamps get the newest pose."""
        stamps = self._stamps
        if len(stamps) < 2 or stamp == stamps[-1]:
            return self.latest
        if not max(stamps[0], stamps[-1] - MAX_AGE_S) <= stamp <= stamps[-1] + MAX_EXTRAPOLATION_S:
            return self.latest
        after = min(max(bisect_left(stamps, stamp), 1), len(stamps) - 1)
        a, b = self._poses[after - 1], self._poses[after]
        # Two stamps close together say little about speed, so go at most two steps past them.
        share = min((stamp - stamps[after - 1]) / (stamps[after] - stamps[after - 1]), 3.0)
        return between(a, b, share)
