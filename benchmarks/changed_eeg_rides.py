"""Whole rides with a changed gain or latency, beside the same rider's clean ride.

The change comes 20 s into the ride, and the time that adapting takes is counted.
"""

import gc

import numpy as np

from bci_decoder.model import load_model
from benchmarks.changed_eeg_riders import disturbance, prepared
from benchmarks.common import parser, print_table, run_all
from benchmarks.p300_people import SPELLERS, mean_and_interval
from wheelchair_bringup.ride import ride
from wheelchair_common.settings.files import override

GAINS = ("gain 0.5", "gain 2", "one gain 2")
LATENCIES = ("80 ms early", "60 ms late")
CASES = {
    "p300_goal": (SPELLERS, GAINS + LATENCIES),
    "tactile_p300": (SPELLERS, GAINS + LATENCIES),
    "motor_imagery": (("S004", "synthetic"), GAINS),
    "sssep": (("s03", "s07", "synthetic"), GAINS),
}
LIMIT_S = 1200


def measure(system, name, seeds):
    """For no change and then for each: whether all arrived untouched, and the mean time."""
    with prepared(system, name) as settings:
        model = load_model(settings.run.model)

        def rides(changes):
            found = []
            for seed in range(seeds):
                run = {"seed": seed, "duration": LIMIT_S}
                found.append(
                    ride(override(settings, {"run": run, "rider": {"disturbances": changes}}))
                )
                gc.collect()
            return sum(s.arrived and not s.collisions for s in found), np.mean(
                [s.time_s for s in found]
            )

        return [rides([]), *(rides([disturbance(d, model, start_s=20)]) for d in CASES[system][1])]


def main():
    arguments = parser(__doc__)
    arguments.add_argument("--seeds", type=int, default=2)
    arguments.add_argument("--systems", nargs="+", default=list(CASES), choices=CASES)
    given = arguments.parse_args()
    for system in given.systems:
        names, changes = CASES[system]
        results = np.array(run_all(measure, [(system, n, given.seeds) for n in names], given.jobs))
        arrived, times_s = results[..., 0], results[..., 1]
        ratios = times_s[:, 1:] / times_s[:, :1]
        rows = [
            [n, f"{t[0]:.0f}", *(f"{r:.2f}" for r in row)]
            for n, t, row in zip(names, times_s, ratios, strict=True)
        ]
        rows.append(
            [
                "**all**",
                mean_and_interval(times_s[:, 0]),
                *(mean_and_interval(r, 2) for r in ratios.T),
            ]
        )
        rows.append(["arrived", *(f"{n:g} of {len(names) * given.seeds}" for n in arrived.sum(0))])
        print_table([system, "clean, s", *changes], rows)


if __name__ == "__main__":
    main()
