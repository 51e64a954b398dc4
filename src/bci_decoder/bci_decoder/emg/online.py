"""The online EMG detector."""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bci_decoder.emg.level import BLOCKS, ClenchFilter, band_hz, blocks, clench_filter, sustained
from bci_decoder.model import Model
from bci_decoder.windows.stream import Window
from wheelchair_common.arrays import Floats
from wheelchair_common.errors import InputError
from wheelchair_common.topics.eeg import EegChunk, Fault

MIN_CONTRAST = 4.0
"""Electrodes that show a clench less than this many times above rest cannot serve alone."""


class Reading(NamedTuple):
    """The muscle level after one block of EEG."""

    end: float
    """On the stream's clock."""
    level: float
    """As a multiple of the threshold."""
    problem: str = ""
    """Why a clench would go unnoticed."""


class ClenchDetector:
    """Detects the rider's clench in a stream. Raises `InputError` if its model is damaged."""

    def __init__(self, model: Model) -> None:
        self._channels = model.header.channels
        self._blocks = blocks(self._channels, model.header.rate_hz)
        self._least_rate_hz = 2 * band_hz(model.header.rate_hz)[1]
        self._dead = np.zeros(len(self._channels), bool)
        try:
            self._covariances = model.arrays["rest"], model.arrays["clench"]
            self._whole = self._filter = clench_filter(*self._covariances, ~self._dead)
            # Kept as a share of the way from rest to clench, it carries over to fewer electrodes.
            self._share = math.log(model.header.figures["threshold"]) / math.log(self._whole.clench)
        except (KeyError, IndexError, ValueError, ZeroDivisionError) as error:
            raise InputError("the EMG model is incomplete or damaged; calibrate again") from error
        self._levels = deque([0.0] * BLOCKS, BLOCKS)
        self._gains = np.ones(len(self._channels))

    def undo_gains(self, channels: Sequence[str], gains: Floats) -> None:
        """Make up for electrodes that have faded since calibration. One that is not among
        `channels`, such as a cheek's, gets their median gain.

        A rise is left as it is: tense muscles can pass for one, and must not hide a clench.
        """
        known = dict(zip((name.lower() for name in channels), gains, strict=True))
        own = [known.get(name.lower(), np.median(gains)) for name in self._channels]
        self._gains = np.minimum(own, 1.0)

    def misfit(self, channels: Sequence[str], rate_hz: float) -> str:
        """Why a stream with these channels and rate cannot be used; empty if it can. Channels must
        match by name, since matching by position could watch the wrong electrode."""
        if not {name.lower() for name in channels} & {name.lower() for name in self._channels}:
            return f"the EMG stop cannot work without {', '.join(self._channels)}"
        if rate_hz < self._least_rate_hz:
            return f"the EMG stop was calibrated for {self._least_rate_hz:.0f} Hz or more"
        return ""

    def feed(self, chunk: EegChunk) -> list[Reading]:
        """A reading for each block that ends in this chunk. A level of 1 or more is a clench."""
        if misfit := self.misfit(chunk.channels, chunk.rate_hz):
            return [Reading(float(chunk.times[-1]), 0.0, misfit)]
        return [self._read(block) for block in self._blocks.feed(chunk)]

    def _read(self, block: Window) -> Reading:
        # A clench itself is marked as muscle or noise, so only a dead electrode counts as faulty.
        dead = block.faults >= Fault.RAILED
        if (dead != self._dead).any():
            self._dead = dead
            self._filter = self._without_dead()
        if self._dead.any() and self._filter.clench < MIN_CONTRAST:
            names = ", ".join(np.array(self._channels)[dead])
            return Reading(block.end, 0.0, f"the EMG stop cannot work without {names}")
        power = float(self._filter.power(block.microvolts[0] / self._gains))
        self._levels.append(power / self._filter.clench**self._share)
        return Reading(block.end, sustained(self._levels))

    def _without_dead(self) -> ClenchFilter:
        if self._dead.all():
            return ClenchFilter(self._whole.filters, 0.0)
        return clench_filter(*self._covariances, ~self._dead)
