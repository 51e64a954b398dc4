"""The visual P300 rider's choice among the goals on the screen."""

import cmath
import math
from collections import Counter, deque

import numpy as np

from bci_paradigms.p300_goal.extended_layout import MOVES
from wheelchair_common.geometry import Pose, wrap
from wheelchair_common.topics.navigation import Goal, Goals, NavigatorState, Opening, Progress
from wheelchair_common.topics.selection import NO_OPTION, Action, Menu, Option, Phase, Selection
from wheelchair_sim.riders.route import Route

_WORTHWHILE_M = 1.0
"""The progress for which a rider bothers to select a goal."""
_FINISH_NEAR_M = 2.5
_SAME_PLACE_M = 0.7
_TRIED_PENALTY_M = 3.0
_THROUGH_M = 1.2
"""The rider counts on getting this far beyond an opening, where there is room."""
_ROOM_M = 0.3
_TURNS = (Action.TURN_LEFT, Action.TURN_RIGHT)
_STEPS = (Action.FORWARD, Action.BACK)


class GoalPilot:
    def __init__(self, route: Route, self_paced: bool) -> None:
        self._route = route
        self._self_paced = self_paced
        self._pose = Pose()
        self._map_in_world = Pose()
        self._wanted: Option | None = None
        self._pending: Option | None = None
        self._destination: complex | None = None
        self._landmarks: tuple[Goal, ...] = ()
        self._options: tuple[Option, ...] = ()
        self._astray = False
        self._turns: list[Action] = []
        self._moves: deque[tuple[complex, Action]] = deque(maxlen=12)
        self._tried: deque[complex] = deque(maxlen=12)

    def on_truth(self, pose: Pose) -> None:
        self._pose = pose

    def on_navigator(self, state: NavigatorState) -> None:
        """The screen and the room show the same things, which tells where a goal really is."""
        self._map_in_world = self._pose.compose(state.pose.inverse())
        self._route.follow(complex(self._pose.x, self._pose.y))
        if state.progress in (Progress.ARRIVED, Progress.FAILED) and self._destination is not None:
            self._tried.append(self._destination)
            self._destination = None

    def on_goals(self, goals: Goals) -> None:
        self._landmarks = goals.landmarks

    def on_menu(self, menu: Menu) -> None:
        self._options = menu.options
        if menu.pending != NO_OPTION:
            self._pending = menu.options[menu.pending]

    def on_selection(self, selection: Selection) -> None:
        if selection.action is Action.GOAL and selection.mission:  # chosen on the move
            self._pending = self._options[selection.option]
        if (
            selection.action in (Action.VALIDATE, Action.GOAL)
            and selection.mission
            and self._pending
        ):
            self._astray = not self._is_wanted(self._pending)
            if self._pending.action is Action.GOAL:
                self._destination, self._turns = self._place(self._pending), []
            else:
                self._destination = None
                self._turns.append(self._pending.action)
                self._moves.append((complex(self._pose.x, self._pose.y), self._pending.action))

    def decide(self, menu: Menu) -> int:
        offered = {option.action: option.id for option in menu.options if option.offered}
        if menu.phase is Phase.RESTING:
            return offered[Action.RESUME]
        if menu.phase is Phase.WAITING_VALIDATION:
            if self._is_wanted(menu.options[menu.pending]):
                return offered[Action.VALIDATE]
            if self._self_paced:
                return offered[Action.REMOVE]
        if menu.phase is Phase.MOVING and self._astray:
            return offered[Action.STOP]
        self._wanted = self._command(menu)
        return self._wanted.id if self._wanted else NO_OPTION

    def _is_wanted(self, option: Option) -> bool:
        wanted = self._wanted
        return wanted is not None and wanted.id == option.id

    def _command(self, menu: Menu) -> Option | None:
        here = complex(self._pose.x, self._pose.y)
        moving = menu.phase is Phase.MOVING
        goals = [o for o in menu.options if o.offered and o.action is Action.GOAL]
        start = self._destination if moving and self._destination is not None else here
        if moving:  # beyond an opening, the view shows where the chair will stop
            ends = np.array([start, self._in_world(menu.viewpoint)])
            start = complex(ends[self._route.remaining(ends).argmin()])
        places, finish = [self._place(goal) for goal in goals], self._route.finish
        if finish is not None and (self._self_paced or abs(finish - here) < _FINISH_NEAR_M):
            # Of the goals that lie beyond the finish, the one to take is on the way through it.
            places = [self._passing(start, place, abs(finish - start)) for place in places]
        gains = self._gains(start, places)
        gain, goal = max(zip(gains, goals, strict=True), key=lambda g: g[0], default=(0.0, None))
        if gain >= _WORTHWHILE_M or moving:
            return goal if gain >= _WORTHWHILE_M else None
        if self._self_paced:
            return self._manoeuvre(menu, goal, gain)

        turns = {o.action: o for o in menu.options if o.offered and o.action in _TURNS}
        bearing = self._way_on(here)
        # Having turned once, a rider keeps turning that way, and in the end takes any goal.
        side = self._turns[-1] if self._turns else _TURNS[bearing < 0]
        facing = abs(bearing) < math.radians(50) or bool(self._turns)
        if (facing and gain > 0) or (goal and len(self._turns) >= 4):
            return goal
        return turns.get(side) or goal or next(iter(turns.values()), None)

    def _manoeuvre(self, menu: Menu, goal: Option | None, gain: float) -> Option | None:
        """With no goal worth choosing: the small move that best faces or follows the way on."""
        offered = {o.action: o for o in menu.options if o.offered and o.action in MOVES}
        bearing, here = self._route.bearing(self._pose), complex(self._pose.x, self._pose.y)
        tries = Counter(
            action for place, action in self._moves if abs(place - here) < _SAME_PLACE_M
        )

        def cost(action: Action) -> float:
            """In radians off the way on. A move that has not helped here seems worse each time."""
            move = MOVES[action]
            if action in _STEPS:
                off = abs(wrap(bearing + math.pi * (move.distance < 0)))
                return min(off, 1.5) + (0.6 if move.distance < 0 else 0.0) + 0.5 * tries[action]
            return abs(wrap(bearing - move.angle)) + 0.3 + 0.5 * tries[action]

        best = min(offered, key=cost, default=None)
        if goal and (
            best is None or (gain > _WORTHWHILE_M / 3 and abs(bearing) < 1) or cost(best) > 2
        ):
            return goal
        return offered[best] if best is not None else None

    def _gains(self, start: complex, places: list[complex]) -> list[float]:
        remaining = self._route.remaining(np.array([start, *places]))
        return [
            float(remaining[0] - left)
            - _TRIED_PENALTY_M * sum(abs(place - tried) < _SAME_PLACE_M for tried in self._tried)
            for place, left in zip(places, remaining[1:], strict=True)
        ]

    def _passing(self, here: complex, place: complex, distance_m: float) -> complex:
        """Where the chair is after `distance_m` on its way to `place`, if that way is straight."""
        line = here + (place - here) * np.linspace(0, 1, 40)
        is_straight = self._route.plan.clearance(line).min() > 0
        return (
            here + (place - here) * min(1, distance_m / abs(place - here)) if is_straight else place
        )

    def _way_on(self, here: complex) -> float:
        """The bearing in which the route leads on from here."""
        bearings = np.linspace(-math.pi, math.pi, 24, endpoint=False)
        steps = cmath.rect(0.6, self._pose.yaw) * np.exp(1j * bearings)
        free = self._route.plan.clearance(here + steps * np.array([[0.5], [1.0]])).min(axis=0) > 0.1
        remaining = np.where(free, self._route.remaining(here + steps), np.inf)
        return float(bearings[np.argmin(remaining)])

    def _place(self, goal: Option) -> complex:
        pose = Pose(goal.x, goal.y)
        if goal.label in set(Opening) and self._landmarks:
            opening = min(self._landmarks, key=lambda each: pose.distance(Pose(each.x, each.y)))
            ahead = (Pose(metres) for metres in np.arange(0, _THROUGH_M + 0.05, 0.1).tolist())
            line = np.array(
                [self._in_world(pose._replace(yaw=opening.yaw).compose(p)) for p in ahead]
            )
            is_clear = np.logical_and.accumulate(self._route.plan.clearance(line) > _ROOM_M)
            return complex(line[max(is_clear.sum() - 1, 0)])
        return self._in_world(pose)

    def _in_world(self, pose: Pose) -> complex:
        place = self._map_in_world.compose(pose)
        return complex(place.x, place.y)
