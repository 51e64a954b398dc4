"""The launch arguments of a home, checked against each other: `map`, `places` and `visit`."""

from collections.abc import Collection, Sequence

from shared_control.home.places_file import plain
from shared_control.home.store import load_home
from shared_control.localisation.saved_map import saved_map_of
from wheelchair_common.errors import InputError
from wheelchair_common.settings import Settings, files
from wheelchair_common.text import suggestion
from wheelchair_common.topics.home import Home

MAX_VISITS = 1000


def with_home(settings: Settings) -> tuple[Settings, Home]:
    """The settings with `visit` as the file spells it, and what the file holds."""
    run = settings.run
    saved = saved_map_of(run)
    home = load_home(run.places, settings, saved) if run.places else Home()
    if run.real_base and (home.places or home.keep_out) and not run.localises:
        raise InputError(f"the places in {run.places} are positions on a map: give map:=FILE too")
    if not run.visit:
        return settings, home
    if run.preset == "paper" and run.has_rider:
        raise InputError("the paper's menus have no places, so visit needs preset:=best")
    if run.places is None:
        raise InputError("visit names places, so it needs places:=FILE")
    if not home.places:
        lack = "holds no places" if run.places.exists() else "does not exist"
        raise InputError(f"visit names places, but {run.places} {lack}")
    if len(run.visit) > MAX_VISITS:
        raise InputError(f"visit: more than {MAX_VISITS} places")
    visit = _names(run.visit, [place.name for place in home.places])
    return files.override(settings, {"run": {"visit": visit}}), home


def _names(parts: Sequence[str], known: Collection[str]) -> list[str]:
    """The argument is split at each semicolon, even at one that belongs to a name."""
    pieces = {name: [plain(piece) for piece in name.split(";") if piece.strip()] for name in known}
    left, names = [plain(part) for part in parts], []
    while left:
        if left[0] in known:
            names.append(left.pop(0))
            continue
        joined = [
            name for name in known if pieces[name] and left[: len(pieces[name])] == pieces[name]
        ]
        if not joined:
            raise InputError(f"visit: there is no place {left[0]!r:.70}; {_hint(left[0], known)}")
        names.append(joined[0])
        del left[: len(pieces[joined[0]])]
    return names


def _hint(word: str, known: Collection[str]) -> str:
    same = [name for name in known if name.casefold() == word.casefold()]
    return f"did you mean '{same[0]}'?" if same else suggestion(word, known)
