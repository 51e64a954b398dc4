"""CSV files that a spreadsheet opens safely, and that still read once it has saved them."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from wheelchair_common.errors import InputError
from wheelchair_common.text import decode

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def sheet_text(rows: Iterable[Sequence[object]]) -> str:
    """Text that a spreadsheet would run as a formula is quoted with an apostrophe."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row]
        for row in rows
    )
    return text.getvalue()


def write_sheet(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """The byte-order mark makes Excel read it as UTF-8."""
    path.write_text(sheet_text(rows), "utf-8-sig", newline="")


def append_row(path: Path, header: Sequence[str], row: Sequence[object] | None) -> None:
    """A new file begins with `header`. Each line is written whole, so a killed run keeps it."""
    rows = [*([] if path.exists() else [header]), *([] if row is None else [row])]
    with path.open("a", encoding="utf-8", newline="") as file:
        file.write(sheet_text(rows))


def read_sheet(path: Path) -> list[dict[str, str]]:
    """Its rows by the names in its first line; none if there is no such file."""
    if not path.exists():
        return []
    text = decode(path.read_bytes()).strip()
    separator = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    lines = ([cell.strip() for cell in line] for line in reader)
    names = [name.lower() for name in next(lines, [])]
    return [dict(zip(names, map(_unquoted, line), strict=False)) for line in lines if any(line)]


def number(cell: str) -> float:
    """With a decimal point or a decimal comma."""
    with suppress(ValueError):
        if math.isfinite(value := float(cell.replace(",", "."))):
            return value
    raise ValueError(f"{cell!r:.40} is not a number")


def whole(cell: str) -> int:
    """A spreadsheet may have saved 3 as 3.0."""
    if not (value := number(cell)).is_integer():
        raise ValueError(f"{cell!r:.40} is not a whole number")
    return int(value)


@contextmanager
def refusing_cells(path: Path) -> Iterator[None]:
    """Turns a missing column or a bad cell into an InputError that names the file."""
    try:
        yield
    except KeyError as error:
        raise InputError(f"{path}: its first line or a row lacks the column {error}") from error
    except ValueError as error:
        raise InputError(f"{path}: {error}") from error


def _unquoted(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell[1:]) else cell
