"""Records as the page reads them."""

import base64
import dataclasses
import json
import math
from enum import Enum

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel

from wheelchair_common.geometry import Pose
from wheelchair_common.topics.navigation import OCCUPIED, SAVED_FREE, SAVED_OCCUPIED, Grid

VIEW_RADIUS_M = 14.0
MAX_CELLS_A_SIDE = 1000
"""Of the whole map as it is sent: 50 m at the mapper's resolution."""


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
    """The part of the map that can be seen from `centre`, as planes of bits."""
    inside = grid.origin.relative(centre)
    reach = round(VIEW_RADIUS_M / grid.resolution)
    column, row = (int(metres / grid.resolution) for metres in inside[:2])
    left, bottom = max(column - reach, 0), max(row - reach, 0)
    cells = grid.cells[bottom : max(row + reach, 0), left : max(column + reach, 0)]
    corner = grid.origin.compose(Pose(left * grid.resolution, bottom * grid.resolution))
    return _planes(corner, grid.resolution, cells)


def whole_map(grid: Grid) -> dict[str, object]:
    """All that is known of the map. A large one gets coarser cells, in which walls win."""
    known = grid.cells >= 0
    rows, columns = np.flatnonzero(known.any(axis=1)), np.flatnonzero(known.any(axis=0))
    if not len(rows):
        return _planes(grid.origin, grid.resolution, grid.cells[:0, :0])
    cells = grid.cells[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    step = math.ceil(max(cells.shape) / MAX_CELLS_A_SIDE)
    for _ in range(2):
        coarse = cells[::step].copy()
        for offset in range(1, step):
            part = cells[offset::step]
            np.maximum(coarse[: len(part)], part, out=coarse[: len(part)])
        cells = coarse.T
    corner = grid.origin.compose(Pose(columns[0] * grid.resolution, rows[0] * grid.resolution))
    return _planes(corner, step * grid.resolution, cells)


def _planes(origin: Pose, resolution: float, cells: NDArray[np.int8]) -> dict[str, object]:
    planes = {
        "known": cells >= 0,
        "solid": cells > OCCUPIED // 2,
        "remembered": (cells == SAVED_FREE) | (cells == SAVED_OCCUPIED),
    }
    return {
        "origin": origin,
        "resolution": resolution,
        "width": cells.shape[1],
        "height": cells.shape[0],
        **{name: _packed(bits) for name, bits in planes.items()},
    }


def _packed(bits: NDArray[np.bool_]) -> str:
    return base64.b64encode(np.packbits(bits).tobytes()).decode()
