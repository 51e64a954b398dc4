"""A colour camera, for the rider's screen. Its topics are the lab's, and stay out of the bag."""

from dataclasses import dataclass
from typing import Any

from wheelchair_common.bus import Delivery, Topic

_COMPRESSED = "/compressed"


@dataclass(frozen=True)
class RawImage:
    frame: str
    data: bytes | memoryview
    encoding: str
    width: int
    height: int
    step: int
    """The bytes in a row."""


@dataclass(frozen=True)
class CompressedImage:
    frame: str
    data: bytes | memoryview
    """A JPEG or PNG file."""


@dataclass(frozen=True)
class Intrinsics:
    """In pixels. A camera that was never calibrated gives focal lengths of 0."""

    width: int
    height: int
    fx: float
    fy: float
    cx: float
    cy: float


def images(name: str) -> Topic[Any]:
    """As `image_transport` names them."""
    record, message = (
        (CompressedImage, "CompressedImage") if name.endswith(_COMPRESSED) else (RawImage, "Image")
    )
    return Topic(f"/{name.lstrip('/')}", record, f"sensor_msgs/{message}", Delivery.NEWEST)


def camera_info(name: str) -> Topic[Intrinsics]:
    """The one beside the images of that name."""
    folder = images(name).name.removesuffix(_COMPRESSED).rpartition("/")[0]
    return Topic(f"{folder}/camera_info", Intrinsics, "sensor_msgs/CameraInfo", Delivery.NEWEST)
