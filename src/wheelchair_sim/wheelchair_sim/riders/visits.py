"""A rider's answers to the list of places and requests."""

import re

from wheelchair_common.topics.home import Localisation
from wheelchair_common.topics.navigation import NavigatorState, Progress
from wheelchair_common.topics.selection import NO_OPTION, Action, Menu, Phase, Selection

_TOWARDS_THE_LIST = (Action.MORE, Action.REMOVE, Action.BACK)
"""The tactile system has More behind its Back tactor. In SSSEP, resting opens the list."""


class Visits:
    """Goes to each of some places in turn. With none to go to, it asks to drive by hand."""

    def __init__(self, names: tuple[str, ...]) -> None:
        self._ahead = list(names)
        self._chose_right = self._knows_pose = False
        self._navigator: NavigatorState | None = None

    def on_localisation(self, state: Localisation) -> None:
        self._knows_pose = state.sure

    def on_navigator(self, state: NavigatorState) -> None:
        self._navigator = state
        if state.progress is Progress.ARRIVED and self._ahead[:1] == [state.place]:
            self._ahead.pop(0)

    def on_selection(self, selection: Selection) -> None:
        self._chose_right = selection.label in self._wanted

    def decide(self, menu: Menu) -> int | None:
        """The option to attend to; None where the choice is one of driving by hand."""
        offered = {option.action: option.id for option in menu.options if option.offered}
        if menu.question:
            if Action.VALIDATE in offered:
                return offered[Action.VALIDATE if self._chose_right else Action.REMOVE]
            return self._from_list(menu)
        trip = self._navigator.place if self._navigator and menu.phase is Phase.MOVING else ""
        if trip and self._ahead[:1] == [trip]:
            return NO_OPTION
        if trip or (self._ahead and self._knows_pose and menu.phase is Phase.MOVING):
            return offered.get(Action.STOP, NO_OPTION)
        if self._ahead and self._knows_pose and menu.phase is not Phase.RESTING:
            return next((offered[each] for each in _TOWARDS_THE_LIST if each in offered), NO_OPTION)
        return None

    @property
    def _wanted(self) -> tuple[str, ...]:
        """The labels that it may have."""
        if self._ahead and self._knows_pose:
            return self._ahead[0], f"On to {self._ahead[0]}"
        return "Drive", "Help or drive"

    def _from_list(self, menu: Menu) -> int:
        offered = [o for o in menu.options if o.offered and o.action is not Action.PAUSE]
        groups, name = [o for o in offered if o.action is Action.GROUP], self._wanted[0]
        best_first = (
            *(o for o in offered if o.label in self._wanted),
            *(o for o in groups if f", {name}, " in f", {o.label}, "),
            *(o for o in groups if _spans(o.label, name)),
            # Out of a wrong group, the way is to choose something and turn it down.
            *(o for o in offered if o.action is not Action.DRIVE),
        )
        return best_first[0].id if best_first else NO_OPTION


def _spans(label: str, name: str) -> bool:
    """Whether a label such as "Bath to Hall" takes in that name."""
    label, name = label.casefold(), name.casefold()
    return any(
        label[: at.start()] <= name <= label[at.end() :] for at in re.finditer(" to ", label)
    )
