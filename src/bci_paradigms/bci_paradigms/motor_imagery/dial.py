"""The circle that the bar turns through: a quarter for each command, and then perhaps More."""

from collections.abc import Callable, Collection

QUARTERS = ("forward", "right", "back", "left")
"""Clockwise. A command's option has its index here."""


class Dial:
    def __init__(
        self,
        turn_s: float,
        options: tuple[int, ...],
        announce: Callable[[int], float],
        beep: Callable[[], object],
    ) -> None:
        """The bar points at each of `options` in turn, and at the first four within `turn_s`.

        `announce` speaks an option, and returns how much longer than one word that takes."""
        self._options, self._announce, self._beep = options, announce, beep
        self._quarter_s = turn_s / len(QUARTERS)
        self._sector = 0
        self._within_s = 0.0
        self._idle_s = 0.0
        """Since the last selection, in the dial's own time: a skipped quarter counts in full."""

    @property
    def option(self) -> int:
        return self._options[self._sector]

    @property
    def turn(self) -> float:
        within = min(max(self._within_s / self._quarter_s, 0.0), 1.0)
        return min((self._sector + within) / len(QUARTERS), 1.0)

    @property
    def overdue_s(self) -> float:
        return self._within_s - self._quarter_s

    @property
    def gone_round(self) -> bool:
        return self._idle_s >= len(self._options) * self._quarter_s - 1e-6

    def rewind(self) -> None:
        self._sector, self._within_s = 0, 0.0

    def begin(self, offered: Collection[int], from_forward: bool) -> None:
        if from_forward:
            self.rewind()
        self._idle_s = -max(self._within_s, 0.0)
        self._arrive(offered)

    def advance(self, elapsed_s: float) -> None:
        thirds = max(int(3 * self._within_s / self._quarter_s), 0)
        self._within_s += elapsed_s
        if thirds < int(3 * self._within_s / self._quarter_s) < 3:
            self._beep()

    def move_on(self, offered: Collection[int]) -> None:
        self._step()
        self._arrive(offered)

    def _step(self) -> None:
        self._sector, self._within_s = (self._sector + 1) % len(self._options), 0.0
        self._idle_s += self._quarter_s

    def _arrive(self, offered: Collection[int]) -> None:
        while self.option not in offered and not self.gone_round:
            self._step()
        if not self.gone_round:
            self._within_s -= self._announce(self.option)
