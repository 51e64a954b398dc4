"""All that the sensors have covered in this run, in `map`, and the saved map beneath it.

The mapper closes no loops, so what it saw long ago has drifted in its own frame. Each cell is
therefore copied when it is seen, with the localiser's estimate of that moment, and then left alone.
"""

import math
from collections import deque
from dataclasses import replace

import numpy as np
from numba import njit
from numpy.typing import NDArray

from shared_control.localisation.estimate import Estimate
from shared_control.mapping.fusion import Layer
from shared_control.mapping.laser_grid import CELL_M, REACH_M
from shared_control.mapping.map_stitcher import PASTE_EVERY_M, MapStitcher, stitched
from shared_control.mapping.mapper import Mapper
from shared_control.mapping.placed_scan import PlacedScan
from shared_control.mapping.resampling import cells_at, cropped, obstacles, resampled
from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose
from wheelchair_common.topics.navigation import (
    FREE,
    OCCUPIED,
    SAVED_FREE,
    SAVED_OCCUPIED,
    UNKNOWN,
    Grid,
)

NOT_SEEN = -2
BLOCK = 4
"""Cells are taken to be seen in squares of this many a side."""
MAX_SCANS = 64
BODY_M = 0.4
"""Obstacles this near to a person are taken for that person."""


class RunMap:
    """`sight_m` is how far round the chair its other sensors change the grid."""

    def __init__(self, mapper: Mapper, estimate: Estimate, sight_m: float) -> None:
        self._mapper, self._estimate, self._sight_m = mapper, estimate, sight_m
        self._fused, self._laser = MapStitcher(), MapStitcher()
        self._saved: Grid | None = None
        self._beneath: Grid | None = None
        self._lattice = Pose()
        self._scans: deque[PlacedScan] = deque(maxlen=MAX_SCANS)
        self._pasted_at = mapper.pose
        self._jumps = 0

    def set_saved(self, saved: Grid) -> None:
        """`saved` is from `saved_map.normalised`. A later one is put on the first one's cells."""
        if self._saved is None and not self._fused.grid().cells.size:
            self._lattice = saved.origin
        elif saved.origin != self._lattice:
            saved = resampled(saved, self._lattice)
        cells = np.full_like(saved.cells, UNKNOWN)
        cells[saved.cells == FREE], cells[saved.cells == OCCUPIED] = SAVED_FREE, SAVED_OCCUPIED
        self._saved, self._beneath = saved, replace(saved, cells=cells)

    def on_scan(self) -> None:
        """Note the scan that the mapper has just added."""
        mapper = self._mapper
        if self._estimate.frame and mapper.scan:
            self._scans.append(mapper.scan[0])
        elif mapper.pose.distance(self._pasted_at) > PASTE_EVERY_M:
            self._pasted_at = mapper.pose
            self.keep_for_saving()

    def in_map(self, grid: Grid) -> Grid:
        """A grid of the mapper's in `map`, axis-aligned since Nav2 ignores an origin's yaw."""
        return self._redrawn(grid, self._estimate.frame, UNKNOWN) if self._estimate.frame else grid

    def merge(self, fused: Grid) -> Grid:
        """Take in the mapper's `fused` grid, about once a second, and return `/map`."""
        frame = self._estimate.frame
        if frame is None:
            return fused
        if not self._estimate.sure:
            return self.in_map(fused)
        if self._jumps != self._estimate.jumps:
            self._fused = MapStitcher()
        seen = self._redrawn(self._lately_seen(fused), frame, NOT_SEEN)
        self._fused.paste(seen, where=seen.cells != NOT_SEEN)
        self.keep_for_saving()
        beneath = [self._beneath] if self._beneath else []
        return stitched(*beneath, self._fused.grid(), stamp=fused.stamp)

    def keep_for_saving(self) -> None:
        """Copy what the laser has seen since the last call, but for people. Not while lost."""
        laser = self._mapper.grid(0.0, Layer.LASER)
        if bodies := self._mapper.bodies():
            points = obstacles(laser)
            near = np.linalg.norm(points[:, None] - np.array(bodies), axis=2).min(axis=1) < BODY_M
            laser.cells[cells_at(laser, points[near])] = UNKNOWN
        if (frame := self._estimate.frame) is None:
            self._laser.paste(laser)
            return
        seen = self._redrawn(self._lately_seen(laser), frame, NOT_SEEN)
        if self._jumps != self._estimate.jumps:  # so what came before was put in the wrong place
            self._laser, self._jumps = MapStitcher(), self._estimate.jumps
        self._laser.paste(seen, where=seen.cells >= FREE)
        self._scans.clear()

    def for_saving(self) -> Grid:
        """What the laser has mapped, over the saved map."""
        if self._estimate.sure and self._jumps == self._estimate.jumps:
            self.keep_for_saving()
        return stitched(*([self._saved] if self._saved else []), self._laser.grid())

    def _lately_seen(self, grid: Grid) -> Grid:
        if not self._jumps:  # all that was mapped before the first fix belongs to it
            return grid
        blocks = np.zeros(np.array(grid.cells.shape) // BLOCK + 1, np.bool_)
        corner = np.array(grid.origin[:2])
        for scan in self._scans:
            x, y = scan.fan[:2] - corner
            _mark_beams(blocks, x, y, scan.ends - corner)
        x, y = (self._mapper.pose[:2] - corner) / (BLOCK * CELL_M) - 0.5
        rows, columns = np.ogrid[: blocks.shape[0], : blocks.shape[1]]
        blocks |= (rows - y) ** 2 + (columns - x) ** 2 < (self._sight_m / (BLOCK * CELL_M)) ** 2
        height, width = grid.cells.shape
        seen = blocks.repeat(BLOCK, axis=0).repeat(BLOCK, axis=1)[:height, :width]
        masked = replace(grid, cells=np.where(seen, grid.cells, np.int8(NOT_SEEN)))
        return cropped(masked, seen) if seen.any() else masked

    def _redrawn(self, grid: Grid, frame: Pose, outside: int) -> Grid:
        """Obstacles are drawn from where their returns lie. Drawn from their cells they would be
        rounded twice, which narrows doors."""
        moved = resampled(replace(grid, origin=frame.compose(grid.origin)), self._lattice, outside)
        moved.cells[moved.cells == OCCUPIED] = UNKNOWN
        points = frame.transform(self._mapper.obstacles_in(obstacles(grid)))
        moved.cells[cells_at(moved, points)] = OCCUPIED
        return moved


@njit(cache=True)
def _mark_beams(blocks: NDArray[np.bool_], x: float, y: float, ends: Floats) -> None:
    """Mark the blocks along each beam from (x, y), to just beyond its end."""
    side_m = BLOCK * CELL_M
    for end in ends:
        length = math.hypot(end[0] - x, end[1] - y) + 1e-9
        dx, dy = (end[0] - x) / length, (end[1] - y) / length
        along = min(length, REACH_M) + side_m / 2
        while along > 0:
            row, column = (y + along * dy) / side_m, (x + along * dx) / side_m
            if 0 <= row < blocks.shape[0] and 0 <= column < blocks.shape[1]:
                blocks[int(row), int(column)] = True
            along -= side_m / 2
