"""The P300 decoder and its flashes."""

from wheelchair_common.settings.section import Section


class P300(Section):
    pass
