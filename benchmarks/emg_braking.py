"""From the start of a simulated clench to the chair's slowing, in lock-step rides."""

import tempfile

import numpy as np

from benchmarks.common import parser, print_table, run_all
from wheelchair_bringup.resolve import resolve
from wheelchair_bringup.ride import ride
from wheelchair_common.settings.files import override
from wheelchair_common.topics.selection import STOP_REQUEST
from wheelchair_common.topics.truth import TRUTH
from wheelchair_sim.riders.jaw import CLENCH

SYSTEMS = ("p300_goal", "tactile_p300", "motor_imagery", "sssep")
MOVING, SLOWER = 0.2, 0.03
"""In m/s. The chair has slowed once it is `SLOWER` below its top speed since the request."""
APART_S, RIDE_S = 10.0, 240


class Clencher:
    def __init__(self):
        self.delays_s = []
        self._onset, self._top, self._waiting = -np.inf, None, False

    def connect(self, bus, settings):
        self._bus, self._clench = bus, bus.publisher(CLENCH)
        bus.subscribe(STOP_REQUEST, self._on_request)
        bus.subscribe(TRUTH, self._on_truth)

    def _on_request(self, _):
        if self._top is None:
            self._top = 0.0

    def _on_truth(self, truth):
        now, speed = self._bus.eeg_now(), truth.velocity.v
        if speed > MOVING and now > self._onset + APART_S:
            self._onset, self._top, self._waiting = now, None, True
            self.delays_s.append(np.inf)
            self._clench(now)
        elif self._waiting and self._top is not None:
            self._top = max(self._top, speed)
            if speed < self._top - SLOWER:
                self.delays_s[-1], self._waiting = now - self._onset, False


def delays_s(system, seed):
    clencher = Clencher()
    with tempfile.TemporaryDirectory() as out:
        settings = resolve(system, {"duration": str(RIDE_S), "seed": str(seed), "out": out})
        ride(override(settings, {"rider": {"clenches": True}}), clencher.connect)
    return clencher.delays_s


def main():
    jobs = parser(__doc__).parse_args().jobs
    rows = []
    for system in SYSTEMS:
        found = np.concatenate(run_all(delays_s, [(system, seed) for seed in range(3)], jobs))
        rows.append([system, len(found), f"{np.median(found):.2f}", f"{found.max():.2f}"])
    print_table(["system", "clenches", "median s", "longest s"], rows)


if __name__ == "__main__":
    main()
