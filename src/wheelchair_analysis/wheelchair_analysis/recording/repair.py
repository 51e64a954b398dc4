"""Mends the folder of a run that was killed, lost its power or filled the disk."""

from pathlib import Path

from wheelchair_analysis.recording import bag, eeg
from wheelchair_analysis.recording.growing import SO_FAR, is_growing
from wheelchair_common.errors import InputError


def repair(folder: Path) -> list[str]:
    """Returns the names of what had to be mended. A whole folder is left as it is."""
    bag_file, headers = folder / "bag" / bag.FILE, sorted(folder.glob("eeg*.vhdr"))
    if any(path.exists() and is_growing(path) for path in (bag_file, *headers)):
        raise InputError(f"{folder}: this run is still going")
    mended = [header.name for header in headers if eeg.repair(header)]
    if bag_file.exists() and bag.repair(bag_file.parent):
        mended.append("bag")
    tables = (folder / "trajectory.tum", folder / "selections.csv", folder / "events.csv")
    mended += [path.name for path in tables if path.exists() and _drop_torn_line(path)]
    if (folder / SO_FAR).exists():
        (folder / SO_FAR).replace(folder / "summary.json")
        mended.append("summary.json")
    return mended


def _drop_torn_line(path: Path) -> bool:
    text = path.read_bytes()
    whole = text.rfind(b"\n") + 1
    if whole < len(text):
        with path.open("r+b") as file:
            file.truncate(whole)
    return whole < len(text)
