"""The chair. It has no defaults here: `config/chair.yaml` describes it, once."""

import math
from typing import Self

from pydantic import Field, NegativeFloat, NonNegativeFloat, PositiveFloat, model_validator

from wheelchair_common.geometry import Outline, Pose, Velocity
from wheelchair_common.settings.section import Section


class Mount(Section):
    """Where a sensor sits, in `base_link`."""

    name: str = Field(pattern=r"^[A-Za-z][A-Za-z0-9_]*$")
    x_m: float
    y_m: float
    z_m: float
    yaw_deg: float
    upside_down: bool = False

    @property
    def pose(self) -> Pose:
        return Pose(self.x_m, self.y_m, math.radians(self.yaw_deg))


class Rangefinder(Section):
    field_of_view_deg: float = Field(gt=0, le=360)
    rate_hz: float = Field(ge=1, le=50)
    min_range_m: NonNegativeFloat
    max_range_m: float = Field(gt=0, le=100)

    @model_validator(mode="after")
    def _ranges_in_order(self) -> Self:
        if self.min_range_m >= self.max_range_m:
            raise ValueError("min_range_m should be below max_range_m")
        return self


class Laser(Rangefinder):
    mount: Mount
    beams: int = Field(ge=2, le=10_000)


class Sonars(Rangefinder):
    mounts: tuple[Mount, ...] = Field(max_length=32)

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        if len({mount.name for mount in self.mounts}) < len(self.mounts):
            raise ValueError("two sonars have the same name")
        return self


class Chair(Section):
    rear_m: NegativeFloat
    front_m: PositiveFloat
    width_m: PositiveFloat
    max_speed_mps: PositiveFloat
    max_turn_radps: PositiveFloat
    max_accel_mps2: PositiveFloat
    max_turn_accel_radps2: PositiveFloat
    delay_s: NonNegativeFloat
    laser: Laser
    sonars: Sonars

    @property
    def outline(self) -> Outline:
        """The rectangle as compiled loops take it."""
        return self.rear_m, self.front_m, self.width_m / 2

    @property
    def reach_m(self) -> float:
        """From `base_link` to the farthest corner."""
        return math.hypot(max(self.front_m, -self.rear_m), self.width_m / 2)

    def shares(self, velocity: Velocity) -> tuple[float, float]:
        """Its speed and its turn, each as a share of the chair's limit."""
        return abs(velocity.v) / self.max_speed_mps, abs(velocity.w) / self.max_turn_radps
