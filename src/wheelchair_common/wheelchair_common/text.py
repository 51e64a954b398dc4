"""Reading what people type and save."""

import codecs
import difflib
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml

from wheelchair_common.errors import InputError

MAX_YAML_BYTES = 1_000_000


def decode(raw: bytes) -> str:
    """Text in the encoding that its byte-order mark or its bytes show."""
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return raw.decode("utf-32", errors="replace")
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", errors="replace")
    if b"\0" in raw[:2]:
        return raw.decode("utf-16-be" if raw[0] == 0 else "utf-16-le", errors="replace")
    return raw.decode("utf-8-sig", errors="windows_letters")


def _windows_letters(error: UnicodeError) -> tuple[str, int]:
    """Byte by byte, so that one stray byte does not garble a file of UTF-8."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error("windows_letters", _windows_letters)


def read_text(path: Path, max_bytes: int, what: str) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    if len(raw) > max_bytes:
        raise InputError(f"{path}: larger than the {max_bytes / 1e6:g} MB allowed for {what}")
    return decode(raw).rstrip("\x1a")


def read_yaml(path: Path, *, as_typed: bool = False) -> dict[str, Any]:
    """The keys and values of a YAML file, however an editor saved it.

    `as_typed` leaves each as text, where YAML would make `No` false and `1.10` a number."""
    text = read_text(path, MAX_YAML_BYTES, "a YAML file")
    # YAML forbids tabs, and takes a pasted no-break space for a letter.
    text = text.replace("\N{NO-BREAK SPACE}", " ").expandtabs(4)
    try:
        content = yaml.load(text, _TextLoader if as_typed else _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line}: {error.problem}") from error
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: not a YAML file") from error
    if content is None:
        return {}
    if not isinstance(content, dict):
        raise InputError(f"{path}: expected lines of the form 'key: value'")
    return content


class _Loader(yaml.SafeLoader):
    """Refuses a repeated key, where PyYAML would silently drop the first."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(
                    problem=f"'{key.value}' is given twice", problem_mark=key.start_mark
                )
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


class _TextLoader(_Loader):
    def resolve(self, kind: type[yaml.Node], value: str, implicit: tuple[bool, bool]) -> Any:
        if kind is yaml.ScalarNode:
            return self.DEFAULT_SCALAR_TAG
        return self.DEFAULT_SEQUENCE_TAG if kind is yaml.SequenceNode else self.DEFAULT_MAPPING_TAG


def numbers(text: str, form: str, what: str) -> tuple[float, ...]:
    """The numbers in `text`, which should look like `form`, such as "X,Y,YAW"."""
    try:
        values = tuple(float(part) for part in text.strip("()[] ").split(","))
    except ValueError:
        values = ()
    if len(values) != len(form.split(",")) or not all(map(math.isfinite, values)):
        raise InputError(f"{what}: expected numbers as {form}, not {text!r}")
    return values


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: its nearest match, or else all there are."""
    names = list(known)
    nearest = difflib.get_close_matches(word.lower(), names, n=1)
    return f"did you mean '{nearest[0]}'?" if nearest else f"choose from {', '.join(names)}"
