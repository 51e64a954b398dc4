"""What the chair knows of a home: where it is on the saved map, named places, keep-out zones."""

from dataclasses import dataclass, field
from enum import IntEnum

from wheelchair_common.arrays import Floats
from wheelchair_common.bus import Delivery, Service, Topic
from wheelchair_common.geometry import NO_POINTS, Pose

MAX_PLACES = 30


class Fix(IntEnum):
    NO_MAP = 0
    """No map was given, and `map` begins where `odom` does."""
    SEARCHING = 1
    FOUND = 2
    LOST = 3


@dataclass(frozen=True)
class Localisation:
    stamp: float
    fix: Fix
    reason: str = ""
    """While searching or lost: what is wrong and what to do, in words for the rider."""
    jumps: int = 0
    """Counts the times that `map` has jumped, which voids any goal that was given before."""

    @property
    def sure(self) -> bool:
        """Whether a position in `map` means what it did when it was saved."""
        return self.fix in (Fix.NO_MAP, Fix.FOUND)


@dataclass(frozen=True)
class InitialPose:
    """Somebody's word on where the chair is."""

    stamp: float
    frame: str
    pose: Pose


@dataclass(frozen=True)
class Place:
    name: str
    pose: Pose
    """`base_link` in `map`, when parked."""
    likelihood: float = 0.0
    """That the next trip goes there."""


@dataclass(frozen=True)
class Zone:
    name: str
    corners: Floats
    """N x 2 in `map`, in order."""


@dataclass(frozen=True)
class Home:
    places: tuple[Place, ...] = ()
    """Likeliest first."""
    keep_out: tuple[Zone, ...] = ()


class Change(IntEnum):
    SAVE_SPOT = 0
    """A place where the chair stands."""
    SET_PLACE = 1
    REMOVE_PLACE = 2
    SET_ZONE = 3
    REMOVE_ZONE = 4


@dataclass(frozen=True)
class HomeEdit:
    change: Change
    name: str
    pose: Pose = Pose()  # noqa: RUF009 (it is immutable)
    """For SET_PLACE, in `map`."""
    corners: Floats = field(default_factory=lambda: NO_POINTS)
    """For SET_ZONE, N x 2 in `map`."""


@dataclass(frozen=True)
class HomeReply:
    success: bool
    message: str
    """What was saved, or why the edit was refused."""


LOCALISATION = Topic(
    "/localisation", Localisation, "wheelchair_interfaces/Localisation", Delivery.LATCHED
)
INITIAL_POSE = Topic("/initialpose", InitialPose, "geometry_msgs/PoseWithCovarianceStamped")
HOME = Topic("/home", Home, "wheelchair_interfaces/Home", Delivery.LATCHED)
HOME_EDIT = Topic("/home/edit", HomeEdit, "wheelchair_interfaces/HomeEdit")
HOME_REPLY = Topic("/home/reply", HomeReply, "wheelchair_interfaces/HomeReply")
SAVE_MAP = Service("/map/save")
