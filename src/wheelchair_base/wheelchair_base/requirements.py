"""What each base needs before it can start."""

from wheelchair_base.board.protocol import SONARS
from wheelchair_common.errors import InputError
from wheelchair_common.settings import Settings

ON_A_PORT = ("whill", "joystick")


def check(settings: Settings) -> None:
    """Opens no port, since opening one restarts an Arduino."""
    run = settings.run
    if run.base in ON_A_PORT and not run.port:
        raise InputError(f"base:={run.base} needs port:=DEVICE; see ls /dev/serial/by-id")
    if run.port and run.base not in ON_A_PORT:
        raise InputError(f"port is for base:=whill or base:=joystick, not base:={run.base}")
    if run.tactors and run.tactors == run.port and run.base != "joystick":
        raise InputError(f"tactors: {run.port} is the WHILL's port; give the Arduino's")
    if run.base == "joystick" and settings.base.joystick is None:
        raise InputError(
            "base:=joystick needs this chair's calibration: "
            "run 'wheelchair joystick', and give its file as config:=FILE"
        )
    if run.base == "joystick" and len(settings.chair.sonars.mounts) > SONARS:
        raise InputError(f"chair.sonars.mounts: the board reads at most {SONARS} sonars")
