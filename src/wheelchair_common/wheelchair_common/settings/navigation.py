"""Mapping, planning and the goals on offer."""

from wheelchair_common.settings.section import Section


class Navigation(Section):
    goal_ranges_m: tuple[float, ...] = (8.0, 4.0, 2.0)
    goal_bearings_deg: tuple[float, ...] = (60.0, 30.0, 0.0, -30.0, -60.0)
