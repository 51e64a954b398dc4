"""A rolling window: the square of an endless grid that travels with the chair.

The grid has a corner at the origin of `map`. Cell (row, column) is stored at (row % size, column %
size), so moving the window copies nothing: it wipes the strips that fall out of it.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

SLACK_M = 1.0
"""How far the chair may be from the middle before the window moves."""


class RollingWindow:
    """Keeps square arrays centred on the chair, by zeroing what it leaves behind."""

    def __init__(self, cell_m: float, *layers: NDArray[Any]) -> None:
        """The first layer has cells of `cell_m`, and the others may be finer. Zero is unknown."""
        self._layers = layers
        # The kernel lends zeroed memory only when it is first written, which on a busy machine
        # can take a second. That must happen now, and not when the window first moves.
        self.clear()
        self._cell_m = cell_m
        self._size = len(layers[0])
        self._middle: tuple[int, int] | None = None

    def clear(self) -> None:
        for layer in self._layers:
            layer.fill(0)

    def extent(self, layer: NDArray[np.uint8]) -> tuple[int, int, int, int]:
        """The bounds of a layer's nonzero cells: top, left, and one past the bottom and right."""
        spans = []
        for axis, middle in enumerate(self._middle or (0, 0)):
            first = middle - self._size // 2
            used = (np.flatnonzero(layer.max(axis=1 - axis)) - first) % self._size + first
            spans.append((int(used.min(initial=middle)), int(used.max(initial=middle)) + 1))
        (top, bottom), (left, right) = spans
        return top, left, bottom, right

    def follow(self, x: float, y: float) -> None:
        """Centre the window on (x, y) in `map`, if that is SLACK_M or more from its middle."""
        middle = math.floor(y / self._cell_m), math.floor(x / self._cell_m)
        if self._middle is not None:
            if math.dist(middle, self._middle) * self._cell_m < SLACK_M:
                return
            for axis, (old, new) in enumerate(zip(self._middle, middle, strict=True)):
                self._wipe(axis, min(old, new) + self._size // 2, abs(new - old))
        self._middle = middle

    def _wipe(self, axis: int, first: int, count: int) -> None:
        first %= self._size
        end = first + min(count, self._size)
        for layer in self._layers:
            lines, scale = layer.swapaxes(0, axis), len(layer) // self._size
            lines[first * scale : end * scale] = 0
            lines[: max(end - self._size, 0) * scale] = 0
