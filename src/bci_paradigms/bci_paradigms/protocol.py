"""A recording's protocol, as what the rider is asked and given from one moment to the next."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from wheelchair_common.imagery_tasks import REST


class Period(NamedTuple):
    duration_s: float
    task: str = REST
    """What to attend to or imagine."""
    events: tuple[str, ...] = ()
    """Written to the recording as the period begins."""
    frequencies_hz: Mapping[str, float] = MappingProxyType({})
    """By task: the tactors that vibrate throughout."""
    picture: str = ""
    scored: bool = False
    """Whether it is a trial, whose task a decoder should find."""
