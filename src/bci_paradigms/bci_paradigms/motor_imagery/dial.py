"""The circle that the bar turns through: a quarter for each command."""

from collections.abc import Callable, Collection

QUARTERS = ("forward", "right", "back", "left")
"""Clockwise. A command's option has its index here."""


class Dial:
    def __init__(self, turn_s: float, play: Callable[[str], object]) -> None:
        self.quarter = 0
        self.idle_s = 0.0
        """Since the last selection, in the dial's own time: a skipped quarter counts in full."""
        self._turn_s, self._quarter_s = turn_s, turn_s / len(QUARTERS)
        self._within_s = 0.0
        self._play = play

    @property
    def turn(self) -> float:
        return (self.quarter + min(self._within_s / self._quarter_s, 1.0)) / len(QUARTERS)

    @property
    def overdue_s(self) -> float:
        return self._within_s - self._quarter_s

    @property
    def gone_round(self) -> bool:
        return self.idle_s >= self._turn_s - 1e-6

    def rewind(self) -> None:
        self.quarter, self._within_s = 0, 0.0

    def begin(self, offered: Collection[int], from_forward: bool) -> None:
        if from_forward:
            self.rewind()
        self.idle_s = -self._within_s
        self._arrive(offered)

    def advance(self, elapsed_s: float) -> None:
        thirds = int(3 * self._within_s / self._quarter_s)
        self._within_s += elapsed_s
        if thirds < int(3 * self._within_s / self._quarter_s) < 3:
            self._play("beep")

    def move_on(self, offered: Collection[int]) -> None:
        self._step()
        self._arrive(offered)

    def _step(self) -> None:
        self.quarter, self._within_s = (self.quarter + 1) % len(QUARTERS), 0.0
        self.idle_s += self._quarter_s

    def _arrive(self, offered: Collection[int]) -> None:
        while self.quarter not in offered and not self.gone_round:
            self._step()
        if not self.gone_round:
            self._play(QUARTERS[self.quarter])
