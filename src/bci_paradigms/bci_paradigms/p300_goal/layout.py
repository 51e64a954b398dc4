"""The paper's options: the polar grid of goals, and a row of actions under it."""

import math
from collections.abc import Collection

from bci_paradigms.flashes.train import Group
from wheelchair_common.topics.navigation import Command, Goal, Goals, Move
from wheelchair_common.topics.selection import Action, Option

TURN = math.pi / 2
_ACTIONS = {
    Action.TURN_LEFT: "Turn left",
    Action.VALIDATE: "Validate",
    Action.STOP: "Stop",
    Action.REMOVE: "Remove",
    Action.TURN_RIGHT: "Turn right",
    Action.PAUSE: "Pause",
}


class Layout:
    """The goals as they were at one moment. They keep meaning those places as the chair moves."""

    def __init__(self, goals: Goals) -> None:
        self.goals = goals
        self._rows = len({goal.range for goal in goals.goals})
        self._columns = len(goals.goals) // self._rows

    def id_of(self, action: Action) -> int:
        place = list(_ACTIONS).index(Action.PAUSE if action is Action.RESUME else action)
        return len(self.goals.goals) + place

    def options(self, offered: Collection[Action]) -> list[Option]:
        """Every option. Those of the `offered` kinds are on offer, if the chair can do them."""
        options = [
            Option(
                index,
                Action.GOAL,
                _label(goal),
                *divmod(index, self._columns),
                goal.reachable and Action.GOAL in offered,
                goal.x,
                goal.y,
            )
            for index, goal in enumerate(self.goals.goals)
        ]
        possible = {
            Action.TURN_LEFT: self.goals.can_turn_left,
            Action.TURN_RIGHT: self.goals.can_turn_right,
        }
        for column, (action, label) in enumerate(_ACTIONS.items()):
            if action is Action.PAUSE and Action.RESUME in offered:
                action, label = Action.RESUME, "Resume"
            shown = action in offered and possible.get(action, True)
            options.append(Option(len(options), action, label, self._rows, column, shown))
        return options

    def command(self, option: Option) -> Command:
        """What a goal or a turn asks of the navigator."""
        if option.action is Action.GOAL:
            return Command(0, Move.GOAL, option.x, option.y)
        return Command(0, Move.TURN, angle=TURN if option.action is Action.TURN_LEFT else -TURN)


def rows_and_columns(options: Collection[Option]) -> list[Group]:
    """Farwell and Donchin's groups. A hidden option stays dark when its row or column flashes."""
    options = [option for option in options if option.action is not Action.PAUSE]
    lines = [[o for o in options if o.row == row] for row in sorted({o.row for o in options})]
    lines += [[o for o in options if o.column == c] for c in sorted({o.column for o in options})]
    return [
        Group(code, tuple(option.id for option in line if option.offered))
        for code, line in enumerate(lines, 1)
    ]


def _label(goal: Goal) -> str:
    degrees = round(math.degrees(goal.bearing))
    side = f"{abs(degrees)}° {'left' if degrees > 0 else 'right'}" if degrees else "ahead"
    return f"{goal.range:g} m {side}"
