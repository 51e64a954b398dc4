"""The options of the SSSEP system: three commands, and two more for a keyboard."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from bci_paradigms.errands.errands import Entry
from wheelchair_common.topics.selection import Action, Option

LEFT, RIGHT, FORWARD, STOP, MORE = range(5)
"""The last two are for the keyboard alone: a rider stops by muscle, and rests to open the list."""
ANSWERS = (FORWARD, LEFT, RIGHT)
"""The commands that stand for the list's answers, in order."""
LIMBS = ("Foot", "Left hand", "Right hand")
_LAYOUT = (
    (Action.TURN_LEFT, "Left", 1, 0),
    (Action.TURN_RIGHT, "Right", 1, 2),
    (Action.FORWARD, "Forward", 0, 1),
    (Action.STOP, "Stop", 1, 1),
)
_RING_STEPS = 10
"""The menu is sent again only when a ring grows or shrinks by one of this many steps."""


def options(
    offered: Collection[int], progress: Sequence[float], answers: Sequence[Entry], more: str
) -> tuple[Option, ...]:
    """`progress` is each command's ring, from 0 to 1. The list's `answers` take the place of the
    directions. `more` is the label of the option that opens it; without one there is none."""
    layout = (*_LAYOUT, (Action.MORE, more, 2, 2)) if more else _LAYOUT
    every = [Option(index, *place, index in offered) for index, place in enumerate(layout)]
    for index, share in enumerate(progress):
        every[index] = replace(every[index], probability=round(share * _RING_STEPS) / _RING_STEPS)
    for index, entry in zip(ANSWERS, answers, strict=False):
        every[index] = replace(every[index], action=entry.action, label=entry.label)
    return tuple(every)
