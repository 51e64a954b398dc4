"""What any localiser knows: where the mapper's own frame is on the saved map, and how surely."""

import math
from dataclasses import replace

import numpy as np

from shared_control.localisation.global_search import gap
from shared_control.mapping.mapper import Mapper
from wheelchair_common.geometry import Pose
from wheelchair_common.topics.home import Fix
from wheelchair_common.topics.people import Person, Surroundings

JUMP_M, JUMP_RAD = 0.5, math.radians(15)
"""A greater correction is a jump, which voids the chair's goal."""


class Estimate:
    """By itself, that of a chair with no saved map."""

    def __init__(self, fix: Fix = Fix.NO_MAP, reason: str = "") -> None:
        self.fix, self.reason, self.jumps = fix, reason, 0
        self.frame: Pose | None = None
        """The mapper's own frame in `map`. None until the first fix, while they are the same."""
        self.candidates: list[Pose] = []
        """While searching: the few frames that are plausible."""

    @property
    def sure(self) -> bool:
        return self.fix in (Fix.NO_MAP, Fix.FOUND)

    def update(self, mapper: Mapper, now: float) -> None:
        """Take in what `mapper` has just added."""

    def poses(self, chair: Pose) -> list[Pose]:
        """Where the chair, at `chair` in the mapper's own frame, may be on the saved map."""
        if self.fix is Fix.SEARCHING:
            return [frame.compose(chair) for frame in self.candidates]
        return [self.in_map(chair)]

    def in_map(self, pose: Pose) -> Pose:
        """A pose of the mapper's, in `map`."""
        return self.frame.compose(pose) if self.frame else pose

    def is_jump(self, frame: Pose, chair: Pose) -> bool:
        if self.frame is None:
            return True
        apart_m, apart_rad = gap(self.frame, frame, chair)
        return apart_m > JUMP_M or apart_rad > JUMP_RAD

    def jump_to(self, frame: Pose) -> None:
        self.frame, self.jumps = frame, self.jumps + 1

    def surroundings(self, known: Surroundings) -> Surroundings:
        """The mapper's, in `map`."""
        if (frame := self.frame) is None:
            return known
        overhangs = frame.transform(known.overhangs[:, :2]), known.overhangs[:, 2]
        return replace(
            known,
            pose=frame.compose(known.pose),
            correction=frame.compose(known.correction),
            points=frame.transform(known.points),
            sonar_points=frame.transform(known.sonar_points),
            people=tuple(_moved(person, frame) for person in known.people),
            frontier=frame.transform(known.frontier),
            overhangs=np.column_stack(overhangs),
            # The saved map puts the wheels' error right, so no goal must be moved for it.
            unmeasured=Pose(),
        )


def _moved(person: Person, frame: Pose) -> Person:
    x, y, _ = frame.compose(Pose(person.x, person.y))
    vx, vy, _ = Pose(0.0, 0.0, frame.yaw).compose(Pose(person.vx, person.vy))
    return replace(person, x=x, y=y, vx=vx, vy=vy)
