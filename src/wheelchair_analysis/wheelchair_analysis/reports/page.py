"""What every report shares: the templates, and tables that are both shown and saved."""

import base64
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import jinja2

from wheelchair_analysis.sheets import sheet_text, write_sheet


class Table(NamedTuple):
    title: str
    file: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    note: str = ""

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
    path.write_text(templates.get_template(template).render(**values), "utf-8")
