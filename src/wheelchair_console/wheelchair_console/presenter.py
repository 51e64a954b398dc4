"""Which page presents to the rider, and what it really showed."""

import dataclasses

from wheelchair_common.topics.selection import Stimulus

SILENCE_S = 0.6
"""A page that has drawn no frame for this long is hidden, closed or frozen."""
MAX_LATE_S = 1.0


class Presenter:
    """Of several pages, the first that draws presents; the others only mirror it."""

    def __init__(self) -> None:
        self._last_frames: dict[int, float] = {}
        self._asked: dict[int, Stimulus] = {}

    def on_frame(self, page: int, now: float) -> None:
        self.page(now)  # a page that fell silent goes to the back of the queue
        self._last_frames[page] = now

    def on_hidden(self, page: int) -> None:
        self._last_frames.pop(page, None)

    def page(self, now: float) -> int | None:
        self._last_frames = {p: t for p, t in self._last_frames.items() if now - t < SILENCE_S}
        return next(iter(self._last_frames), None)

    def ask(self, stimulus: Stimulus, now: float) -> None:
        self._asked = {i: s for i, s in self._asked.items() if now - s.onset < 2 * MAX_LATE_S}
        self._asked[stimulus.id] = stimulus

    def on_shown(self, page: int, stimulus_id: int, onset: float, now: float) -> Stimulus | None:
        """The stimulus with its true onset, once, if the report can be believed."""
        asked = self._asked.get(stimulus_id)
        if asked is None or page != self.page(now) or not abs(onset - asked.onset) < MAX_LATE_S:
            return None
        del self._asked[stimulus_id]
        return dataclasses.replace(asked, onset=onset)
