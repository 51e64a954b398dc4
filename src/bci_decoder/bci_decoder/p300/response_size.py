"""Learns the size of today's response from the flashes of confirmed selections."""

from collections import deque
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, softmax

from bci_decoder.p300.adaptive_filter import MAX_AUC
from wheelchair_common.topics.selection import Action, Selection

_MEMORY = 20.0
"""In attended flashes. The calibration's size counts for as many at first."""
_TRUSTED_AUC = 0.97
"""A better calibration is not believed until selections bear it out. Expecting too much would make
attended flashes look ignored, while expecting this little of a better rider costs little."""
_LIMITS = (0.3, 2.0)
_FLASHES_KEPT = 400


class _Flash(NamedTuple):
    selection: int
    options: Collection[int]
    size: float
    log_ratio: float


class ResponseSize:
    """The size changes how much a flash is expected to tell, and never the rate of false alarms."""

    def __init__(self, auc: float) -> None:
        """`auc` is the calibration's."""
        self.size = float(ndtri(_TRUSTED_AUC) / ndtri(np.clip(auc, _TRUSTED_AUC, MAX_AUC)))
        """As a multiple of the calibration's."""
        self._flashes: deque[_Flash] = deque(maxlen=_FLASHES_KEPT)
        self._unconfirmed: Selection | None = None

    def on_flash(
        self, selection: int, options: Collection[int], size: float, log_ratio: float
    ) -> None:
        """`size` is what this one flash's response measures."""
        self._flashes.append(_Flash(selection, options, size, log_ratio))

    def on_selection(self, made: Selection) -> None:
        """A selection is confirmed once it has sent a move, which takes evidence that rest brings
        once in hours. A false Stop is too common to learn from."""
        earlier, self._unconfirmed = self._unconfirmed, made
        if made.mission and made.action is not Action.STOP:
            if earlier and earlier.selection == made.decided_in:
                self._learn(earlier)
            self._learn(made)

    def _learn(self, made: Selection) -> None:
        own = [
            f for f in self._flashes if f.selection == made.selection and made.option in f.options
        ]
        if not own:
            return
        # The rider turned to the option at some flash, and attended to it from then on.
        since = np.cumsum([flash.log_ratio for flash in reversed(own)])[::-1]
        attended = np.cumsum(softmax(since))
        sizes = np.array([flash.size for flash in own])
        size = (_MEMORY * self.size + attended @ sizes) / (_MEMORY + attended.sum())
        self.size = float(np.clip(size, *_LIMITS))
