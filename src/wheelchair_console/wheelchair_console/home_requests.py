"""What the operator's page may ask of the home, checked before it goes on the bus."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from wheelchair_common.errors import InputError
from wheelchair_common.geometry import Pose, wrap
from wheelchair_common.map_server import MAX_ORIGIN_M
from wheelchair_common.topics.home import Change, HomeEdit

MAX_CORNERS = 100
"""With a name, this many fit in one message of the socket."""

Number = Annotated[float, Field(strict=True, ge=-MAX_ORIGIN_M, le=MAX_ORIGIN_M)]
# A ROS string ends at its first NUL.
Name = Annotated[str, Field(pattern=r"^[^\x00]*[^\x00\s][^\x00]*$")]

_NEEDED = {
    "name": "a name is needed, as plain text",
    "pose": "a pose is needed, as x, y and yaw on the map",
    "corners": f"a zone needs from 3 to {MAX_CORNERS} corners on the map",
}


class _Pose(BaseModel):
    x: Number
    y: Number
    yaw: Number

    def record(self) -> Pose:
        return Pose(self.x, self.y, wrap(self.yaw))


class _ByName(BaseModel):
    change: Literal["save_spot", "remove_place", "remove_zone"]
    name: Name


class _SetPlace(BaseModel):
    change: Literal["set_place"]
    name: Name
    pose: _Pose


class _SetZone(BaseModel):
    change: Literal["set_zone"]
    name: Name
    corners: list[tuple[Number, Number]] = Field(min_length=3, max_length=MAX_CORNERS)


_EDIT: TypeAdapter[_ByName | _SetPlace | _SetZone] = TypeAdapter(
    Annotated[_ByName | _SetPlace | _SetZone, Field(discriminator="change")]
)


def read_pose(data: dict[str, Any]) -> Pose:
    try:
        return _Pose.model_validate(data).record()
    except ValidationError as error:
        raise InputError(_NEEDED["pose"]) from error


def read_edit(data: dict[str, Any]) -> HomeEdit:
    """Only its form is checked here. Whether it suits the home is for the chair to say."""
    try:
        asked = _EDIT.validate_python(data)
    except ValidationError as error:
        causes = (_NEEDED[key] for key in _NEEDED if key in error.errors()[0]["loc"])
        raise InputError(next(causes, "there is no such edit")) from error
    change = Change[asked.change.upper()]
    if isinstance(asked, _SetPlace):
        return HomeEdit(change, asked.name, asked.pose.record())
    if isinstance(asked, _SetZone):
        return HomeEdit(change, asked.name, corners=np.array(asked.corners))
    return HomeEdit(change, asked.name)
