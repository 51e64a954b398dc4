"""What a simulated rider attends to, and from when."""

import math
from collections.abc import Callable

from wheelchair_common.topics.selection import NO_OPTION, Action, Choice, Menu

CHOOSING_S = 2.0


class Mind:
    """Attends to nothing for the first `CHOOSING_S` of each selection, and then to what `decide`
    says. While that is nothing, it thinks again every `rethink_s`; an `alert` mind always does."""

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

    def on_menu(self, menu: Menu, now: float) -> Choice | None:
        """Returns the intent for a new selection, if the rider carries one over."""
        last, self.menu = self.menu, menu
        if last and (last.selection, last.selecting) == (menu.selection, menu.selecting):
            return None
        if last and menu.selecting and last.phase is menu.phase and self._wants_stop(menu):
            return Choice(menu.selection, self._option)
        self._option = NO_OPTION
        self._due = now + CHOOSING_S if menu.selecting and self._attentive else math.inf
        return None

    def tick(self, now: float) -> Choice | None:
        """Returns the intent, when there is a new one."""
        if self.menu is None or now < self._due - 1e-6:
            return None
        self._option, self._since = self._decide(self.menu), now
        undecided = self._alert or self._option == NO_OPTION
        self._due = now + self._rethink_s if undecided else math.inf
        return Choice(self.menu.selection, self._option)

    def attended(self, time: float) -> int:
        return self._option if time >= self._since else NO_OPTION

    def _wants_stop(self, menu: Menu) -> bool:
        """Nobody looks away from Stop because the goals were laid out afresh."""
        return any(
            option.id == self._option and option.action is Action.STOP and option.offered
            for option in menu.options
        )
