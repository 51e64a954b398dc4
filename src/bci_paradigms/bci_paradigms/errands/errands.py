"""What a rider can ask for besides a move: a trip to a place, help, or another speed."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from bci_paradigms.command_dispatcher import CommandDispatcher
from wheelchair_common.geometry import wrap
from wheelchair_common.topics.home import Home, Place
from wheelchair_common.topics.navigation import Command, Move, NavigatorState, Progress, SpeedLimit
from wheelchair_common.topics.selection import Action, HelpCall

SPEED_SHARES = (0.4, 0.7, 1.0)
"""Of the chair's top speed. It starts at the last."""
PARKED_M, PARKED_RAD = 0.2, math.radians(15)
"""The place where the chair has parked is not offered until it has moved further than this."""
TRIPS = (Action.PLACE, Action.CONTINUE)


@dataclass(frozen=True)
class Entry:
    action: Action
    label: str
    question: str = ""
    """What its confirmation asks. Empty if it needs none."""
    likelihood: float = 0.0
    members: tuple["Entry", ...] = ()
    """Of a group."""


class Errands:
    """Keeps the list's entries up to date, and carries out the one that the rider chose."""

    def __init__(
        self,
        dispatcher: CommandDispatcher,
        publish_speed: Callable[[SpeedLimit], object],
        publish_help: Callable[[HelpCall], object],
    ) -> None:
        self._dispatcher = dispatcher
        self._publish_speed, self._publish_help = publish_speed, publish_help
        self._home = Home()
        self._speed = len(SPEED_SHARES) - 1
        self._calling = False
        self._unfinished = ""
        """The place of a trip that is under way, or was stopped."""
        self._parked_at = ""
        self._mission = 0
        self._by_hand = self._asked_for_list = False

    @property
    def listing(self) -> bool:
        """Whether the list is on offer in place of the moves. A chair that knows places starts
        with it, and comes back to it after each trip."""
        by_default = bool(self._places) and not self._by_hand
        return not self._dispatcher.moving and (self._asked_for_list or by_default)

    @property
    def on_trip(self) -> bool:
        return self._dispatcher.moving and 0 < self._mission == self._dispatcher.mission

    @property
    def label(self) -> str:
        """For the option that opens the list."""
        return "Places" if self._places else "More"

    @property
    def question(self) -> str:
        return "Where to?" if self.trips() else "What now?"

    @property
    def _places(self) -> tuple[Place, ...]:
        return self._home.places if self._dispatcher.knows_pose else ()

    def on_home(self, home: Home) -> None:
        self._home = home

    def on_navigator(self, state: NavigatorState) -> None:
        if state.mission == self._mission and state.progress in (Progress.ARRIVED, Progress.FAILED):
            self._unfinished = ""
        if state.place and state.progress is Progress.ARRIVED:
            self._parked_at = state.place

    def on_help_answered(self) -> None:
        if self._calling:
            self._dispatcher.tell("Help is on its way")
        self._call(calling=False)

    def open(self) -> None:
        self._asked_for_list = True

    def trips(self) -> list[Entry]:
        """Likeliest first."""
        pose = self._dispatcher.pose
        entries: list[Entry] = []
        for place in self._places:
            name, turn = place.name, wrap(place.pose.yaw - pose.yaw)
            is_there = place.pose.distance(pose) < PARKED_M and abs(turn) < PARKED_RAD
            if name == self._unfinished:
                # A slow rider's trip is made of short moves. It was confirmed once already.
                question = "" if self._dispatcher.ended_short_move else f"Go on to {name}?"
                entries.insert(0, Entry(Action.CONTINUE, f"On to {name}", question, 1.0))
            elif not (name == self._parked_at and is_there):
                entries.append(Entry(Action.PLACE, name, f"Go to {name}?", place.likelihood))
        return entries

    def requests(self) -> list[Entry]:
        possible = {
            Entry(Action.DRIVE, "Drive"): True,
            Entry(Action.HELP, "Help", "Call for help?"): not self._calling,
            Entry(Action.SLOWER, "Slower", "Go slower?"): self._speed > 0,
            Entry(Action.FASTER, "Faster", "Go faster?"): self._speed < len(SPEED_SHARES) - 1,
        }
        return [entry for entry, offered in possible.items() if offered]

    def carry_out(self, entry: Entry) -> int:
        """Returns the number of the mission that it began, or else 0."""
        self._asked_for_list = False
        if entry.action in TRIPS:
            name = entry.label if entry.action is Action.PLACE else self._unfinished
            self._mission = self._dispatcher.send(Command(0, Move.PLACE, place=name))
            self._unfinished, self._by_hand = name, False
            return self._mission
        if entry.action is Action.DRIVE:
            self._by_hand = True
        elif entry.action is Action.HELP:
            self._dispatcher.tell("Help has been called")
            self._call(calling=True)
        else:
            self._speed += 1 if entry.action is Action.FASTER else -1
            self._dispatcher.tell(f"Speed {self._speed + 1} of {len(SPEED_SHARES)}")
            self._publish_speed(SpeedLimit(SPEED_SHARES[self._speed]))
        return 0

    def _call(self, *, calling: bool) -> None:
        self._calling = calling
        self._publish_help(HelpCall(calling))
