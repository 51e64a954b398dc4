"""The console's last words to the pages: how the run went, or what takes its place.

A page that loses its link without them has been cut off from a chair that may be running.
"""

import json
import time
from pathlib import Path

from wheelchair_common.bus import Bus
from wheelchair_common.launching import GRACE_S, NEXT
from wheelchair_common.settings import Settings
from wheelchair_common.topics.run import RUN_STATE, RunState, Stage
from wheelchair_console.page import Page

PATIENCE_S = GRACE_S - 1.5
"""For the recorder, which writes the summary and then the report as it ends."""


def connect(bus: Bus, settings: Settings, page: Page) -> None:
    run, is_over = settings.run, False

    def on_run(state: RunState) -> None:
        nonlocal is_over
        is_over = state.stage >= Stage.ARRIVED

    def end_desk() -> None:
        following = _read(run.out / NEXT, until=0.0)
        page.show("ended", {"next": following, "folder": str(run.desk)})

    def end_run() -> None:
        until = time.monotonic() + (PATIENCE_S if page.is_open else 0.0)
        summary = _read(run.out / "summary.json", until)
        if summary or is_over:
            ended = {"summary": json.loads(summary or "null"), "folder": str(run.out.absolute())}
            page.show("ended", ended | {"next": "session" if run.purpose else ""})
        if summary and not run.purpose:  # a guided session comes back, and serves it
            page.show("report", _read(run.out / "report.html", until))

    bus.subscribe(RUN_STATE, on_run)
    bus.at_exit(end_desk if run.desk else end_run)


def _read(path: Path, until: float) -> str:
    """Empty if the file is still not there at the time `until`."""
    while not path.exists() and time.monotonic() < until:
        time.sleep(0.05)
    return path.read_text("utf-8") if path.exists() else ""
