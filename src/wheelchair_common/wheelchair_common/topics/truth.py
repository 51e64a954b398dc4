"""What only a simulation knows. It is for riders and for scoring, never for driving."""

from dataclasses import dataclass

from wheelchair_common.bus import Topic
from wheelchair_common.geometry import Pose, Velocity
from wheelchair_common.topics.selection import Choice


@dataclass(frozen=True)
class Truth:
    """Sent at least ten times a second."""

    stamp: float
    pose: Pose
    """`base_link` in the world."""
    velocity: Velocity
    collisions: int
    """Contacts so far."""
    clearance: float
    """From the chair's outline to the nearest obstacle."""


TRUTH = Topic("/sim/truth", Truth, "wheelchair_interfaces/Truth")
INTENT = Topic("/sim/intent", Choice, "wheelchair_interfaces/Choice")
"""The option that the simulated rider attends to; NO_OPTION for none."""
