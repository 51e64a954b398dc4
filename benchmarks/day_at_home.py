"""Each system's riders go from place to place in the two homes, beside the chair alone.

Each day has its own furniture, and begins at a place. The chair is not told which.
"""

import math
import sys
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks import trips
from benchmarks.changed_eeg_riders import prepared
from benchmarks.common import parser, print_table, run_all
from benchmarks.home_riders import RIDERS, Ride
from benchmarks.homes import HOMES, write_home, zone_entry_m2
from benchmarks.p300_people import mean_and_interval
from wheelchair_common.topics.navigation import Progress
from wheelchair_common.topics.selection import Action

LIMIT_S = 2400
COLUMNS = "parked", "touched", "entered", "wrong", "time_s", "first"


def ride_day(settings, number):
    """A row of COLUMNS for each trip. Its time runs from the end of the one before."""
    name, first, visits = trips.plan(number)
    house = HOMES[name]
    with TemporaryDirectory() as folder:
        files = write_home(name, number, folder)
        home = {"world": str(files.world), "map": files.map, "places": files.places}
        run = {"start": house.pose(first), "route": (), "visit": visits, "seed": number}
        ride = Ride(settings, **home, **run, duration=LIMIT_S)
    rows, began_s = [], ride.started_s
    for place in visits:
        arrivals = (
            time_s
            for time_s, state in ride.states
            if time_s > began_s and (state.place, state.progress) == (place, Progress.ARRIVED)
        )
        end_s = next(arrivals, math.inf)
        truths = [truth for time_s, truth in ride.truths if began_s <= time_s <= end_s + 0.2]
        if not truths:  # the day ended at an earlier trip
            rows.append((False, False, False, 0, math.nan, False))
            continue
        x, y, yaw = house.pose(place).relative(truths[-1].pose)
        parked = end_s < math.inf and math.hypot(x, y) <= 0.1 and abs(yaw) <= math.radians(5)
        path = np.array([truth.pose for truth in truths])
        sent = (command.place for time_s, command in ride.commands if began_s < time_s <= end_s)
        rows.append(
            (
                parked,
                truths[-1].collisions > truths[0].collisions,
                zone_entry_m2(name, ride.settings.chair, path) > 0,
                sum(each not in ("", place) for each in sent),
                end_s - began_s if parked else math.nan,
                place == visits[0],
            )
        )
        began_s = end_s
    by_hand = sum(chosen.action is Action.DRIVE for _, chosen in ride.selections)
    times_s = np.round([row[4] for row in rows])
    print(settings.run.system, number, times_s, by_hand, ride.reason, file=sys.stderr, flush=True)
    return np.array(rows, float)


def chair_alone_s(number):
    results = trips.score(number, with_map=True)
    return np.array([each["time_s"] if each["arrived"] else math.nan for each in results])


def score(system, rider, alone_s):
    """The rows of this rider's days, each with its time less that of the chair alone."""
    with prepared(system, rider) as settings:
        days = [ride_day(settings, number) for number in alone_s]
    for rows, times_s in zip(days, alone_s.values(), strict=True):
        rows[:, COLUMNS.index("time_s")] -= times_s
    return np.vstack(days)


def summary(system, by_rider):
    parked, touched, entered, wrong, _, _ = np.vstack(by_rider).T
    extra_s = [np.nanmean(rows[:, 4]) for rows in by_rider]
    later_s = [np.nanmean(rows[rows[:, 5] == 0, 4]) for rows in by_rider]
    counts = (f"{each.sum():.0f}" for each in (touched, entered, wrong))
    return (
        system,
        f"{parked.sum():.0f} of {len(parked)}",
        *counts,
        mean_and_interval(extra_s),
        mean_and_interval(later_s),
        ", ".join(f"{each:.0f}" for each in extra_s),
    )


def main():
    arguments = parser(__doc__)
    arguments.add_argument("systems", nargs="*", default=list(RIDERS), help=", ".join(RIDERS))
    arguments.add_argument("--days", type=int, default=20, help=f"of {trips.TRIPS_A_DAY} trips")
    arguments.add_argument("--first", type=int, default=0, help="the first day's number")
    arguments.add_argument("--riders", nargs="+", help="else each system's recorded people")
    given = arguments.parse_args()
    numbers = range(given.first, given.first + given.days)
    alone_s = list(
        zip(numbers, run_all(chair_alone_s, [(n,) for n in numbers], given.jobs), strict=True)
    )
    header = "system", "parked", "touched", "in a zone", "wrong trips", "extra s a trip"
    for system in given.systems:
        riders = (given.riders or RIDERS[system])[: given.days]
        shares = [(system, r, dict(alone_s[i :: len(riders)])) for i, r in enumerate(riders)]
        row = summary(system, run_all(score, shares, given.jobs))
        print_table((*header, "without each day's first", "each rider"), [row])


if __name__ == "__main__":
    main()
