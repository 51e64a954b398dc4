"""The places file: named places and keep-out zones, in YAML."""

import math
import unicodedata
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from wheelchair_common.errors import InputError
from wheelchair_common.geometry import Pose, wrap
from wheelchair_common.text import read_yaml, suggestion
from wheelchair_common.topics.home import Home, Place, Zone

VERSION = 1
MAX_NAME_LENGTH = 60
SECTIONS = ("version", "places", "keep_out")
POSE_KEYS = ("x_m", "y_m", "yaw_deg")
EDITED_IN_RUN, COPY_IN_RUN = "places.yaml", "places_at_start.yaml"
"""In a run's folder: where edits go that have no other file, and what the run began with."""
_NOTHING = ("", "~", "null", "Null", "NULL")


def plain(name: str) -> str:
    """A name as it is stored and compared: in composed Unicode, with single spaces."""
    return " ".join(unicodedata.normalize("NFC", name).split())


def checked_name(name: str) -> str:
    if not (name := plain(name)):
        raise InputError("a place or zone needs a name")
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"the name {name[:20]!r}... is over {MAX_NAME_LENGTH} characters long")
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
        raise InputError(f"the name {name!r} holds a control character")
    return name


def read_places(path: Path) -> Home:
    """The places in the file's order, and the zones. A file that does not exist holds none."""
    content = read_yaml(path, as_typed=True) if path.exists() else {}
    try:
        sections = _with_keys(content, SECTIONS, "the file")
        if _number(sections.get("version", VERSION), "version") != VERSION:
            raise InputError(f"it is of version {sections['version']}; this release reads 1")
        places = [_place(*entry) for entry in _named(sections, "places").items()]
        zones = [_zone(*entry) for entry in _named(sections, "keep_out").items()]
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    return Home(tuple(places), tuple(zones))


def places_text(home: Home) -> str:
    """The file's text, to a millimetre and a tenth of a degree."""
    places = {}
    for place in home.places:
        x, y, yaw = map(float, place.pose)
        values = round(x, 3), round(y, 3), round(math.degrees(wrap(yaw)), 1)
        places[place.name] = dict(zip(POSE_KEYS, values, strict=True))
    zones = {zone.name: zone.corners.round(3).tolist() for zone in home.keep_out}
    content = {"version": VERSION, "places": places, "keep_out": zones}
    return yaml.safe_dump(content, allow_unicode=True, sort_keys=False, default_flow_style=None)


def _with_keys(given: Any, known: tuple[str, ...], what: str) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise InputError(f"{what} should be {{{', '.join(f'{key}: ...' for key in known)}}}")
    values = {str(key).strip().lower(): value for key, value in given.items()}
    if len(values) < len(given):
        raise InputError(f"{what} gives a key twice")
    for key in values:
        if key not in known:
            raise InputError(f"{what} has the unknown key {key!r:.60}; {suggestion(key, known)}")
    return values


def _named(sections: dict[str, Any], section: str) -> dict[str, Any]:
    given = sections.get(section, "")
    if given in _NOTHING or given == []:
        return {}
    if not isinstance(given, dict):
        raise InputError(f"'{section}' should hold lines of the form 'Name: ...'")
    entries = {}
    for name, value in given.items():
        if (name := checked_name(str(name))) in entries:
            raise InputError(f"'{name}' is given twice")
        entries[name] = value
    return entries


def _place(name: str, given: Any) -> Place:
    what = f"the place '{name}'"
    values = _with_keys(given, POSE_KEYS, what)
    if missing := [key for key in POSE_KEYS if key not in values]:
        raise InputError(f"{what} lacks {' and '.join(missing)}")
    x, y, yaw_deg = (_number(values[key], f"{key} of {what}") for key in POSE_KEYS)
    return Place(name, Pose(x, y, wrap(math.radians(yaw_deg))))


def _zone(name: str, given: Any) -> Zone:
    what = f"the zone '{name}'"
    if not (isinstance(given, list) and all(isinstance(c, list) and len(c) == 2 for c in given)):
        raise InputError(f"{what} should be a list of corners, as [[x, y], [x, y], [x, y]]")
    corners = [[_number(value, f"a corner of {what}") for value in corner] for corner in given]
    return Zone(name, np.array(corners).reshape(-1, 2))


def _number(given: object, what: str) -> float:
    if not isinstance(given, str | int):
        raise InputError(f"{what} should be a number")
    try:
        number = float(str(given).replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{what} should be a number, not {given!r:.40}")
    return number
