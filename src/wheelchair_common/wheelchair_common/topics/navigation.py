"""Commands to the navigator, and what the mapper and the navigator say."""

from dataclasses import dataclass
from enum import IntEnum, StrEnum
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from wheelchair_common.arrays import Floats
from wheelchair_common.bus import Action, Delivery, Topic
from wheelchair_common.geometry import Pose, Velocity

UNKNOWN, FREE, OCCUPIED = -1, 0, 100
SAVED_FREE, SAVED_OCCUPIED = 1, 99
"""What the saved map says of a cell that no sensor has covered in this run."""
TURNING_ROOM_M = 3.0
"""How far the chair looks for room to turn in, when it is asked to turn round."""


@dataclass(frozen=True)
class Grid:
    stamp: float
    origin: Pose
    """The outer corner of cell [0, 0], in `map`."""
    resolution: float
    cells: NDArray[np.int8]
    """Indexed [y, x]: UNKNOWN, or the chance of an obstacle from FREE to OCCUPIED."""


@dataclass(frozen=True)
class StampedPose:
    stamp: float
    frame: str
    pose: Pose


@dataclass(frozen=True)
class Plan:
    stamp: float
    poses: Floats
    """N x 3: x, y and yaw in `map`."""


class Move(IntEnum):
    STOP = 0
    GOAL = 1
    """To the place `x`, `y`, by any way."""
    TURN = 2
    """By `angle`: on the spot, after backing by up to `distance` if it is too narrow here."""
    STEP = 3
    """By `distance`, backwards if negative: straight, or on an arc that turns by `angle`."""
    RUN = 4
    """Forward, round small things and through doors, until the way ends or `distance` is done."""
    RUN_TO_OPENING = 5
    """The same, but it also stops beside the next opening to either side."""
    HINT = 6
    """About `distance` towards the bearing `angle`, by the best way there is near that line. With
    no distance it is a turn by about `angle`, which ends square with the walls."""
    POSE = 7
    """To `x`, `y`, ending with the heading `angle`, within `distance` of it; 0 parks exactly."""
    PLACE = 8
    """To the saved `place`, and park there."""
    THROUGH = 9
    """Through the opening at `x`, `y`, along `angle`, until the chair is clear beyond it."""


@dataclass(frozen=True)
class Command:
    """One mission. It replaces the one under way."""

    mission: int
    """Counts up from 1; the navigator's state repeats it."""
    move: Move
    x: float = 0.0
    y: float = 0.0
    """The place in `map`."""
    angle: float = 0.0
    """Radians, positive to the left."""
    distance: float = 0.0
    """Metres. For a run, 0 sets no limit."""
    undo: bool = False
    """A turn that is blocked goes back to the heading it began with."""
    place: str = ""


class Progress(IntEnum):
    IDLE = 0
    MOVING = 1
    ARRIVED = 2
    FAILED = 3
    CANCELLED = 4


@dataclass(frozen=True)
class NavigatorState:
    stamp: float
    pose: Pose
    """The chair in `map`, as estimated."""
    mission: int
    """The last command's number; 0 before any, and for a goal from `/goal_pose`."""
    progress: Progress
    reason: str = ""
    """Why it failed or is waiting, in words for the rider."""
    slowed: bool = False
    """Something is in the slow zone, so a step move goes at half speed."""
    place: str = ""
    """The saved place that the last command was for, if any."""


@dataclass(frozen=True)
class SpeedLimit:
    """The rider's choice of pace."""

    share: float
    """Of the chair's top speed: above 0, and at most 1."""


class Opening(StrEnum):
    """The kinds of landmark that the chair goes through."""

    DOORWAY = "Doorway"
    GAP = "Gap"
    CORNER = "Round the corner"


@dataclass(frozen=True)
class Goal:
    range: float
    bearing: float
    x: float
    y: float
    """The place in `map`."""
    reachable: bool
    reason: str = ""
    """Why it is not reachable."""
    kind: str = ""
    """Of a landmark, such as "Doorway"; empty in the polar grid."""
    yaw: float = 0.0
    """In `map`: the way on from here, which the chair faces when it arrives."""


@dataclass(frozen=True)
class Goals:
    """The polar grid of goals: rows from far to near, each from left to right."""

    stamp: float
    origin: Pose
    """Where in `map` ranges and bearings start: the chair, or the goal that it is going to."""
    goals: tuple[Goal, ...]
    can_turn_left: bool
    can_turn_right: bool
    landmarks: tuple[Goal, ...] = ()
    """Doorways, gaps and corridor ends in sight, from left to right."""


@dataclass(frozen=True)
class Ways:
    """How far a step move could go now in each direction, up to 2 m or half a turn."""

    LONGEST_M: ClassVar[float] = 2.0

    stamp: float
    forward_m: float
    back_m: float
    left_rad: float
    right_rad: float
    can_turn_round: bool = False
    """To either side, after backing out if need be."""


@dataclass(frozen=True)
class NavigateGoal:
    pose: StampedPose


@dataclass(frozen=True)
class NavigateFeedback:
    pose: Pose
    """The chair in `map`."""
    distance_remaining: float
    """Metres, in a straight line."""
    reason: str
    """Why the chair is waiting."""


@dataclass(frozen=True)
class NavigateResult:
    progress: Progress
    reason: str = ""


MAP = Topic("/map", Grid, "nav_msgs/OccupancyGrid", Delivery.LATCHED)
COMMAND = Topic("/bci/command", Command, "wheelchair_interfaces/Command")
GOAL_POSE = Topic("/goal_pose", StampedPose, "geometry_msgs/PoseStamped")
NAVIGATOR_STATE = Topic(
    "/navigator/state", NavigatorState, "wheelchair_interfaces/NavigatorState", Delivery.LATCHED
)
GOALS = Topic("/navigator/goals", Goals, "wheelchair_interfaces/Goals", Delivery.LATCHED)
WAYS = Topic("/navigator/ways", Ways, "wheelchair_interfaces/Ways", Delivery.LATCHED)
SPEED_LIMIT = Topic(
    "/navigator/speed_limit", SpeedLimit, "wheelchair_interfaces/SpeedLimit", Delivery.LATCHED
)
PLAN = Topic("/plan", Plan, "nav_msgs/Path", Delivery.LATCHED)
LOCAL_GOAL = Topic("/local_goal", StampedPose, "geometry_msgs/PoseStamped", Delivery.NEWEST)
CMD_VEL_NAV = Topic("/cmd_vel_nav", Velocity, "geometry_msgs/Twist", Delivery.NEWEST)
CMD_VEL_NAV2 = Topic("/nav2/cmd_vel", Velocity, "geometry_msgs/Twist", Delivery.NEWEST)
PLAN_NAV2 = Topic("/nav2/plan", Plan, "nav_msgs/Path")
NAVIGATE_TO_POSE = Action(
    "/navigator/navigate_to_pose",
    "wheelchair_interfaces/NavigateToPose",
    NavigateGoal,
    NavigateFeedback,
    NavigateResult,
)
