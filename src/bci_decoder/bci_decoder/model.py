"""The model file: a NumPy `.npz` archive of plain arrays and one JSON header, with no pickle."""

import json
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict, Field, JsonValue, ValidationError

from wheelchair_common.errors import InputError

FORMAT = "bci-wheelchair model"
VERSION = 1
MAX_UNPACKED_BYTES = 500_000_000

Arrays = Mapping[str, NDArray[Any]]


class Header(BaseModel):
    """What a model is for and how well it works: the JSON part of its file."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    kind: str
    """The decoder that runs it."""
    preset: str
    channels: tuple[str, ...] = Field(min_length=1)
    rate_hz: float = Field(gt=0, le=100_000)
    timing: dict[str, float]
    """The stimulus timing that it was calibrated with."""
    drivable: bool
    verdict: str
    """A few sentences on how well it works, for the operator."""
    figures: dict[str, float]
    """Cross-validated results."""
    details: dict[str, JsonValue] = {}
    """Whatever else its decoder needs that is not an array."""

    def adding(self, sentence: str, **figures: float) -> Self:
        """With one more sentence in its verdict, and more figures."""
        verdict = f"{self.verdict.rstrip('.')}. {sentence}"
        return self.model_copy(update={"verdict": verdict, "figures": self.figures | figures})


@dataclass(frozen=True)
class Model:
    """A calibrated decoder: its header, and the named arrays that its kind of decoder reads."""

    header: Header
    arrays: Arrays


def has_arrays(arrays: Arrays, shapes: Mapping[str, tuple[int, ...]]) -> bool:
    """Whether each array named in `shapes` is there, has that shape, and holds finite numbers."""
    return all(
        name in arrays
        and arrays[name].shape == shape
        and arrays[name].dtype.kind in "fi"
        and np.isfinite(arrays[name]).all()
        for name, shape in shapes.items()
    )


def save_model(model: Model, path: Path) -> None:
    """Write a model. An older file at `path` is replaced only once the new one is whole."""
    header = {"format": FORMAT, "version": VERSION, **model.header.model_dump(mode="json")}
    content: dict[str, Any] = {**model.arrays, "header": np.array(json.dumps(header))}
    if path.is_dir():
        raise InputError(f"{path}: is a folder, not a name for the model file")
    partial = path.with_name(f"{path.name}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            np.savez(file, allow_pickle=False, **content)
        partial.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot write the model: {error.strerror}") from error


def load_model(path: Path) -> Model:
    """Read a model file, which runs no code. Raises `InputError` if it is foreign or damaged."""
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
            entries = archive.zip.infolist() if archive.zip else []
            if sum(entry.file_size for entry in entries) > MAX_UNPACKED_BYTES:
                raise ValueError("too large")
            header = json.loads(str(archive["header"]))
            if header["format"] != FORMAT:
                raise ValueError("another format")
            arrays = {name: archive[name] for name in archive.files if name != "header"}
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or 'the model file is damaged'}") from error
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"{path}: not a model written by 'wheelchair calibrate', or a damaged one"
        ) from error
    if header.get("version") != VERSION:
        raise InputError(
            f"{path}: a model of format version {header.get('version')}, "
            f"but this release reads version {VERSION}"
        )
    try:
        return Model(Header.model_validate(header), arrays)
    except ValidationError as error:
        key = error.errors()[0]["loc"][0]
        raise InputError(f"{path}: the model's '{key}' is missing or damaged") from error
