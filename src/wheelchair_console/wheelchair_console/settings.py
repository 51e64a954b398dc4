"""The rider's screen. The timing of its flashes is in `p300`."""

from typing import Annotated

from pydantic import Field

from wheelchair_common.settings.section import Section

Colour = Annotated[str, Field(pattern=r"^#[0-9a-fA-F]{6}$")]


class Colours(Section):
    sky: Colour = "#0b1119"
    """Of the background, and of floor that has not been seen."""
    floor: Colour = "#22303f"
    """Of the floor that has been seen."""
    wall: Colour = "#66809b"
    """Of obstacles."""
    option: Colour = "#8ea4b8"
    """Of an option between its flashes."""
    flash: Colour = "#ffffff"
    """Of an option that is lit."""
    chosen: Colour = "#ffb224"
    """Of the option that has been selected."""


class ScreenCamera(Section):
    """Of `run.camera`, for where no transform or no `camera_info` says. It looks straight ahead."""

    x_m: float = Field(default=0.0, ge=-3, le=3)
    """Forward of the driven wheels' axle."""
    y_m: float = Field(default=0.0, ge=-3, le=3)
    """To the left of the chair's middle."""
    z_m: float | None = Field(default=None, ge=0.2, le=3)
    """Above the floor. Unless set, the height of the rider's eyes."""
    pitch_deg: float = Field(default=0.0, ge=-30, le=55)
    """From level, positive downward."""
    horizontal_fov_deg: float = Field(default=70.0, ge=20, le=150)
    """The whole width of the view."""


class ScreenSettings(Section):
    port: int = Field(default=0, ge=0, le=65535)
    """On the loopback address; 0 takes a free one."""
    colours: Colours = Colours()
    option_size: float = Field(default=0.07, ge=0.02, le=0.15)
    """An option's diameter, as a share of the screen's shorter side."""
    flash_scale: float = Field(default=1.4, ge=1.0, le=2.5)
    """A flash's diameter over its option's."""
    eye_height_m: float = Field(default=1.2, ge=0.5, le=2.0)
    """Of the rider's eyes. The view of the chair is raised above them."""
    camera: ScreenCamera = ScreenCamera()
    photodiode: str = ""
    """The label of the amplifier's channel that watches a patch in the screen's corner."""
    delay_s: float = Field(default=0.0, ge=-0.1, le=0.3)
    """From a flash's frame to its light. It is added to every onset."""
