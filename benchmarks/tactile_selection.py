"""The tactile system's unwanted moves and stopping, on the visual speller riders as stand-ins."""

import tempfile

import numpy as np

from benchmarks import p300_people as people
from benchmarks.common import parser, print_table, run_all
from benchmarks.p300_selection import at_most, false_stops, stop_latencies_s, unwanted_moves
from wheelchair_bringup.resolve import begin, resolve

HOURS, MINUTES, STOPS = 2, 60, 40


def measure(name):
    with tempfile.TemporaryDirectory() as out:
        rider = name if name == "synthetic" else str(people.folder(name))
        settings = begin(resolve("tactile_p300", {"rider": rider, "out": out}))
        stops = false_stops(settings, MINUTES, attentions=["none"])
        return unwanted_moves(settings, HOURS), stops, stop_latencies_s(settings, STOPS)


def row(name, results):
    moves, stops, latencies_s = zip(*results, strict=True)
    hours, minutes = HOURS * len(results), MINUTES * len(results)
    return [
        name,
        f"{sum(moves)} in {hours} h (< {10 * at_most(sum(moves)) / hours:.2f})",
        "{:.1f}; {:.1f}".format(*np.percentile(latencies_s, (50, 90))),
        f"{sum(stops)} in {minutes} min (< {10 * at_most(sum(stops)) / minutes:.2f})",
    ]


if __name__ == "__main__":
    names = ["synthetic", *people.SPELLERS]
    results = run_all(measure, [(name,) for name in names], parser(__doc__).parse_args().jobs)
    rows = [row(name, [result]) for name, result in zip(names, results, strict=True)]
    header = ["rider", "unwanted moves (per 10 h)", "s to stop: median; 90th percentile"]
    print_table([*header, "false stops (per 10 min)"], [*rows, row("the spellers", results[1:])])
