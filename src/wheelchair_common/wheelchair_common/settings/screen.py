"""The rider's screen."""

from wheelchair_common.settings.section import Section


class Screen(Section):
    pass
