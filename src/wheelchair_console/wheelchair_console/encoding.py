"""Records as the page reads them."""

import base64
import dataclasses
import json
import math
from enum import Enum

import numpy as np
from pydantic import BaseModel

from wheelchair_common.geometry import Pose
from wheelchair_common.topics.navigation import OCCUPIED, Grid

VIEW_RADIUS_M = 14.0


def to_json(kind: str, data: object) -> str:
    return json.dumps({"kind": kind, "data": _plain(data)})


def _plain(value: object) -> object:
    match value:
        case Enum():
            return value.name.lower()
        case float():
            return value if math.isfinite(value) else None
        case BaseModel():
            return value.model_dump(mode="json")
        case np.ndarray() | np.generic():
            return _plain(value.tolist())
        case dict():
            return {key: _plain(item) for key, item in value.items()}
        case tuple() if hasattr(value, "_asdict"):
            return _plain(value._asdict())
        case tuple() | list():
            return [_plain(item) for item in value]
    if dataclasses.is_dataclass(value):
        return {f.name: _plain(getattr(value, f.name)) for f in dataclasses.fields(value)}
    return value


def map_around(grid: Grid, centre: Pose) -> dict[str, object]:
    """The part of the map that can be seen from `centre`, as two planes of bits."""
    inside = grid.origin.relative(centre)
    reach = round(VIEW_RADIUS_M / grid.resolution)
    column, row = (int(metres / grid.resolution) for metres in inside[:2])
    left, bottom = max(column - reach, 0), max(row - reach, 0)
    cells = grid.cells[bottom : max(row + reach, 0), left : max(column + reach, 0)]
    return {
        "origin": grid.origin.compose(Pose(left * grid.resolution, bottom * grid.resolution)),
        "resolution": grid.resolution,
        "width": cells.shape[1],
        "height": cells.shape[0],
        "known": base64.b64encode(np.packbits(cells >= 0).tobytes()).decode(),
        "solid": base64.b64encode(np.packbits(cells > OCCUPIED // 2).tobytes()).decode(),
    }
