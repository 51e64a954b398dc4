"""Any record to and from its message: by hand for standard ones, by field name for our own."""

import array
import dataclasses
import re
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple, get_args, get_origin, get_type_hints

import numpy as np

from wheelchair_common.ros import images
from wheelchair_common.ros.clouds import read_cloud, write_cloud
from wheelchair_common.ros.standard import CONVERTERS, Message, from_time, to_time
from wheelchair_common.topics.depth import Cloud

_CONVERTERS = CONVERTERS | images.CONVERTERS | {Cloud: (write_cloud, read_cloud)}
_ARRAY_CODES = {
    "double": "d",
    "float": "f",
    "int8": "b",
    "uint8": "B",
    "int16": "h",
    "int32": "i",
    "uint32": "I",
}


class Codec(NamedTuple):
    encode: Callable[[Any], Message]
    decode: Callable[[Message], Any]


def message_class(name: str) -> Any:
    package, _, kind = name.partition("/")
    return getattr(import_module(f"{package}.msg"), kind)


def codec(python_type: Any, ros_type: str) -> Codec:
    return _codec(python_type, ros_type)


@cache
def _codec(python_type: Any, ros_type: str) -> Codec:
    """The conversion between a type of ours and a ROS type, such as "sequence<double>"."""
    if sequence := re.fullmatch(r"sequence<(.+)>", ros_type):
        if get_origin(python_type) is tuple:
            return _tuple_codec(codec(get_args(python_type)[0], sequence[1]))
        return _array_codec(python_type, _ARRAY_CODES[sequence[1]])
    if "/" not in ros_type:
        plain = next(kind for kind in (bool, int, float, str) if issubclass(python_type, kind))
        return Codec(plain, python_type)
    if ros_type == "builtin_interfaces/Time":
        return Codec(to_time, from_time)
    if ros_type == "wheelchair_interfaces/Matrix":
        return _matrix_codec(python_type, message_class(ros_type))
    if ros_type.startswith("wheelchair_interfaces/"):
        return record_codec(python_type, message_class(ros_type))
    return _standard_codec(python_type, message_class(ros_type))


def action_class(name: str) -> Any:
    package, _, kind = name.partition("/")
    return getattr(import_module(f"{package}.action"), kind)


def _tuple_codec(item: Codec) -> Codec:
    return Codec(
        lambda values: [item.encode(value) for value in values],
        lambda values: tuple(item.decode(value) for value in values),
    )


def _array_codec(python_type: Any, code: str) -> Codec:
    last = get_args(python_type)[-1]  # of NDArray[X]: X, or dtype[X] in an older NumPy
    (dtype,) = get_args(last) or (last,)
    return Codec(
        lambda values: array.array(code, np.asarray(values, code).tobytes()),
        lambda values: np.frombuffer(values, code).astype(dtype, copy=False),
    )


def _matrix_codec(python_type: Any, kind: Any) -> Codec:
    flat = _array_codec(python_type, "f")
    return Codec(
        lambda matrix: kind(columns=matrix.shape[1], values=flat.encode(matrix)),
        lambda m: flat.decode(m.values).reshape(len(m.values) // max(m.columns, 1), m.columns),
    )


def record_codec(record: Any, kind: Any) -> Codec:
    """Between a dataclass and the message class `kind`, which has the same field names."""
    ros_types = kind.get_fields_and_field_types()
    if differing := {field.name for field in dataclasses.fields(record)} ^ set(ros_types):
        raise TypeError(f"{record.__name__} and its message differ in {sorted(differing)}: rebuild")
    hints = get_type_hints(record)
    fields = [(name, codec(hints[name], ros_type)) for name, ros_type in ros_types.items()]
    return Codec(
        lambda value: kind(**{name: f.encode(getattr(value, name)) for name, f in fields}),
        lambda message: record(**{name: f.decode(getattr(message, name)) for name, f in fields}),
    )


def _standard_codec(record: type, kind: Any) -> Codec:
    write, read = _CONVERTERS[record]

    def encode(value: Any) -> Message:
        message = kind()
        write(value, message)
        return message

    return Codec(encode, read)
