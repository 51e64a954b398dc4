"""What each tactor stands for. An option's id is its tactor's number."""

import math
from collections.abc import Mapping

from bci_paradigms.tactile_p300.settings import TactileSettings
from wheelchair_common.topics.navigation import Command, Move
from wheelchair_common.topics.selection import Action, Option
from wheelchair_common.topics.tactors import Tactor

DIRECTIONS = {
    Tactor.LEFT: Action.TURN_LEFT,
    Tactor.RIGHT: Action.TURN_RIGHT,
    Tactor.FORWARD: Action.FORWARD,
    Tactor.BACK: Action.BACK,
}
_LABELS = {
    Action.TURN_LEFT: "Left",
    Action.TURN_RIGHT: "Right",
    Action.REMOVE: "Cancel",
    Action.PAUSE: "Rest",
    Action.TURN_ROUND: "Turn round",
}
_ROW_AND_COLUMN = ((1, 0), (1, 2), (0, 1), (2, 1))


def options(offered: Mapping[Tactor, Action], labels: Mapping[Tactor, str]) -> list[Option]:
    """An option that has none of the `labels` is named for its action."""

    def option(tactor: Tactor) -> Option:
        action = offered.get(tactor, DIRECTIONS[tactor])
        label = labels.get(tactor) or _LABELS.get(action, action.name.capitalize())
        return Option(int(tactor), action, label, *_ROW_AND_COLUMN[tactor], tactor in offered)

    return [option(tactor) for tactor in Tactor]


def commands(tactile: TactileSettings) -> dict[Action, Command]:
    step = Command(0, Move.STEP, distance=tactile.step_m)
    run = Command(0, Move.RUN_TO_OPENING, distance=tactile.run_on_m)
    return {
        Action.TURN_LEFT: Command(0, Move.TURN, angle=math.radians(tactile.turn_deg)),
        Action.TURN_RIGHT: Command(0, Move.TURN, angle=-math.radians(tactile.turn_deg)),
        Action.FORWARD: run if tactile.run_on_m else step,
        Action.BACK: Command(0, Move.STEP, distance=-tactile.step_m),
    }
