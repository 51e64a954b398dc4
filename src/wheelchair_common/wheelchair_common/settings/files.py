"""Settings from and to YAML files."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

import yaml
from pydantic import BaseModel, ValidationError

from wheelchair_common.errors import InputError
from wheelchair_common.settings import Settings
from wheelchair_common.text import read_yaml, suggestion

Tree = Mapping[str, Any]


def load(path: Path) -> Settings:
    """A complete settings file, such as the one in a run's folder."""
    return _validate(read_yaml(path), str(path))


def save(settings: Settings, path: Path) -> None:
    tree = settings.model_dump(mode="json")
    path.write_text(yaml.safe_dump(tree, sort_keys=False, allow_unicode=True), encoding="utf-8")


def override(settings: Settings, changes: Tree, source: str = "settings") -> Settings:
    """`settings` with some values replaced. Errors name `source` as the place to mend."""
    return _validate(merge(settings.model_dump(), changes), source)


def merge(base: Tree, changes: Tree) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        if isinstance(base.get(key), Mapping) and isinstance(value, Mapping | None):
            merged[key] = merge(base[key], value or {})
        else:
            merged[key] = value
    return merged


def _validate(tree: Tree, source: str) -> Settings:
    try:
        return Settings.model_validate(tree)
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(map(str, first["loc"]))
        if first["type"] == "extra_forbidden":
            hint = suggestion(str(first["loc"][-1]), _keys_at(first["loc"][:-1]))
            raise InputError(f"{source}: unknown setting '{key}'; {hint}") from error
        problem = first["msg"].removeprefix("Value error, ").replace("Input should", "should")
        given = first["input"]
        found = f", not {str(given)[:60]!r}" if isinstance(given, str | int | float) else ""
        raise InputError(f"{source}: {key}: {problem}{found}") from error


def _keys_at(location: tuple[int | str, ...]) -> list[str]:
    section: type[BaseModel] = Settings
    for key in location:
        if field := section.model_fields.get(str(key)):
            kinds = (field.annotation, *get_args(field.annotation))
            section = next(k for k in kinds if hasattr(k, "model_fields"))
    return list(section.model_fields)
