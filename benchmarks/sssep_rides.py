"""The SSSEP system's synthetic rider on the paper's two courses, beside the paper's figures."""

import tempfile
from pathlib import Path

import numpy as np

from bci_decoder.kinds import Options, calibrate
from benchmarks.common import parser, print_table, run_all
from wheelchair_bringup.resolve import resolve
from wheelchair_bringup.ride import ride
from wheelchair_bringup.systems.shared import session
from wheelchair_bringup.systems.sssep import calibration
from wheelchair_common.settings.files import override
from wheelchair_common.topics.navigation import NAVIGATOR_STATE, Progress
from wheelchair_common.topics.selection import STOP_REQUEST

PAPER = {
    "sssep_obstacles": ["12 of 12", "102 ± 26", "", "", "4 ± 1", 0],
    "sssep_hall": ["12 of 12", "298 ± 46", "", "", "", 0],
}
IDLE_S = 1800


def count_emg_stops(stops):
    def connect(bus, settings):
        states = []
        bus.subscribe(NAVIGATOR_STATE, states.append)

        def on_request(_):
            if states and states[-1].progress is Progress.MOVING:
                stops.add(states[-1].mission)

        bus.subscribe(STOP_REQUEST, on_request)

    return connect


def rides(preset, seed, cases):
    """One calibration, and a ride for each of `cases`, which are launch arguments."""
    results, models = [], {}
    with tempfile.TemporaryDirectory() as folder:
        for number, case in enumerate(cases):
            out = Path(folder, str(number))
            given = {"preset": preset, "seed": str(seed), "out": str(out), **models, **case}
            stops = set()
            results.append((ride(resolve("sssep", given), count_emg_stops(stops)), len(stops)))
            models = models or {"model": str(out / "model.npz"), "emg": str(out / "emg.npz")}
    return results


def row(results):
    runs, stops = zip(*results, strict=True)
    times = [run.time_s for run in runs]
    wrong, commands = (
        sum(getattr(r, key) for r in runs) for key in ("wrong_selections", "selections")
    )
    return [
        f"{sum(run.arrived for run in runs)} of {len(runs)}",
        f"{np.mean(times):.0f} ± {np.std(times):.0f}",
        f"{commands / len(runs):.1f}",
        f"{wrong / len(runs):.1f} ({wrong / commands:.0%})",
        f"{np.mean(stops):.1f}",
        sum(run.collisions for run in runs),
    ]


def courses(seeds, jobs):
    cases = [{"world": world} for world in PAPER]
    found = {
        preset: run_all(rides, [(preset, seed, cases) for seed in range(seeds)], jobs)
        for preset in ("paper", "best")
    }
    rows = []
    for index, (world, figures) in enumerate(PAPER.items()):
        rows.append([f"`{world}`", "Kim et al.", *figures])
        rows += [["", f"`{name}`", *row([r[index] for r in each])] for name, each in found.items()]
    header = ["course", "", "arrived", "time, s", "commands", "wrong", "EMG stops", "collisions"]
    print_table(header, rows)


def accuracies(seed):
    settings = resolve("sssep", {"preset": "paper", "seed": str(seed)})
    found = {}
    for methods in (("spectral", "spatial", "combined", "adaptive"), ("imagery",)):
        recording = calibration(override(settings, {"sssep": {"method": methods[0]}}))
        for method in methods:
            model = calibrate("sssep", [session(recording)], Options("paper", method=method))
            found[method] = model.header.figures["accuracy"]
    return found


def decoders(seeds, jobs):
    found = run_all(accuracies, [(seed,) for seed in range(seeds)], jobs)
    means = [f"{np.mean([each[method] for each in found]):.1%}" for method in found[0]]
    print_table(["`--method`", *found[0]], [["three classes, 6-fold", *means]])


def idle(seeds, jobs):
    cases = [{"attention": "none", "duration": str(IDLE_S)}]
    found = run_all(rides, [("best", seed, cases) for seed in range(seeds)], jobs)
    commands = sum(results[0][0].selections for results in found)
    print_table(["hours of attending to nothing", "commands"], [[seeds * IDLE_S / 3600, commands]])


def main():
    parts = {"courses": courses, "decoders": decoders, "idle": idle}
    arguments = parser(__doc__)
    arguments.add_argument("--seeds", type=int, default=5)
    arguments.add_argument("--only", choices=parts)
    given = arguments.parse_args()
    for name in [given.only] if given.only else parts:
        parts[name](given.seeds, given.jobs)


if __name__ == "__main__":
    main()
