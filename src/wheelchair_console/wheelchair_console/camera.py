"""The live image of `camera:=TOPIC`, and the geometry that puts the floor's goals on it.

The page fetches each image by itself, so a slow link delays neither the flashes nor Stop.
"""

import io
import math
import time

import numpy as np
from PIL import Image

from wheelchair_common.arrays import Floats
from wheelchair_common.bus import Bus
from wheelchair_common.camera_mount import OPTICAL
from wheelchair_common.errors import InputError
from wheelchair_common.frames import BASE, Mounts
from wheelchair_common.geometry import Pose
from wheelchair_common.rotations import to_matrix
from wheelchair_common.settings import Settings
from wheelchair_common.topics.camera import (
    CompressedImage,
    Intrinsics,
    RawImage,
    camera_info,
    images,
)
from wheelchair_common.topics.sensing import TF_STATIC, Transform
from wheelchair_console.page import Page
from wheelchair_console.settings import ScreenSettings

STALE_S = 0.7
"""An older image is not shown: a frozen picture would hide that the chair is moving."""
MAX_PIXELS = 3840 * 2160
SHOWN_PX = 800
_LAYOUTS = {
    "rgb8": ("RGB", "RGB"),
    "bgr8": ("RGB", "BGR"),
    "rgba8": ("RGB", "RGBX"),
    "bgra8": ("RGB", "BGRX"),
    "mono8": ("L", "L"),
}
"""Pillow's mode and raw mode, for each encoding."""
_YUV_ORDERS = dict.fromkeys(("yuv422", "uyvy"), "uyvy")
_YUV_ORDERS |= dict.fromkeys(("yuv422_yuy2", "yuyv"), "yuyv")


class Camera:
    def __init__(self, settings: Settings) -> None:
        self.mounts = Mounts(settings.chair)
        self.intrinsics: Intrinsics | None = None
        self._topic, self._screen = settings.run.camera, settings.section(ScreenSettings)
        self._newest: tuple[float, RawImage | CompressedImage, Floats] | None = None

    def on_image(self, image: RawImage | CompressedImage) -> None:
        self._newest = time.monotonic(), image, self._mount(image.frame)

    def picture(self) -> tuple[bytes, list[list[float]]]:
        """A JPEG, and the 3 x 4 matrix that takes a point in `base_link` to shares of its width
        and height. Any thread may ask."""
        if self._newest is None or time.monotonic() - self._newest[0] > STALE_S:
            raise InputError(f"no image is arriving on {self._topic}")
        _, image, mount = self._newest
        picture = decoded(image)
        matrix = self._lens(*picture.size) @ np.linalg.inv(mount)[:3]
        picture.thumbnail((SHOWN_PX, SHOWN_PX), Image.Resampling.BILINEAR)
        picture.convert("RGB").save(jpeg := io.BytesIO(), "JPEG", quality=75)
        return jpeg.getvalue(), matrix.tolist()

    def _mount(self, frame: str) -> Floats:
        """From the optical frame to `base_link`."""
        if frame.lstrip("/") == BASE or (mount := self.mounts.matrix(frame)) is None:
            given = self._screen.camera
            pose, pitch = Pose(given.x_m, given.y_m), math.radians(given.pitch_deg)
            height_m = given.z_m or self._screen.eye_height_m
            mount = to_matrix(Transform(0.0, BASE, frame, pose, height_m, pitch=pitch))
        # Many drivers name the camera's own frame, whose z is up, in place of the optical one.
        return mount @ OPTICAL if mount[2, 2] > 0.5 else mount

    def _lens(self, width: int, height: int) -> Floats:
        lens = self.intrinsics
        if lens is None or not min(lens.fx, lens.fy, lens.width, lens.height) > 0:
            focal = width / 2 / math.tan(math.radians(self._screen.camera.horizontal_fov_deg) / 2)
            lens = Intrinsics(width, height, focal, focal, width / 2, height / 2)
        in_pixels = np.array([[lens.fx, 0, lens.cx], [0, lens.fy, lens.cy], [0, 0, 1]])
        in_shares: Floats = in_pixels / [[lens.width], [lens.height], [1]]
        return in_shares


def decoded(image: RawImage | CompressedImage) -> Image.Image:
    try:
        if isinstance(image, CompressedImage):
            picture = Image.open(io.BytesIO(image.data), formats=("JPEG", "PNG"))
            _check_size(*picture.size)
            picture.load()
            return picture
        _check_size(*(size := (image.width, image.height)))
        if image.encoding in _YUV_ORDERS:
            return _from_yuv(image)
        if image.encoding not in _LAYOUTS:
            known = ", ".join((*_LAYOUTS, *_YUV_ORDERS))
            raise InputError(f"its encoding is {image.encoding!r:.30}, not one of {known}")
        mode, layout = _LAYOUTS[image.encoding]
        return Image.frombytes(mode, size, bytes(image.data), "raw", layout, image.step)
    except InputError:
        raise
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        raise InputError("its images are damaged, or neither JPEG nor PNG") from error


def _check_size(width: int, height: int) -> None:
    if not 0 < width * height <= MAX_PIXELS:
        raise InputError(f"its images are {width} by {height}, and 3840 by 2160 is the most")


def _from_yuv(image: RawImage) -> Image.Image:
    """Two pixels share their colour, in four bytes."""
    order = _YUV_ORDERS[image.encoding]
    rows = np.frombuffer(image.data, np.uint8).reshape(image.height, -1)[:, : 2 * image.width]
    u, v = (rows[:, order.index(plane) :: 4].repeat(2, axis=1) for plane in "uv")
    planes = rows[:, order.index("y") :: 2], u, v
    return Image.frombytes("YCbCr", (image.width, image.height), np.dstack(planes).tobytes())


def connect(bus: Bus, settings: Settings, page: Page) -> None:
    camera = Camera(settings)
    bus.subscribe(images(settings.run.camera), camera.on_image)
    bus.subscribe(camera_info(settings.run.camera), lambda k: setattr(camera, "intrinsics", k))
    bus.subscribe(TF_STATIC, camera.mounts.update)
    page.camera = camera.picture
