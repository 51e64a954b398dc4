"""The motor imagery system's turning bar, and the sounds of it and of the SSSEP system."""

from dataclasses import dataclass

from wheelchair_common.bus import Topic


@dataclass(frozen=True)
class Bar:
    selection: int
    option: int
    """The one that it points at; NO_OPTION while nothing can be selected."""
    turn: float
    """How far round it is, from 0 to 1. Each command has a quarter, and More is at 1."""
    length: float
    """From 0 to 1."""


@dataclass(frozen=True)
class Sound:
    name: str
    """`forward`, `right`, `back`, `left`, `stop`, `waiting`, `ready`, `imagine`, `relax`, `beep`,
    `buzz` or `say`."""
    text: str = ""
    """What to speak for `say`, such as a place's name."""


BAR = Topic("/bci/bar", Bar, "wheelchair_interfaces/Bar")
SOUND = Topic("/bci/sound", Sound, "wheelchair_interfaces/Sound")
