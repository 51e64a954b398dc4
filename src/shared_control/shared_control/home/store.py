"""Keeps the places and zones, and their file, in step with the operator's edits."""

import os
import shutil
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import TypeVar

from shared_control.home.checks import check_home
from shared_control.home.places_file import checked_name, places_text, read_places
from wheelchair_common.errors import InputError
from wheelchair_common.settings import Settings
from wheelchair_common.topics.home import Change, Home, HomeEdit, Place, Zone
from wheelchair_common.topics.navigation import Grid

Entry = TypeVar("Entry", Place, Zone)


def load_home(path: Path, settings: Settings, saved: Grid | None) -> Home:
    """The file's places and zones, checked against each other and the `saved` map."""
    home = read_places(path)
    try:
        check_home(home, settings, saved)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    return home


def write_whole(path: Path, text: str) -> None:
    """Replace the file in one step, so that a power cut leaves the old text or the new."""
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.draft")
    try:
        with draft.open("w", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


class HomeStore:
    def __init__(self, settings: Settings, saved: Grid | None, target: Path) -> None:
        """It begins with the run's places file, and writes edits to `target`."""
        self._settings, self._saved, self._target = settings, saved, target
        source = settings.run.places
        self.home = load_home(source, settings, saved) if source else Home()
        self._in_target = source == target

    def apply(self, edit: HomeEdit) -> str:
        """Make the edit and say what was done; or refuse it with InputError, changing nothing."""
        name = checked_name(edit.name)
        # Somebody may have edited the file by hand meanwhile.
        home = read_places(self._target) if self._in_target and self._target.exists() else self.home
        match edit.change:
            case Change.SAVE_SPOT | Change.SET_PLACE:
                home = replace(home, places=_with(home.places, Place(name, edit.pose)))
            case Change.SET_ZONE:
                home = replace(home, keep_out=_with(home.keep_out, Zone(name, edit.corners)))
            case Change.REMOVE_PLACE:
                home = replace(home, places=_without(home.places, name, "place"))
            case Change.REMOVE_ZONE:
                home = replace(home, keep_out=_without(home.keep_out, name, "zone"))
        check_home(home, self._settings, self._saved)
        try:
            copy = self._keep_copy()
            write_whole(self._target, places_text(home))
        except OSError as error:
            raise InputError(f"cannot write to {self._target}: {error.strerror}") from error
        self.home, self._in_target = home, True
        removed = edit.change in (Change.REMOVE_PLACE, Change.REMOVE_ZONE)
        done = f"Removed '{name}' from" if removed else f"Saved '{name}' in"
        return f"{done} {self._target}" + (f"; its earlier text is in {copy.name}" if copy else "")

    def _keep_copy(self) -> Path | None:
        """Of a file that holds what writing it anew would lose, such as comments."""
        path = self._target
        if not path.exists() or (
            self._in_target and path.read_bytes() == places_text(read_places(path)).encode()
        ):
            return None
        copies = (path.with_name(f"{path.name}.{number}.bak") for number in count(1))
        return Path(shutil.copyfile(path, next(copy for copy in copies if not copy.exists())))


def _with(entries: tuple[Entry, ...], new: Entry) -> tuple[Entry, ...]:
    return tuple(({entry.name: entry for entry in entries} | {new.name: new}).values())


def _without(entries: tuple[Entry, ...], name: str, kind: str) -> tuple[Entry, ...]:
    if all(entry.name != name for entry in entries):
        raise InputError(f"there is no {kind} named '{name}'")
    return tuple(entry for entry in entries if entry.name != name)
