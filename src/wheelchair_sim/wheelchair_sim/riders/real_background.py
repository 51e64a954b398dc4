"""Real EEG at rest, in place of the synthetic background."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from pathlib import Path

import numpy as np

from wheelchair_common.arrays import Floats
from wheelchair_common.errors import InputError
from wheelchair_common.settings import Settings
from wheelchair_common.settings.files import override
from wheelchair_sim.riders.background import Background, is_site
from wheelchair_sim.riders.playback import STRETCH_S, Playback, Spliced
from wheelchair_sim.riders.settings import RiderSettings


def background_for(
    path: Path | None, channels: Sequence[str], rate_hz: float, rng: np.random.Generator
) -> tuple[tuple[str, ...], Spliced]:
    """The electrodes and the background of a synthetic rider: those of the recording at `path`
    that are sites of the 10-10 system, or without one, `channels` and synthetic EEG."""
    if path is None:
        return tuple(channels), Background(channels, rate_hz, rng)
    names, pieces = read_background(path, rate_hz)
    if not (sites := tuple(sorted(filter(is_site, names)))):
        raise InputError(f"{path}: a background needs electrodes with 10-20 names, such as Cz")
    columns = [names.index(site) for site in sites]
    return sites, Playback([piece[:, columns] for piece in pieces], rate_hz, rng)


def at_calibration(settings: Settings) -> Settings:
    """The settings with which the synthetic rider makes its calibration recording."""
    rider = settings.section(RiderSettings)
    if rider.calibration_background is None:
        return settings
    return override(settings, {"rider": {"background": rider.calibration_background}})


@lru_cache(4)
def read_background(path: Path, rate_hz: float) -> tuple[tuple[str, ...], list[Floats]]:
    """A recording's channels, and its unbroken pieces (samples, channels) at `rate_hz`."""
    # Imported here so that a live rider with no recording starts without them.
    from scipy.signal import resample_poly

    from bci_acquisition.files import read_recording

    recording = read_recording(path.expanduser())
    ratio = Fraction(rate_hz / recording.rate_hz).limit_denominator(500)
    edges = [0, *(edge for gap in recording.gaps for edge in gap), len(recording.microvolts)]
    pieces = [
        recording.microvolts[first:last].astype(float)
        for first, last in zip(edges[::2], edges[1::2], strict=True)
        if last - first >= STRETCH_S * recording.rate_hz
    ]
    if not pieces:
        raise InputError(f"{path}: it needs {STRETCH_S:g} s of unbroken EEG")
    return recording.channels, [
        resample_poly(piece, *ratio.as_integer_ratio(), axis=0, padtype="line") for piece in pieces
    ]
