"""Changes to a simulated rider's EEG during a run, as `rider.disturbances` asks for them."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from wheelchair_common.arrays import Floats
from wheelchair_common.bus import Bus
from wheelchair_common.errors import InputError
from wheelchair_common.settings import Settings
from wheelchair_common.text import suggestion
from wheelchair_common.topics.run import RUN_STATE, RunState, Stage
from wheelchair_common.topics.truth import TRUTH, Truth
from wheelchair_sim.riders.background import is_site, narrowband, scalp_pattern
from wheelchair_sim.riders.eeg_generator import EegGenerator
from wheelchair_sim.riders.playback import STRETCH_S, Playback, Spliced
from wheelchair_sim.riders.real_background import read_background
from wheelchair_sim.riders.settings import Disturbance, RiderSettings

ALPHA_HZ = (8.0, 10.5)
"""A drowsy person's alpha is slower than a wakeful one's."""
ARTEFACT_HZ = (1.0, 8.0)
POPS_PER_S = 0.5
POP_FADING_S = 0.15

Change = Callable[[Floats, Floats], Floats]
"""From the affected electrodes' EEG (samples, channels), and the share of its size that the
disturbance has at each sample (samples, 1), to the changed EEG."""


class DisturbedEeg:
    """A rider's EEG with every disturbance applied, in the order listed."""

    def __init__(
        self, generator: EegGenerator, disturbances: Sequence[Disturbance], rng: np.random.Generator
    ) -> None:
        """Raises `InputError` for an unknown electrode or an unreadable recording."""
        self.channels, self.rate_hz = generator.channels, generator.rate_hz
        self.start = 0.0
        """Of the run, on the EEG's clock."""
        self.speed = 0.0
        """The chair's, as a share of its top speed."""
        self._generator, self._rng = generator, rng
        self._changes = [
            (each, columns := self._columns(each), self._change(each, columns))
            for each in disturbances
            if each.kind != "latency"
        ]
        self._latencies = [each for each in disturbances if each.kind == "latency"]

    def latency_s(self, onset: float) -> float:
        """How much later than in calibration the rider perceives a stimulus."""
        times_s = np.array([max(onset - self.start, 0.0)])
        return sum((each.size or 0.0) * _shares(each, times_s).item() for each in self._latencies)

    def read(self, times: Floats) -> Floats:
        samples = self._generator.read(times)
        times_s = np.maximum(times - self.start, 0.0)
        for disturbance, columns, change in self._changes:
            if (shares := _shares(disturbance, times_s)).any():
                samples = samples.copy()
                samples[:, columns] = change(samples[:, columns], shares)
        return samples

    def _columns(self, disturbance: Disturbance) -> NDArray[np.intp]:
        known = [name.lower() for name in self.channels]
        for name in disturbance.channels:
            if name.lower() not in known:
                hint = suggestion(name, self.channels)
                raise InputError(f"rider.disturbances: the rider has no {name[:40]!r}; {hint}")
        wanted = [name.lower() for name in disturbance.channels] or known
        return np.flatnonzero(np.isin(known, wanted))

    def _change(self, disturbance: Disturbance, columns: NDArray[np.intp]) -> Change:
        size, count = disturbance.size or 0.0, len(columns)
        match disturbance.kind:
            case "gain":
                return lambda eeg, shares: eeg * size**shares
            case "dead" | "missing":
                value = 0.0 if disturbance.kind == "dead" else math.nan
                return lambda eeg, shares: np.where(shares > 0, value, eeg)
            case "cap":
                other = self._other_cap(disturbance, count)
                return lambda eeg, shares: (1 - shares) * eeg + shares * other(eeg)
            case "alpha":
                mixing = _alpha_mixing([self.channels[column] for column in columns], self._rng)
                source: Spliced = _BandNoise(ALPHA_HZ, mixing, self.rate_hz, self._rng)
            case "pops":
                source = _Pops(count, self.rate_hz, self._rng)
            case _:
                # Half of the power is common to the cap, and half is each lead's own.
                common = self._rng.uniform(0.5, 1.5, count)
                mixing = np.vstack((common, np.eye(count))) / np.sqrt(1 + common**2)
                source = _BandNoise(ARTEFACT_HZ, mixing, self.rate_hz, self._rng)
        follows = disturbance.kind == "motion"
        return lambda eeg, shares: (
            eeg + size * shares * (self.speed if follows else 1.0) * source.take(len(eeg))
        )

    def _other_cap(self, disturbance: Disturbance, count: int) -> Callable[[Floats], Floats]:
        if disturbance.recording is None:
            order, gains = self._rng.permutation(count), 2 ** self._rng.uniform(-0.5, 0.5, count)
            return lambda eeg: eeg[:, order] * gains
        names, pieces = read_background(disturbance.recording, self.rate_hz)
        # A cap with fewer electrodes fills the others from further stretches of its recording.
        caps = [Playback(pieces, self.rate_hz, self._rng) for _ in range(-(-count // len(names)))]
        return lambda eeg: np.hstack([cap.take(len(eeg)) for cap in caps])[:, :count]


def connect(bus: Bus, settings: Settings, generator: EegGenerator) -> DisturbedEeg:
    """The rider's EEG with the run's disturbances, which follow its start and the chair's speed."""
    rng, chair = np.random.default_rng([settings.run.seed, 461]), settings.chair
    eeg = DisturbedEeg(generator, settings.section(RiderSettings).disturbances, rng)
    eeg.start = bus.eeg_now()

    def on_run(state: RunState) -> None:
        eeg.start = math.inf if state.stage < Stage.RUNNING else min(eeg.start, bus.eeg_now())

    def on_truth(truth: Truth) -> None:
        v, w = truth.velocity
        eeg.speed = max(abs(v) / chair.max_speed_mps, abs(w) / chair.max_turn_radps)

    bus.subscribe(RUN_STATE, on_run)
    bus.subscribe(TRUTH, on_truth)
    return eeg


def _shares(disturbance: Disturbance, times_s: Floats) -> Floats:
    """(samples, 1): how much of its size the disturbance has at each time of the run."""
    since_s = times_s[:, None] - disturbance.start_s
    grown = np.minimum(since_s / disturbance.ramp_s, 1.0) if disturbance.ramp_s else 1.0
    return np.where((since_s >= 0) & (since_s < (disturbance.duration_s or math.inf)), grown, 0.0)


def _alpha_mixing(channels: Sequence[str], rng: np.random.Generator) -> Floats:
    """Sources x channels: two sources behind the head, which reach far forward. The strongest
    electrode has a variance of 1, and one of unknown place lies anywhere."""
    mixing = rng.uniform(0.3, 1.0, (2, len(channels)))
    if sites := [column for column, name in enumerate(channels) if is_site(name)]:
        names = [channels[column] for column in sites]
        mixing[:, sites] = [scalp_pattern(names, side, 3.5) for side in ("PO3", "PO4")]
    scaled: Floats = mixing / np.linalg.norm(mixing, axis=0).max()
    return scaled


class _BandNoise(Spliced):
    """Independent sources of variance 1 within a band, mixed by sources x channels."""

    def __init__(
        self, band_hz: tuple[float, float], mixing: Floats, rate_hz: float, rng: np.random.Generator
    ) -> None:
        super().__init__(rate_hz)
        self._mixing, self._rng, self._count = mixing, rng, round(STRETCH_S * rate_hz)
        hz = np.fft.rfftfreq(self._count, 1 / rate_hz)
        self._spectrum = ((band_hz[0] <= hz) & (hz <= band_hz[1])).astype(float)

    def _stretch(self) -> Floats:
        return narrowband(self._spectrum, self._count, len(self._mixing), self._rng) @ self._mixing


class _Pops(Spliced):
    """Steps of about 1 that fade, each on one electrode."""

    def __init__(self, channels: int, rate_hz: float, rng: np.random.Generator) -> None:
        super().__init__(rate_hz)
        self._channels, self._rng = channels, rng
        self._fading = np.exp(-np.arange(round(STRETCH_S * rate_hz)) / rate_hz / POP_FADING_S)

    def _stretch(self) -> Floats:
        count, rng = len(self._fading), self._rng
        samples = np.zeros((count, self._channels))
        for first in rng.integers(count, size=rng.poisson(POPS_PER_S * STRETCH_S)):
            height = rng.choice((-1, 1)) * rng.uniform(0.5, 1.5)
            samples[first:, rng.integers(self._channels)] += height * self._fading[: count - first]
        return samples
