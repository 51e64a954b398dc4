"""What a run is: its launch arguments, resolved."""

from ipaddress import IPv4Address
from pathlib import Path
from typing import Literal

from pydantic import Field

from wheelchair_common.geometry import Pose
from wheelchair_common.settings.section import Section

MAX_DURATION_S = 24 * 3600


class Run(Section):
    system: str = "p300_goal"
    preset: Literal["best", "paper"] = "best"
    base: Literal["sim", "gazebo", "whill", "joystick", "topic"] = "sim"
    port: str = ""
    tactors: str = ""
    stamped: bool = False
    navigator: Literal["builtin", "nav2"] = "builtin"
    rviz: bool = False
    use_sim_time: bool = False
    half: Literal["both", "bci", "chair"] = "both"
    eeg: str = "rider"
    rider: str = "synthetic"
    attention: Literal["route", "none"] = "route"
    model: Path | None = None
    emg: Path | None = None
    world: str = "s_circuit"
    start: Pose = Pose()
    """In the world. Simulated odometry starts here too, so `map` begins as the world frame."""
    route: tuple[tuple[float, float], ...] = ()
    sensors: Literal["both", "laser", "sonar"] = "both"
    seed: int = Field(default=0, ge=0, lt=2**32)
    duration: float | None = Field(default=None, gt=0, le=MAX_DURATION_S)
    out: Path = Path()
    participant: str = Field(default="", max_length=200)
    second_screen: IPv4Address | None = None
    desk: Path | None = None
    """In a guided session, while no chair is running: the participant's folder."""

    @property
    def real_base(self) -> bool:
        return self.base in ("whill", "joystick", "topic")

    @property
    def uses_eeg(self) -> bool:
        """False for a keyboard rider, and for navigation or the base alone."""
        return self.system not in ("goto", "base") and self.rider != "keyboard"

    @property
    def simulated_rider(self) -> bool:
        return self.uses_eeg and self.eeg == "rider"
