"""Adopts `map` to `odom` from another node, such as AMCL or slam_toolbox."""

import math

from shared_control.localisation.estimate import Estimate
from shared_control.mapping.mapper import Mapper
from wheelchair_common.geometry import Pose
from wheelchair_common.topics.home import Fix
from wheelchair_common.topics.sensing import Transforms

STALE_S = 3.0
WAITING = "The chair is waiting for the external localiser to say where it is."
SILENT = "The external localiser has stopped saying where the chair is."


class ExternalLocaliser(Estimate):
    def __init__(self) -> None:
        super().__init__(Fix.SEARCHING, WAITING)
        self._odom_in_map: Pose | None = None
        self._stamp = self._heard_at = -math.inf

    def on_transforms(self, now: float, message: Transforms) -> None:
        """AMCL dates its transform ahead, and slam_toolbox repeats its last one when scans stop.
        So a transform is fresh from when it arrives with a new stamp, whatever that stamp is."""
        for each in message.transforms:
            ours = (each.parent.lstrip("/"), each.child.lstrip("/")) == ("map", "odom")
            if ours and math.isfinite(sum(each.pose) + each.stamp):
                self._heard_at = self._heard_at if each.stamp == self._stamp else now
                self._odom_in_map, self._stamp = each.pose, each.stamp

    def update(self, mapper: Mapper, now: float) -> None:
        """Put the chair where tf has it. Once that is stale, the mapper alone carries it on."""
        if self._odom_in_map is None:
            return
        if abs(now - self._heard_at) > STALE_S:
            self.fix, self.reason = Fix.LOST, SILENT
            return
        frame = self._odom_in_map.compose(mapper.correction.inverse())
        if self.is_jump(frame, mapper.pose):
            self.jump_to(frame)
        self.frame, self.fix, self.reason = frame, Fix.FOUND, ""
