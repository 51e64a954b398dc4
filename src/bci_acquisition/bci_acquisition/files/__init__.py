"""Recordings from files."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from bci_acquisition.files.alike import alike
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


def read_alike(paths: Iterable[Path], events: Mapping[str, str] | None = None) -> list[Recording]:
    """Several files of one person, with the channels they share and at the first one's rate."""
    return alike([read_recording(path, events) for path in paths])


def is_recording(path: Path) -> bool:
    return path.suffix.lower() == ".edf"
