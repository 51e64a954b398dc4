"""A colour camera's records to and from their `sensor_msgs` messages."""

import array
from collections.abc import Callable
from typing import Any

from wheelchair_common.ros.standard import Message
from wheelchair_common.topics.camera import CompressedImage, Intrinsics, RawImage


def _write_compressed(image: CompressedImage | RawImage, message: Message) -> None:
    message.header.frame_id, message.data = image.frame, array.array("B", bytes(image.data))


def _write_raw(image: RawImage, message: Message) -> None:
    _write_compressed(image, message)
    for name in ("encoding", "width", "height", "step"):
        setattr(message, name, getattr(image, name))


def _read_raw(m: Message) -> RawImage:
    return RawImage(m.header.frame_id, memoryview(m.data), m.encoding, m.width, m.height, m.step)


def _write_intrinsics(lens: Intrinsics, message: Message) -> None:
    message.width, message.height = lens.width, lens.height
    message.k = [float(each) for each in (lens.fx, 0, lens.cx, 0, lens.fy, lens.cy, 0, 0, 1)]


def _read_intrinsics(m: Message) -> Intrinsics:
    return Intrinsics(m.width, m.height, *(float(m.k[index]) for index in (0, 4, 2, 5)))


CONVERTERS: dict[type, tuple[Callable[[Any, Message], None], Callable[[Message], Any]]] = {
    RawImage: (_write_raw, _read_raw),
    CompressedImage: (
        _write_compressed,
        lambda message: CompressedImage(message.header.frame_id, memoryview(message.data)),
    ),
    Intrinsics: (_write_intrinsics, _read_intrinsics),
}
