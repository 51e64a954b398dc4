"""The paths in a run's `settings.yaml`, written and read so that the run's folder can be moved.

Whatever lies in the folder is written as `./NAME`, and the folder itself, `run.out`, as `./`.
`ros2 launch` imports this file, so it keeps to the standard library and PyYAML.
"""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from wheelchair_common.text import read_yaml

HERE = "./"
INPUTS = "inputs"
"""In a run's folder: copies of its map, its world and its crowd, each in a folder of that name."""
_PATHS = {"run": ("out", "model", "emg", "map", "places", "world"), "simulation": ("people",)}


def portable(tree: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """The settings as they are saved in `folder`. They change only if it is their run's own."""
    folder = folder.absolute()

    def relative(_key: str, text: str) -> str:
        inside = Path(text).is_relative_to(folder)
        return HERE + "/".join(Path(text).relative_to(folder).parts) if inside else text

    return _with_paths(tree, relative) if Path(tree["run"]["out"]) == folder else dict(tree)


def read_settings(path: Path) -> dict[str, Any]:
    """The keys and values of a settings file. A run's own names its files where they are now."""
    tree, folder = read_yaml(path), path.absolute().parent
    out = tree["run"].get("out") if isinstance(tree.get("run"), dict) else None
    if not isinstance(out, str) or not (out == HERE or Path(out).is_absolute()):
        return tree

    def located(key: str, text: str) -> str:
        if out == HERE and text.startswith(HERE):
            return str(folder / text)
        if key == "out" or not Path(text).is_absolute():
            return text
        # The first release wrote absolute paths. A participant's model lies beside the run.
        places = [] if out == HERE else [os.path.normpath(folder / os.path.relpath(text, out))]
        places.insert(len(places) if Path(text).is_relative_to(out) else 0, text)
        places.append(str(folder / INPUTS / key / Path(text).name))
        return next(filter(os.path.exists, places), text)

    return _with_paths(tree, located)


def _with_paths(tree: Mapping[str, Any], change: Callable[[str, str], str]) -> dict[str, Any]:
    changed = dict(tree)
    for section, keys in _PATHS.items():
        if isinstance(values := tree.get(section), dict):
            named = [key for key in keys if isinstance(values.get(key), str)]
            changed[section] = values | {key: change(key, values[key]) for key in named}
    return changed
