"""Settings from and to YAML files."""

import difflib
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, get_args

import yaml
from pydantic import BaseModel, ValidationError, create_model
from pydantic.fields import FieldInfo

from wheelchair_common.errors import InputError
from wheelchair_common.plugins import BASES, SECTIONS, SYSTEMS
from wheelchair_common.run_paths import portable, read_settings
from wheelchair_common.settings import Settings
from wheelchair_common.text import suggestion

Tree = Mapping[str, Any]
S = TypeVar("S", bound=BaseModel)


def load(path: Path) -> Settings:
    """A complete settings file, such as the one in a run's folder."""
    return from_tree(read_settings(path), str(path))


def save(settings: Settings, path: Path) -> None:
    tree = portable(settings.model_dump(mode="json"), path.parent)
    path.write_text(yaml.safe_dump(tree, sort_keys=False, allow_unicode=True), encoding="utf-8")


def override(settings: Settings, changes: Tree, source: str = "settings") -> Settings:
    """`settings` with some values replaced. Errors name `source` as the place to mend."""
    return from_tree(merge(settings.model_dump(), changes), source)


def from_tree(tree: Tree, source: str) -> Settings:
    """Complete settings. A key that names a system or a base is that plug-in's own section."""
    run = tree["run"] if isinstance(tree.get("run"), Mapping) else {}
    sections = [(name, SECTIONS.load(name)) for name in SECTIONS.names()]
    for name in sorted(set(map(str, tree)) - {*Settings.model_fields, *SECTIONS.names()}):
        for group, argument in ((SYSTEMS, "system"), (BASES, "base")):
            if name in group.names() or name == run.get(argument):
                sections.append((name, group.load(name).settings))
    return validated(_with_sections(tuple(each for each in sections if each[1])), tree, source)


@cache
def _with_sections(sections: tuple[tuple[str, type[BaseModel]], ...]) -> type[Settings]:
    fields: dict[str, Any] = {
        name: (kind, kind() if name in SECTIONS.names() else ...) for name, kind in sections
    }
    return create_model("Settings", __base__=Settings, **fields)


def merge(base: Tree, changes: Tree) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        if isinstance(base.get(key), Mapping) and isinstance(value, Mapping | None):
            merged[key] = merge(base[key], value or {})
        else:
            merged[key] = value
    return merged


def validated(kind: type[S], tree: Tree, source: str) -> S:
    """Errors name the source, the key, and the nearest valid key or value."""
    try:
        return kind.model_validate(tree)
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(map(str, first["loc"]))
        if first["type"] == "extra_forbidden":
            hint = suggestion(
                str(first["loc"][-1]), list(_section_at(kind, first["loc"][:-1]).model_fields)
            )
            raise InputError(f"{source}: unknown setting '{key}'; {hint}") from error
        problem = first["msg"].removeprefix("Value error, ").replace("Input should", "should")
        given = first["input"]
        is_number = first["type"].startswith(("greater_than", "less_than")) or type(given) is bool
        field = _section_at(kind, first["loc"][:-1]).model_fields.get(key.rpartition(".")[2])
        if is_number and field and (limits := _valid_range(field)):
            problem = f"should be a number {limits}"
        found = f", not {str(given)[:60]!r}" if isinstance(given, str | int | float) else ""
        words = re.findall("'([^']+)'", problem) if first["type"] == "literal_error" else []
        if nearest := difflib.get_close_matches(str(given).lower(), words, n=1):
            found += f"; did you mean '{nearest[0]}'?"
        raise InputError(f"{source}: {key}: {problem}{found}") from error


def _section_at(section: type[BaseModel], location: tuple[int | str, ...]) -> type[BaseModel]:
    for key in location:
        if field := section.model_fields.get(str(key)):
            kinds: tuple[Any, ...] = (field.annotation, *get_args(field.annotation))
            section = next((k for k in kinds if hasattr(k, "model_fields")), section)
    return section


def _valid_range(field: FieldInfo) -> str:
    """Such as "above 0 and at most 3"; empty for a field with no limits."""
    words = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}
    limits = [
        (word, getattr(rule, key, None)) for key, word in words.items() for rule in field.metadata
    ]
    return " and ".join(f"{word} {limit:,.10g}" for word, limit in limits if limit is not None)
