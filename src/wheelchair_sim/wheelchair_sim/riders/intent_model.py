"""What a simulated rider attends to, and from when."""

import math
from collections import deque
from collections.abc import Callable

from wheelchair_common.topics.selection import NO_OPTION, Action, Choice, Menu

CHOOSING_S = 2.0
REACTION_S = 0.3
"""From a cue until the rider does as it says."""


class IntentModel:
    """Attends to nothing for the first `CHOOSING_S` of each selection, and then to what `decide`
    says. While that is nothing, it thinks again every `rethink_s`; an `alert` rider always does.
    A change in what is on offer takes `CHOOSING_S` to take in as well."""

    def __init__(
        self,
        decide: Callable[[Menu], int],
        attentive: bool = True,
        rethink_s: float = CHOOSING_S,
        alert: bool = False,
    ) -> None:
        self._rethink_s, self._alert = rethink_s, alert
        self.menu: Menu | None = None
        self._decide = decide
        self._attentive = attentive
        self._option = NO_OPTION
        self._since = self._due = math.inf
        self._unread: deque[tuple[float, Menu]] = deque()
        """When each change will have been taken in, and the menu before it."""

    def on_menu(self, menu: Menu, now: float) -> Choice | None:
        """Returns the intent for a new selection, if the rider carries one over."""
        last, self.menu = self.menu, menu
        if last and (last.selection, last.selecting) == (menu.selection, menu.selecting):
            if self._attentive and menu.selecting and _offered(last) != _offered(menu):
                self._unread.append((now + CHOOSING_S, last))
            return None
        self._unread.clear()
        if last and menu.selecting and last.phase is menu.phase and self._wants_stop(menu):
            return Choice(menu.selection, self._option)
        self._option = NO_OPTION
        self._due = now + CHOOSING_S if menu.selecting and self._attentive else math.inf
        return None

    def tick(self, now: float) -> Choice | None:
        """Returns the intent, when there is a new one."""
        while self.menu and self._unread and now >= self._unread[0][0]:
            self._unread.popleft()
            if self._option not in _offered(self.menu):
                self._due = now
        if self.menu is None or now < self._due - 1e-6:
            return None
        known = self._unread[0][1] if self._unread else self.menu
        self._option, self._since = self._decide(known), now
        undecided = self._alert or self._option == NO_OPTION
        self._due = now + self._rethink_s if undecided else math.inf
        return Choice(self.menu.selection, self._option)

    def think_again(self, now: float) -> None:
        """Something has happened that may change what the rider wants."""
        if self._attentive:
            self._due = now

    def attended(self, time: float) -> int:
        return self._option if time >= self._since else NO_OPTION

    def _wants_stop(self, menu: Menu) -> bool:
        """Nobody looks away from Stop because the goals were laid out afresh."""
        return any(
            option.id == self._option and option.action is Action.STOP and option.offered
            for option in menu.options
        )


def _offered(menu: Menu) -> set[int]:
    return {option.id for option in menu.options if option.offered}
