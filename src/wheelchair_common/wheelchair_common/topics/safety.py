"""The safety gate's state and services."""

from dataclasses import dataclass

from wheelchair_common.arrays import Floats
from wheelchair_common.bus import Delivery, Service, Topic

UNSENSED = "no sensor has seen the way"
"""The gate's reason when it keeps the chair out of space that nothing has cleared."""
NOT_ARMED, PAUSED, STOPPED = "not armed", "paused by the operator", "stopped by the operator"
IS_BACK = "was lost for a while, and is back"
"""Ends its reason once the EEG, the screen or the node that disarmed it is there again."""


@dataclass(frozen=True)
class GateState:
    stamp: float
    armed: bool
    latched: bool
    """An operator's stop or a fault: the gate must be reset before it can be armed."""
    reason: str = ""
    """Why the gate is holding or slowing the chair; empty while it passes what is asked."""
    attendant: bool = False
    """The attendant's joystick is in charge, and the navigator is not."""
    yielding: bool = False
    """The navigator holds the chair until someone has passed."""


@dataclass(frozen=True)
class Obstruction:
    """Where an echo that holds the chair may have come from, so that a way round can be planned."""

    stamp: float
    points: Floats
    """N x 2 in `map`."""


@dataclass(frozen=True)
class DriveResponse:
    """How the drive answers commands: the worse of what is declared and what odometry allows."""

    delay_s: float
    braking_mps2: float
    turn_braking_radps2: float


@dataclass(frozen=True)
class Joystick:
    axes: tuple[float, ...]
    """From -1 to 1; forward and left are positive."""
    buttons: tuple[int, ...] = ()


GATE_STATE = Topic("/safety/state", GateState, "wheelchair_interfaces/GateState", Delivery.LATCHED)
OBSTRUCTION = Topic("/safety/obstruction", Obstruction, "wheelchair_interfaces/Obstruction")
DRIVE_RESPONSE = Topic(
    "/safety/drive", DriveResponse, "wheelchair_interfaces/DriveResponse", Delivery.LATCHED
)
JOY = Topic("/joy", Joystick, "sensor_msgs/Joy", Delivery.NEWEST)
ARM = Service("/safety/arm")
STOP = Service("/safety/stop")
RESET = Service("/safety/reset")
PAUSE = Service("/safety/pause")
