"""A chair that cannot hear Stop does not drive on."""

import math
from collections import deque
from collections.abc import Sequence

from bci_paradigms.command_dispatcher import CommandDispatcher

PATIENCE_S = 2.0
"""How long the chair drives on without any usable evidence. A blink or a swallow is shorter."""
UNSURE = "The EEG is too unclear to tell whether you want to stop"
_SIGMAS = 2.05
"""How far the evidence must fall short of a Stop's for the chair to drive on. That leaves 2% for
the weakest rider who may drive far, and the Stop's own rule catches most of those."""


def could_be_stop(log_ratios: Sequence[float]) -> bool:
    """Whether a rider who wanted to stop throughout might have given this evidence.

    A log-likelihood ratio with a mean of r under one hypothesis has about -r under the other, and a
    variance of 2 r under both. So the sizes of the ratios tell r, whatever the rider wants.
    """
    count = len(log_ratios)
    expected = count * (math.sqrt(1 + sum(each**2 for each in log_ratios) / count) - 1)
    return sum(log_ratios) >= expected - _SIGMAS * math.sqrt(2 * expected)


class Hearing:
    """Halts the chair when no evidence can be used, or when it does not speak against a Stop.

    The second rule is a dead man's switch. It needs no idea of why the evidence is weak, so it
    also covers changes that nothing else notices.
    """

    def __init__(
        self, dispatcher: CommandDispatcher, delay_s: float, patience_s: float = PATIENCE_S
    ) -> None:
        """`delay_s` is the longest from the wish to stop until its first evidence."""
        self._dispatcher, self._patience_s = dispatcher, patience_s
        self._window_s = max(dispatcher.stop_within_s - delay_s, patience_s)
        self._heard = self._set_off = -math.inf
        self._problem = ""
        self._for_stop: deque[tuple[float, float]] = deque()
        self._listening_since = math.inf

    @property
    def deaf_s(self) -> float:
        """How long the evidence has been unusable."""
        return self._dispatcher.now - self._heard if self._problem else 0.0

    def on_evidence(self, problem: str) -> None:
        """Call it for every flash or window. `problem` is why it cannot be used, if it cannot."""
        if not problem or self._heard == -math.inf:
            self._heard = self._dispatcher.now
        self._problem = problem
        self._dispatcher.unheard = problem if self.deaf_s > self._patience_s else ""

    def on_stop_evidence(self, nats: float) -> None:
        """The evidence for a Stop of one flash, or of a window that overlaps no other."""
        now, recent = self._dispatcher.now, self._for_stop
        if not self._dispatcher.moving or self._window_s == math.inf:
            return
        self._listening_since = min(self._listening_since, now)
        recent.append((now, nats))
        while recent[0][0] < now - self._window_s:
            recent.popleft()
        if now - self._listening_since >= self._window_s and could_be_stop([n for _, n in recent]):
            self._dispatcher.halt(UNSURE)

    def restart(self) -> None:
        """Begin to listen afresh."""
        self._set_off, self._listening_since = self._dispatcher.now, math.inf
        self._for_stop.clear()

    def tick(self) -> None:
        """Call it for as long as Stop is on offer, or could be."""
        dispatcher = self._dispatcher
        if not dispatcher.moving:
            self.restart()
        elif dispatcher.now - max(self._heard, self._set_off) > self._patience_s:
            dispatcher.halt(self._problem or "The EEG is not being decoded")
