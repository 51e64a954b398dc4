"""The `best` screen: the paper's options, small moves, landmarks, and places and requests."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

from bci_paradigms.errands.errands import TRIPS, Entry
from bci_paradigms.moves import TURN_ROUND, Moves
from bci_paradigms.p300_goal.layout import TURN, Layout
from wheelchair_common.topics.navigation import Command, Goal, Goals, Move, Opening
from wheelchair_common.topics.selection import Action, Option

NUDGE = math.radians(30)
MOVES = {
    Action.TURN_LEFT: Command(0, Move.TURN, angle=TURN),
    Action.TURN_RIGHT: Command(0, Move.TURN, angle=-TURN),
    Action.NUDGE_LEFT: Command(0, Move.TURN, angle=NUDGE),
    Action.NUDGE_RIGHT: Command(0, Move.TURN, angle=-NUDGE),
    Action.FORWARD: Command(0, Move.STEP, distance=0.75),
    Action.BACK: Command(0, Move.STEP, distance=-0.75),
    Action.TURN_ROUND: TURN_ROUND,
}
_SECOND_ROW = {
    Action.NUDGE_LEFT: "A little left",
    Action.FORWARD: "A little forward",
    Action.BACK: "Back",
    Action.TURN_ROUND: "Turn round",
    Action.NUDGE_RIGHT: "A little right",
    Action.MORE: "More",
}
LANDMARKS = ENTRIES_IN_A_ROW = 6
GOAL_WITHIN_M = 0.4
"""How far from a goal the chair may stop, if that makes it easier to face the way on."""
_STALE_M, _STALE_RAD = 0.4, 0.2
_SAME_PLACE_M, _SAME_LANDMARK_M = 0.1, 0.9


class ExtendedLayout(Layout):
    """Each option keeps its id and its meaning for as long as one selection lasts."""

    def __init__(self, goals: Goals, moves: Moves, entries: Sequence[Entry], more: str) -> None:
        """`more` is the label of the option that opens the list of `entries`."""
        super().__init__(goals)
        self.entries = tuple(entries)
        self._moves, self._more = moves, more
        self._landmarks = list(goals.landmarks[:LANDMARKS])
        self._first_landmark = len(super().options(())) + len(_SECOND_ROW)

    def options(self, offered: Collection[Action]) -> list[Option]:
        options, row = super().options(offered), self._rows + 1

        def add(action: Action, label: str, row: int, column: int, x: float, y: float) -> None:
            options.append(Option(len(options), action, label, row, column, False, x, y))

        for column, (action, label) in enumerate(_SECOND_ROW.items()):
            add(action, self._more if action is Action.MORE else label, row, column, 0.0, 0.0)
        for column, goal in enumerate(self._landmarks):
            add(Action.GOAL, goal.kind, row + 1, column, goal.x, goal.y)
        for column in range(len(self._landmarks), LANDMARKS):
            add(Action.GOAL, "", row + 1, column, *self.goals.origin[:2])
        for index, entry in enumerate(self.entries):
            down, column = divmod(index, ENTRIES_IN_A_ROW)
            add(entry.action, entry.label, row + 2 + down, column, 0.0, 0.0)
        return [replace(o, offered=o.action in offered and self._is_possible(o)) for o in options]

    def command(self, option: Option) -> Command:
        if option.action in MOVES:
            return self._moves.possible(MOVES[option.action]) or MOVES[option.action]
        goal = self._goal(option)
        assert goal is not None
        if goal.kind in set(Opening):
            return Command(0, Move.THROUGH, goal.x, goal.y, goal.yaw)
        return Command(0, Move.POSE, goal.x, goal.y, goal.yaw, GOAL_WITHIN_M)

    def entry(self, option: Option) -> Entry | None:
        """The place or request that an option stands for, if it is one."""
        index = option.id - self._first_landmark - LANDMARKS
        return self.entries[index] if index >= 0 else None

    def prior(self, option: Option) -> float:
        """Riders mostly go far and straight on or through an opening, and manoeuvre where few goals
        are left. No move is over eight times as likely as another, which one flash can outweigh."""
        goals = self.goals.goals
        if entry := self.entry(option):
            return 0.5 + 10 * entry.likelihood if entry.action in TRIPS else 0.5
        if goal := self._goal(option):
            farthest = max(each.range for each in goals)
            return 2 if goal.kind else 1 + goal.range / farthest * max(0.0, math.cos(goal.bearing))
        hemmed_in = 1 - sum(goal.reachable for goal in goals) / len(goals)
        if option.action in (Action.TURN_LEFT, Action.TURN_RIGHT):
            return 1 + hemmed_in
        return 0.25 + hemmed_in if option.action in MOVES else 0.5

    def outdated_by(self, goals: Goals) -> bool:
        """Whether the grid of `goals` lies elsewhere, and is enough of a change to show."""
        moved = self.goals.origin.relative(goals.origin)
        return not self._has_places_of(goals) and (
            math.hypot(moved.x, moved.y) > _STALE_M
            or abs(moved.yaw) > _STALE_RAD
            or [g.reachable for g in goals.goals] != [g.reachable for g in self.goals.goals]
        )

    def take_news(self, goals: Goals) -> None:
        """Keep every option in its place, and follow which of them can be reached."""
        if self._has_places_of(goals):
            pairs = zip(self.goals.goals, goals.goals, strict=True)
            kept = tuple(replace(new, x=old.x, y=old.y) for old, new in pairs)
            self.goals = replace(goals, origin=self.goals.origin, goals=kept)
        fresh = list(goals.landmarks)
        for slot, old in enumerate(self._landmarks):
            same = next((new for new in fresh if _apart_m(old, new) < _SAME_LANDMARK_M), None)
            self._landmarks[slot] = same or replace(old, reachable=False)
            fresh = [new for new in fresh if new is not same]
        self._landmarks = [*self._landmarks, *fresh][:LANDMARKS]

    def _has_places_of(self, goals: Goals) -> bool:
        pairs = zip(self.goals.goals, goals.goals, strict=True)
        return all(_apart_m(old, new) < _SAME_PLACE_M for old, new in pairs)

    def _goal(self, option: Option) -> Goal | None:
        if option.id < len(self.goals.goals):
            return self.goals.goals[option.id]
        slot = option.id - self._first_landmark
        return self._landmarks[slot] if 0 <= slot < len(self._landmarks) else None

    def _is_possible(self, option: Option) -> bool:
        if option.action is Action.GOAL:
            goal = self._goal(option)
            return bool(goal and goal.reachable and self._moves.possible(self.command(option)))
        return option.action not in MOVES or bool(self._moves.possible(MOVES[option.action]))


def _apart_m(one: Goal, other: Goal) -> float:
    return math.hypot(one.x - other.x, one.y - other.y)
