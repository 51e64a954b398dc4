"""EEG that answers stimuli: a background, and a response added at each onset."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from bci_paradigms.protocol import Period
from wheelchair_common.arrays import Floats
from wheelchair_common.recording import Flash, Recording
from wheelchair_common.settings import Settings
from wheelchair_sim.riders.background import scalp_pattern
from wheelchair_sim.riders.playback import Playback, Spliced
from wheelchair_sim.riders.real_background import background_for
from wheelchair_sim.riders.recorded import (
    REFRACTORY_GAIN,
    REFRACTORY_S,
    RESPONSE_S,
    RIDER_FILE,
    Recorded,
)
from wheelchair_sim.riders.settings import RiderSettings

CHANNELS = ("Fz", "Cz", "P3", "Pz", "P4", "PO7", "Oz", "PO8")
TACTILE_CHANNELS = (
    *("Fz", "FC1", "FC2", "C3", "Cz", "C4", "CP1", "CP2"),
    *("P7", "P3", "Pz", "P4", "P8", "O1", "Oz", "O2"),
)
TACTILE_SHARE = 0.4
"""Of the visual response. Tuned so that the `paper` preset gets the paper's 85% right."""
RATE_HZ = 256.0
_P300_MICROVOLTS = 14.0
"""Gives a single-flash AUC near 0.9, as real people have."""
_LATENCY_JITTER_S = 0.025


class P300Generator:
    def __init__(
        self,
        channels: Sequence[str],
        rate_hz: float,
        background: Spliced,
        responses: tuple[Floats, Floats],
        rng: np.random.Generator,
        jitter_s: float = 0.0,
    ) -> None:
        """`responses` are samples x channels: to an ignored stimulus, and to a target."""
        self.channels, self.rate_hz = tuple(channels), rate_hz
        self.latency_s: Callable[[float], float] = lambda _: 0.0
        """Given a stimulus's onset, how much later than usual the rider perceives it."""
        self._background = background
        self._responses = responses
        self._rng, self._jitter_s = rng, jitter_s
        self._last_target = -math.inf
        self._coming: list[tuple[float, Floats]] = []
        self._tail = np.zeros((0, len(channels)))

    def stimulate(self, onset: float, target: bool) -> None:
        response = self._responses[target]
        if target:
            if onset - self._last_target < REFRACTORY_S:
                response = REFRACTORY_GAIN * response
            self._last_target = onset
            onset += self._rng.normal(0.0, self._jitter_s)
        self._coming.append((onset + self.latency_s(onset), response))

    def read(self, times: Floats) -> Floats:
        count = len(times)
        for onset, response in self._coming:
            first = round((onset - times[0]) * self.rate_hz)
            part, first = response[max(-first, 0) :], max(first, 0)
            if (short := first + len(part) - len(self._tail)) > 0:
                self._tail = np.vstack((self._tail, np.zeros((short + count, part.shape[1]))))
            self._tail[first : first + len(part)] += part
        self._coming.clear()
        samples = self._background.take(count)
        samples[: len(self._tail)] += self._tail[:count]
        self._tail = self._tail[count:]
        return samples


def synthetic_generator(
    strength: float,
    rng: np.random.Generator,
    channels: Sequence[str] = CHANNELS,
    latency_s: float = 0.35,
    sensory_site: str = "Oz",
    recording: Path | None = None,
) -> P300Generator:
    """Every stimulus evokes a sensory response. A target adds an N200 there, and a P300.

    A `recording` of real EEG is the background, and its electrodes replace `channels`."""
    channels, background = background_for(recording, channels, RATE_HZ, rng)
    times_s = np.arange(round(RESPONSE_S * RATE_HZ)) / RATE_HZ

    def wave(microvolts: float, peak_s: float, width_s: float, site: str, spread: float) -> Floats:
        course = microvolts * np.exp(-0.5 * ((times_s - peak_s) / width_s) ** 2)
        return np.outer(course, scalp_pattern(channels, site, spread))

    sensory = wave(1.5, 0.10, 0.02, sensory_site, 2.5) + wave(-1.5, 0.16, 0.025, sensory_site, 2.5)
    attended = wave(-0.6, latency_s - 0.13, 0.03, sensory_site, 2.5)
    attended += wave(1.0, latency_s, 0.06, "CPz", 2.5)
    responses = (sensory, sensory + strength * _P300_MICROVOLTS * attended)
    return P300Generator(channels, RATE_HZ, background, responses, rng, _LATENCY_JITTER_S)


def recorded_generator(person: Recorded, rng: np.random.Generator) -> P300Generator:
    background = Playback(person.residuals, person.rate_hz, rng)
    return P300Generator(person.channels, person.rate_hz, background, person.responses, rng)


def synthetic_visual(settings: Settings, rng: np.random.Generator) -> P300Generator:
    rider = settings.section(RiderSettings)
    return synthetic_generator(rider.strength, rng, recording=rider.background)


def synthetic_tactile(settings: Settings, rng: np.random.Generator) -> P300Generator:
    """A response to touch is smaller, later and more central than one to a flash."""
    rider = settings.section(RiderSettings)
    strength = TACTILE_SHARE * rider.strength
    return synthetic_generator(strength, rng, TACTILE_CHANNELS, 0.42, "Cz", rider.background)


def generator_for(
    settings: Settings,
    synthetic: Callable[[Settings, np.random.Generator], P300Generator] = synthetic_visual,
) -> P300Generator:
    """The EEG of a prepared run's rider, recorded or else `synthetic`."""
    run = settings.run
    rng = np.random.default_rng([run.seed, 301])
    if run.rider == "synthetic":
        return synthetic(settings, rng)
    return recorded_generator(Recorded.load(run.out / RIDER_FILE), rng)


def record(generator: P300Generator, flashes: Sequence[Flash]) -> Recording:
    """What an amplifier would record from a fresh generator during these flashes."""
    for flash in flashes:
        generator.stimulate(flash.onset_s, bool(flash.target))
    times = np.arange(round((flashes[-1].onset_s + 2.0) * generator.rate_hz)) / generator.rate_hz
    events = tuple(flash.event() for flash in flashes)
    microvolts = generator.read(times).astype(np.float32)
    return Recording(
        generator.channels, generator.rate_hz, microvolts, events, name="the simulated rider"
    )


def flashes_of(periods: Sequence[Period], interval_s: float) -> list[Flash]:
    """What a protocol would present, if every stimulus came on time."""
    starts_s = np.cumsum([0.0, *(period.duration_s for period in periods)]).tolist()
    return [
        Flash(start_s + place * interval_s, code, period.target in options)
        for start_s, period in zip(starts_s, periods, strict=False)
        for place, (code, options) in enumerate(period.groups)
    ]
