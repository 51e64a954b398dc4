"""Making folders for results, so that no earlier result is overwritten."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from wheelchair_common.errors import InputError


@contextmanager
def refusing(out: Path) -> Iterator[None]:
    """Turns a failure to write into an InputError that names `out`."""
    try:
        yield
    except OSError as error:
        cause = "a file is in the way" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot write to {out}: {cause}") from error


def new_folder(wanted: Path) -> Path:
    """`wanted`, or if that exists, the same with the first free number."""
    with refusing(wanted):
        wanted.parent.mkdir(parents=True, exist_ok=True)
        for number in count(1):
            folder = wanted if number == 1 else wanted.with_name(f"{wanted.name}_{number}")
            with suppress(FileExistsError):
                folder.mkdir()
                break
    return folder
