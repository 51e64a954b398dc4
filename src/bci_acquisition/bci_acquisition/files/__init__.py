"""Recordings from files."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from wheelchair_common.channels import standard_names
from wheelchair_common.recording import Event, Recording


def read_recording(path: Path, events: Mapping[str, str] | None = None) -> Recording:
    """The EEG and events of a file. `events` gives our names for the file's own."""
    import mne

    raw = mne.io.read_raw_edf(path, preload=True, verbose="error")
    found = tuple(
        Event(
            float(a["onset"]),
            (events or {}).get(a["description"], str(a["description"])),
            float(a["duration"]),
        )
        for a in raw.annotations
    )
    microvolts = np.ascontiguousarray(raw.get_data().T * 1e6, np.float32)
    return Recording(
        standard_names(raw.ch_names), raw.info["sfreq"], microvolts, found, name=str(path)
    )


def recordings_in(folder: Path, prefix: str) -> list[Path]:
    """The recordings in `folder` whose names start with `prefix`, such as `calib`."""
    return sorted(folder.glob(f"{prefix}*.edf"))
