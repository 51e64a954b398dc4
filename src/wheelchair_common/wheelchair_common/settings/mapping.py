"""The mapper."""

from wheelchair_common.settings.section import Section


class Mapping(Section):
    pass
