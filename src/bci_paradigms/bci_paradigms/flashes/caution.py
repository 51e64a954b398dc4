"""How far to distrust the decoder today."""

STEP, MOST = 0.5, 2.0
"""In nats a flash."""


class Caution:
    """The bounds on false alarms hold while the EEG is as it was in calibration, and it drifts.

    A choice that is not confirmed was a false alarm, so each takes something off all later
    evidence. That fades at the pace which settles false alarms at one in `rarity_s` (Robbins and
    Monro, 1951), and sooner for a rider whose choices are confirmed.
    """

    def __init__(self, rarity_s: float) -> None:
        self.nats = 0.0
        self._fading_per_s = STEP / rarity_s

    def judge(self, confirmed: bool) -> None:
        self._add(-STEP / 3 if confirmed else STEP)

    def wait(self, seconds: float) -> None:
        self._add(-self._fading_per_s * seconds)

    def _add(self, nats: float) -> None:
        self.nats = min(max(self.nats + nats, 0.0), MOST)
