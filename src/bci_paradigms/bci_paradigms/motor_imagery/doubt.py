"""When imagery may be hidden, although the EEG still counts."""

from wheelchair_common.topics.adaptation import Adaptation
from wheelchair_common.topics.eeg import Fault, SignalQuality

MAX_NOISE = 1.5
"""In amplitude, against calibration. It more than halves the share of power that imagery takes."""


class Doubt:
    """Imagery is a fall in power. Noise or a lost electrode makes it look like a confident rest, so
    the evidence itself cannot show that a Stop would go unheard."""

    def __init__(self) -> None:
        self._used: set[str] = set()
        self._faulty: set[str] = set()
        self._noisy = False

    @property
    def cause(self) -> str:
        """Empty if there is none."""
        if self._used & self._faulty:
            return "an electrode is faulty"
        return "the EEG is noisy" if self._noisy else ""

    def on_adaptation(self, state: Adaptation) -> None:
        self._used, self._noisy = set(state.channels), state.noise > MAX_NOISE

    def on_quality(self, quality: SignalQuality) -> None:
        self._faulty = {each.name for each in quality.electrodes if each.fault >= Fault.NOISY}
