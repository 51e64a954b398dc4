"""Cutting the EEG after each flash out of a stream."""

import math
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeVar

import numpy as np

from bci_decoder.conditioning import Conditioner
from wheelchair_common.arrays import Floats
from wheelchair_common.mains import MAINS_HZ
from wheelchair_common.topics.eeg import EegChunk, Fault

_HISTORY_S = 5.0
"""How late an onset may be reported."""
_SETTLING_S = 0.3
_MAX_WAITING = 256

T_co = TypeVar("T_co", covariant=True)


@dataclass(frozen=True)
class EpochSpec:
    """How the EEG after a flash is band-passed and reduced to `bins` samples."""

    band_hz: tuple[float, float]
    filter_order: int
    bins: int
    bin_s: float
    """Each feature is the mean over one bin: a moving average, then decimation."""

    @property
    def epoch_s(self) -> float:
        """An epoch's length, from the flash's onset."""
        return self.bins * self.bin_s


Shape = EpochSpec
"""Its name in release 0.1, which code that builds a `Recipe` imports."""


@dataclass(frozen=True)
class Epoch:
    """The EEG after one flash, with the flash's id and its onset in seconds on the EEG's clock."""

    stimulus: int
    onset: float
    microvolts: Floats | None = None
    """Bins x channels, NaN for a faulty electrode. None if samples were lost."""
    blink: bool = False
    muscle: float = 0.0
    """The share of channels that show muscle activity."""

    @property
    def weight(self) -> float:
        """What its evidence counts for, with a classifier that does not measure the noise."""
        return 0.5 if self.blink or self.muscle else 1.0


class Epocher:
    """Cuts an epoch for each announced flash out of a stream of EEG.

    Onsets are found by their stamps and never by counting, so drift and gaps shift nothing.
    """

    def __init__(self, channels: Sequence[str], rate_hz: float, spec: EpochSpec) -> None:
        self._condition = Conditioner(channels, rate_hz, spec.band_hz, MAINS_HZ, spec.filter_order)
        edges = np.round(np.arange(spec.bins + 1) * spec.bin_s * rate_hz).astype(int)
        inside = (edges[:-1, None] <= np.arange(edges[-1])) & (
            np.arange(edges[-1]) < edges[1:, None]
        )
        self._binning = inside / inside.sum(axis=1, keepdims=True)
        self._length = int(edges[-1])
        self._period_s = 1 / rate_hz
        self._history = round(_HISTORY_S * rate_hz) + self._length
        self._times = np.zeros(0)
        self._samples = np.zeros((0, len(channels)))
        self._faults = np.zeros((0, len(channels)), np.int8)
        self._end = 0
        self._last_fault = -math.inf
        self._gaps: deque[float] = deque(maxlen=_MAX_WAITING)
        self._waiting: deque[tuple[int, float]] = deque(maxlen=_MAX_WAITING)

    def expect(self, stimulus: int, onset: float) -> None:
        """Announce a flash by its id and its onset, in seconds on the EEG's clock."""
        if math.isfinite(onset):
            self._waiting.append((stimulus, onset))

    def feed(self, chunk: EegChunk) -> list[Epoch]:
        """The epochs that this chunk completes."""
        chunk = self._condition(chunk)
        if chunk.after_gap:
            self._gaps.append(chunk.times[0] if len(chunk.times) else self._newest())
        self._store(chunk)
        if self._end < self._length:
            return []
        latest_onset = float(self._times[self._end - self._length]) + self._period_s / 2
        due = [flash for flash in self._waiting if flash[1] < latest_onset]
        for flash in due:
            self._waiting.remove(flash)
        return [self._cut(*flash) for flash in due]

    def _newest(self) -> float:
        return float(self._times[self._end - 1]) if self._end else -math.inf

    def _store(self, chunk: EegChunk) -> None:
        count = len(chunk.times)
        if not count:
            return
        if chunk.times[0] <= self._newest():
            self._end = 0  # The source restarted on another clock.
            self._gaps.clear()
        if self._end + count > len(self._times):
            kept = slice(max(0, self._end - self._history), self._end)
            room = self._history + count
            self._times = np.pad(self._times[kept], (0, room))
            self._samples = np.pad(self._samples[kept], ((0, room), (0, 0)))
            self._faults = np.pad(self._faults[kept], ((0, room), (0, 0)))
            self._end = kept.stop - kept.start
        rows = slice(self._end, self._end + count)
        self._times[rows], self._samples[rows] = chunk.times, chunk.microvolts
        self._faults[rows] = chunk.faults if len(chunk.faults) else 0
        if len(chunk.faults):
            self._last_fault = chunk.times[-1]
        self._end += count

    def _cut(self, stimulus: int, onset: float) -> Epoch:
        first = int(self._times[: self._end].searchsorted(onset - self._period_s / 2))
        rows = slice(first, first + self._length)
        last_time = self._times[rows.stop - 1]
        if self._times[first] - onset > 1.5 * self._period_s or any(
            onset - _SETTLING_S < gap <= last_time for gap in self._gaps
        ):
            return Epoch(stimulus, onset)
        microvolts = self._binning @ self._samples[rows]
        if self._last_fault < onset:
            return Epoch(stimulus, onset, microvolts)
        faults = self._faults[rows].max(axis=0)
        microvolts[:, faults >= Fault.NOISY] = np.nan
        blink, muscle = Fault.BLINK in faults, float(np.mean(faults == Fault.MUSCLE))
        return Epoch(stimulus, onset, microvolts, blink, muscle)


class FlashConsumer(Protocol[T_co]):
    def expect(self, stimulus: int, onset: float) -> None:
        """Anything that takes flashes and EEG as `Epocher` does, and gives one result a flash."""

    def feed(self, chunk: EegChunk) -> Sequence[T_co]: ...


def stream(
    consumer: FlashConsumer[T_co], onsets: Sequence[float], chunks: Iterable[EegChunk]
) -> Iterator[T_co]:
    """Play a recording as it happened. Each flash is known by its index in `onsets`."""
    coming = deque(enumerate(onsets))
    for chunk in chunks:
        while coming and coming[0][1] <= chunk.times[-1]:
            consumer.expect(*coming.popleft())
        yield from consumer.feed(chunk)
