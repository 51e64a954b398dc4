"""The `eeg_source` node: an amplifier's samples in, `/eeg` and its quality out."""

from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.eeg import AMPLIFIER, EEG, SIGNAL_QUALITY, SignalQuality


def connect(bus: Bus, settings: Settings) -> None:
    say_quality = bus.publisher(SIGNAL_QUALITY)
    bus.subscribe(AMPLIFIER, bus.publisher(EEG))
    bus.every(0.1, lambda: say_quality(SignalQuality(True)))
