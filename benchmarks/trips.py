"""The chair alone, on trips between the places of the two homes with the furniture moved."""

import math
import sys
import tempfile

import numpy as np

from benchmarks.common import parser, print_table, run_all
from benchmarks.homes import HOMES, changed_home, write_home, zone_entry_m2
from tests.support.driving_rig import Rig
from wheelchair_common.topics.navigation import Move, Progress

LIMIT_S = 600
TRIPS_A_DAY = 5
"""Each day has its own furniture, and begins at a place, with the chair told that it is there."""


def plan(number):
    """That day's home, the place where it begins, and the places to visit."""
    name = list(HOMES)[number % len(HOMES)]
    first, *visits = np.random.default_rng(number).permutation(list(HOMES[name].places)).tolist()
    return name, first, visits[:TRIPS_A_DAY]


def day(number, with_map=True):
    """Yields the rig, the home's name, the place and the navigator's last state, for each trip."""
    name, first, visits = plan(number)
    house = HOMES[name]
    with tempfile.TemporaryDirectory() as folder:
        files = write_home(name, number, folder)
        run = {"seed": number, "places": files.places, "map": files.map if with_map else None}
        rig = Rig(changed_home(name, number), house.pose(first), run=run)
    rig.find_itself(told=True)
    for place in visits:
        del rig.truths[:-1]
        yield rig, name, place, rig.do(Move.PLACE, LIMIT_S, place=place)


def score(number, with_map):
    results = []
    for rig, name, place, state in day(number, with_map):
        x, y, yaw = HOMES[name].pose(place).relative(rig.pose)
        result = {
            "arrived": state.progress is Progress.ARRIVED,
            "error_cm": round(100 * math.hypot(x, y), 1),
            "error_deg": round(abs(math.degrees(yaw)), 1),
            "touched": rig.collisions > rig.truths[0].collisions,
            "entered": zone_entry_m2(name, rig.settings.chair, rig.path) > 0,
            "time_s": round(rig.truths[-1].stamp - rig.truths[0].stamp),
            "path_m": round(float(np.hypot(*np.diff(rig.path[:, :2], axis=0).T).sum()), 1),
        }
        print(number, place, *result.values(), state.reason, file=sys.stderr, flush=True)
        results.append(result)
    return results


def summary(name, results):
    column = {key: np.array([result[key] for result in results]) for key in results[0]}
    arrived = column["arrived"]
    parked = arrived & (column["error_cm"] <= 10) & (column["error_deg"] <= 5)
    errors = (np.percentile(column[key], (50, 100)) for key in ("error_cm", "error_deg"))
    return (
        name,
        f"{parked.sum()} of {len(results)}",
        *("{:.1f}, {:.1f}".format(*each) for each in errors),
        column["touched"].sum(),
        column["entered"].sum(),
        f"{np.median(column['time_s']):.0f}",
        f"{column['path_m'].sum() / column['time_s'].sum():.2f}",
    )


def main():
    arguments = parser(__doc__)
    arguments.add_argument("--days", type=int, default=20, help=f"of {TRIPS_A_DAY} trips each")
    arguments.add_argument("--first", type=int, default=0, help="the first day's number")
    arguments.add_argument("--no-map", action="store_true", help="the chair explores")
    given = arguments.parse_args()
    numbers = range(given.first, given.first + given.days)
    days = run_all(score, [(number, not given.no_map) for number in numbers], given.jobs)
    by_home = {}
    for number, results in zip(numbers, days, strict=True):
        by_home.setdefault(list(HOMES)[number % len(HOMES)], []).extend(results)
    errors = "median and worst cm", "median and worst degrees"
    header = "home", "parked", *errors, "touched", "in a zone", "median s", "mean m/s"
    print_table(header, [summary(name, results) for name, results in by_home.items()])


if __name__ == "__main__":
    main()
