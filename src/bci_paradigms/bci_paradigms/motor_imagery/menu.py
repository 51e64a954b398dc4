"""The options of the spoken menu, and the move that each of the bar's quarters stands for."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

from bci_paradigms.errands.errands import Entry
from wheelchair_common.topics.navigation import Command, Move
from wheelchair_common.topics.selection import Action, Option

FORWARD, RIGHT, BACK, LEFT, START, STOP, MORE = range(7)
DIRECTIONS = (FORWARD, RIGHT, BACK, LEFT)
_LAYOUT = (
    (Action.FORWARD, "Forward", 0, 1),
    (Action.TURN_RIGHT, "Right", 1, 2),
    (Action.BACK, "Back", 2, 1),
    (Action.TURN_LEFT, "Left", 1, 0),
    (Action.RESUME, "Start", 1, 1),
    (Action.STOP, "Stop", 1, 1),
)


def options(offered: Collection[int], answers: Sequence[Entry], more: str) -> list[Option]:
    """The list's `answers` take the place of the directions. `more` is the label of the option
    that opens the list; without one there is no such option."""
    layout = (*_LAYOUT, (Action.MORE, more, 2, 2)) if more else _LAYOUT
    every = [Option(index, *place, index in offered) for index, place in enumerate(layout)]
    for index, entry in enumerate(answers):
        every[index] = replace(every[index], action=entry.action, label=entry.label)
    return every


def move(direction: int, step_m: float, *, assisted: bool, short_moves: bool) -> Command:
    """With assistance, forward runs on, and a turn ends square with the walls. A rider with short
    moves cannot time a Stop, so their run ends beside each opening."""
    if direction in (RIGHT, LEFT):
        angle = math.pi / (2 if direction == LEFT else -2)
        return Command(0, Move.HINT if assisted else Move.TURN, angle=angle, undo=True)
    if direction == FORWARD and assisted:
        return Command(0, Move.RUN_TO_OPENING if short_moves else Move.RUN)
    return Command(0, Move.STEP, distance=step_m if direction == FORWARD else -step_m)
