"""The part of a run's report that shows how the decoder followed the EEG."""

from typing import NamedTuple

import numpy as np

from wheelchair_analysis.adaptation_log import GAIN
from wheelchair_analysis.runs import FinishedRun
from wheelchair_common.arrays import Floats
from wheelchair_common.channels import standard_name

MAX_POINTS = 600


class Strip(NamedTuple):
    """One quantity against the run's time, in a box of 100 by 100 with y downwards."""

    title: str
    note: str
    low: float
    high: float
    usual: float
    """The height of the value that means no change."""
    lines: dict[str, str]
    """SVG points, by name."""


def strips(run: FinishedRun) -> list[Strip]:
    """Empty for a run that did not adapt."""
    if not (log := run.adaptation):
        return []
    stride = len(log["time_s"]) // MAX_POINTS + 1
    x = 100 * log["time_s"][::stride] / max(run.summary.time_s, 1e-3)

    def strip(
        title: str, note: str, usual: float, span: float, columns: dict[str, Floats]
    ) -> Strip:
        values = np.array(list(columns.values()))
        low, high = min(usual - span, values.min()), max(usual + span, values.max())

        def points(column: Floats) -> str:
            y = 100 * (high - column[::stride]) / (high - low)
            return " ".join(f"{a:.2f},{b:.1f}" for a, b in zip(x, y, strict=True))

        lines = {name: points(column) for name, column in columns.items()}
        return Strip(
            title, note, float(low), float(high), 100 * (high - usual) / (high - low), lines
        )

    def single(name: str) -> dict[str, Floats]:
        return {name: log[name]}

    gains = {standard_name(n.removeprefix(GAIN)): log[n] for n in log if n.startswith(GAIN)}
    found = [
        strip("Distance", "from the calibration; unlike it above 1", 1, 1, single("distance")),
        strip("Trusted", "share of the EEG that counted", 0.5, 0.5, single("trusted")),
        *([strip("Gain", "of each electrode, which was undone", 1, 0.5, gains)] if gains else []),
        strip("Noise", "its amplitude, against the calibration's", 1, 0.5, single("noise")),
    ]
    if log["latency_ms"].any() or (log["response"] != 1).any():  # only with a P300
        found += [
            strip("Latency, ms", "later than in calibration", 0, 85, single("latency_ms")),
            strip(
                "Response", "its size, learnt from confirmed selections", 1, 0.5, single("response")
            ),
        ]
    return found
