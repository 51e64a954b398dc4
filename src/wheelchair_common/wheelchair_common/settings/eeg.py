"""Acquisition."""

from wheelchair_common.settings.section import Section


class Eeg(Section):
    pass
