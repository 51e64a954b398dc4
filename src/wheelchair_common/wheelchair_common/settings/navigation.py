"""The navigator: the goals on offer, and how gently it drives."""

from typing import Annotated

from pydantic import Field

from wheelchair_common.settings.section import Section

Range = Annotated[float, Field(ge=0.5, le=10)]
Bearing = Annotated[float, Field(ge=-180, le=180)]


class Navigation(Section):
    goal_ranges_m: tuple[Range, ...] = Field(default=(8.0, 4.0, 2.0), min_length=1, max_length=8)
    goal_bearings_deg: tuple[Bearing, ...] = Field(
        default=(60.0, 30.0, 0.0, -30.0, -60.0), min_length=1, max_length=12
    )
    accel_mps2: float = Field(default=0.4, ge=0.1, le=2)
    jerk_mps3: float = Field(default=1.0, ge=0.5, le=10)
    """Turning is limited to the same feel: these two, in the ratio of the chair's top speeds."""
