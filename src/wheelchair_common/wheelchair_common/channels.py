"""Channel names: one spelling for each electrode, and finding a model's channels in a stream."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from wheelchair_common.errors import InputError

# The rows of the 10-20 system and its extensions (Oostenveld and Praamstra, 2001).
_ROWS = "N Fp AFp AF AFF F FFC FFT FC FT FCC FTT C T CCP TTP CP TP CPP TPP P PPO PO POO O OI I A M"
_ROW = {row.lower(): row for row in _ROWS.split()}
_SITE = re.compile(rf"({'|'.join(_ROW)})(z|10|[1-9])(h?)")
_RENAMED = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_REFERENCE = re.compile(r"\s*[-:/_ ]\s*(ref\d?|le|re|ar|avg?|car|cms|gnd|[am][12]|a1a2)$")
_NUMBERED = re.compile(r"(?:eeg|exg|channel|chan|ch|electrode|e|[-_#. ])*([0-9]{1,4})")


def standard_name(label: str) -> str:
    """The 10-20 name for `label`; `ChN` for a mere number; otherwise the label as it is."""
    label = " ".join(label.split())
    if site := _site(label):
        return site
    numbered = _NUMBERED.fullmatch(label.lower())
    return f"Ch{int(numbered[1])}" if numbered else label


def standard_names(labels: Sequence[str]) -> tuple[str, ...]:
    """A distinct name for each label. One that is empty or repeated is named by its position."""
    names = [standard_name(label) for label in labels]
    return tuple(
        name if name and names.count(name) == 1 else _unused(f"Ch{position}", names)
        for position, name in enumerate(names, 1)
    )


def is_site(name: str) -> bool:
    """Whether `name` says where on the scalp the electrode is."""
    site = _site(name)
    # A1 to A10 are more often the first connector of a numbered cap than the ear lobes.
    return site is not None and not re.fullmatch(r"A[0-9]+", site)


class Match(NamedTuple):
    columns: tuple[int | None, ...]
    """For each wanted channel, its column; None if it is missing."""
    warning: str = ""


def match_channels(wanted: Sequence[str], offered: Sequence[str]) -> Match:
    """Where the channels of a calibration, all of them and in its order, are among `offered`."""
    wanted, offered = standard_names(wanted), standard_names(offered)
    column = {name.lower(): index for index, name in enumerate(offered)}
    columns = [column.get(name.lower()) for name in wanted]
    lost = [row for row, found in enumerate(columns) if found is None]
    if not lost:
        return Match(tuple(columns))
    if not any(map(is_site, [*wanted, *offered])) and _counts_from(wanted) != _counts_from(offered):
        # One program counts its channels from 0 and the other from 1.
        columns, lost = [None] * len(wanted), list(range(len(wanted)))

    spare = [index for index in range(len(offered)) if index not in columns]
    if all(is_site(wanted[row]) for row in lost):
        # An electrode that is known to be somewhere else is no stand-in.
        spare = [index for index in spare if not is_site(offered[index])]
    nameless = len(lost) == len(wanted)
    same_places = len(wanted) == len(offered) and spare == lost
    if (nameless and len(spare) >= len(lost)) or (same_places and _unnamed(offered, spare)):
        for row, index in zip(lost, spare, strict=False):
            columns[row] = index
        pairs = (f"{offered[i]} as {wanted[row]}" for row, i in zip(lost, spare, strict=False))
        return Match(tuple(columns), f"channels matched by position: {some(list(pairs))}")
    if nameless:
        raise InputError(
            f"none of the model's {len(wanted)} channels ({some(wanted)}) is among "
            f"the EEG's {len(offered)} ({some(offered)})"
        )
    return Match(tuple(columns), f"missing channels: {some([wanted[row] for row in lost])}")


def _site(label: str) -> str | None:
    text = re.sub(r"^(eeg|raw)[-_:. ]*", "", label.lower().strip(". "))
    match = _SITE.fullmatch(_REFERENCE.sub("", text).strip(". "))
    if not match:
        return None
    name = _ROW[match[1]] + match[2] + match[3]
    return _RENAMED.get(name, name)


def _unused(name: str, taken: Sequence[str]) -> str:
    return name if taken.count(name) != 1 else f"{name}'"


def _counts_from(names: Sequence[str]) -> int:
    return 0 if "Ch0" in names else 1


def _unnamed(names: Sequence[str], columns: Sequence[int]) -> bool:
    return all(_NUMBERED.fullmatch(names[column].lower()) for column in columns)


def some(names: Sequence[str], most: int = 12) -> str:
    """The names as a list that fits a line."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
