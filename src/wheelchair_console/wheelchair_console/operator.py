"""What the operator's page shows beyond the rider's: signal, evidence, people and health."""

from collections import deque
from functools import partial

import numpy as np

from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.adaptation import ADAPTATION
from wheelchair_common.topics.eeg import EEG, SIGNAL_QUALITY, EegChunk
from wheelchair_common.topics.people import SURROUNDINGS
from wheelchair_common.topics.run import HEALTH, MARK, Health, Mark
from wheelchair_common.topics.selection import SELECTION, Selection
from wheelchair_common.topics.windows import WINDOW_EVIDENCE
from wheelchair_console.page import Page
from wheelchair_console.server import PageMessage

REFRESH_S = 0.2
TRACE_HZ = 125.0
MAX_TRACES = 64
WARNINGS_KEPT = 6
SELECTIONS_KEPT = 8


def connect(bus: Bus, settings: Settings, page: Page) -> None:
    """Fast topics are kept as they come, and sent on only while an operator is looking."""
    latest: dict[str, object] = {}
    chunks: deque[EegChunk] = deque(maxlen=100)
    heard: dict[str, float] = {}
    warnings: deque[Health] = deque(maxlen=WARNINGS_KEPT)

    def on_health(health: Health) -> None:
        if health.warning:
            warnings.append(health)
        elif health.node:
            heard[health.node] = bus.now()

    def refresh() -> None:
        if page.has_operator:
            silences = {node: bus.now() - when for node, when in sorted(heard.items())}
            panel = {"silences": silences, "warnings": list(warnings), "eeg": traces(list(chunks))}
            page.tell("panel", latest | panel, operator_only=True)
        chunks.clear()

    if settings.run.uses_eeg:
        bus.subscribe(EEG, chunks.append)
        bus.subscribe(SIGNAL_QUALITY, partial(latest.__setitem__, "quality"))
        bus.subscribe(ADAPTATION, partial(latest.__setitem__, "adaptation"))
        bus.subscribe(WINDOW_EVIDENCE, partial(latest.__setitem__, "window"))
    bus.subscribe(SURROUNDINGS, lambda around: latest.update(people=around.people))
    bus.subscribe(HEALTH, on_health)
    bus.every(REFRESH_S, refresh)
    _offer_marks(bus, page)


def traces(chunks: list[EegChunk]) -> dict[str, object] | None:
    """The newest stream's samples, averaged down to about as many as a screen can show."""
    if not chunks:
        return None
    last = chunks[-1]
    alike = [c for c in chunks if (c.channels, c.rate_hz) == (last.channels, last.rate_hz)]
    samples = np.concatenate([chunk.microvolts[:, :MAX_TRACES] for chunk in alike], dtype=float)
    if not len(samples):
        return None
    count = max(round(len(samples) * min(TRACE_HZ / last.rate_hz, 1.0)), 1)
    edges = np.linspace(0, len(samples), count + 1).astype(int)
    means = np.add.reduceat(samples, edges[:-1]) / np.diff(edges)[:, None]
    return {
        "channels": last.channels[:MAX_TRACES],
        "rate_hz": min(TRACE_HZ, last.rate_hz),
        "microvolts": means.T.round(1),
    }


def _offer_marks(bus: Bus, page: Page) -> None:
    publish = bus.publisher(MARK)
    recent: dict[int, dict[str, object]] = {}

    def on_selection(chosen: Selection) -> None:
        recent[chosen.selection] = {"chosen": chosen, "correct": None}
        if len(recent) > SELECTIONS_KEPT:
            del recent[next(iter(recent))]
        page.show("selections", list(recent.values()))

    def on_mark(message: PageMessage) -> None:
        match message.data:
            case {"selection": int(number), "correct": bool(correct)} if number in recent:
                recent[number]["correct"] = correct
                publish(Mark(number, correct))
                page.show("selections", list(recent.values()))

    bus.subscribe(SELECTION, on_selection)
    page.on("mark", on_mark)
