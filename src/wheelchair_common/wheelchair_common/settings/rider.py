"""Simulated riders."""

from wheelchair_common.settings.section import Section


class Rider(Section):
    pass
