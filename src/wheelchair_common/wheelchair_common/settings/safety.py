"""The safety gate."""

from wheelchair_common.settings.section import Section


class Safety(Section):
    pass
