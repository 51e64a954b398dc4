"""What every report shares: the templates, and tables that are both shown and saved."""

import base64
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

import jinja2

from wheelchair_analysis.sheets import sheet_text, write_sheet


class Table(NamedTuple):
    title: str
    file: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    note: str = ""
    units: Mapping[str, str] = MappingProxyType({})
    """By column, where its name does not give them."""

    @property
    def download(self) -> str:
        text = sheet_text([self.header, *self.rows]).encode("utf-8-sig")
        return "data:text/csv;base64," + base64.b64encode(text).decode()

    def save(self, path: Path) -> None:
        write_sheet(path, [self.header, *self.rows])


def shown(value: object) -> str:
    if value is None:
        return "unknown"
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return str(value)


def render(template: str, path: Path, **values: object) -> None:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("wheelchair_analysis"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    templates.filters["shown"] = shown
    draft = path.with_name(f".{path.name}.draft")  # the console reads a report as soon as it exists
    draft.write_text(templates.get_template(template).render(**values), "utf-8")
    draft.replace(path)


def about(date: str, participant: str) -> str:
    """The line under a report's title."""
    person = f"participant {participant}" if participant else "no participant named"
    return f"{date or 'date not recorded'} · {person}"
