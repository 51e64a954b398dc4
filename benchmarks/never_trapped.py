"""Random starts and goals in the two homes, with no map: each system's riders beside `goto`."""

import math
import sys
from functools import cache

import numpy as np

from bci_paradigms.failed_moves import barely_moved
from benchmarks.changed_eeg_riders import prepared
from benchmarks.common import DATA, parser, print_table, run_all
from benchmarks.home_riders import RIDERS, Ride
from benchmarks.navigation_cases import CHAIR, building
from benchmarks.p300_people import mean_and_interval
from wheelchair_bringup.resolve import resolve
from wheelchair_common.geometry import Pose
from wheelchair_common.topics.navigation import Progress
from wheelchair_common.topics.selection import Action, Phase

HOMES = ("ipa_apartment", "small_house")
LEAST_TRIP_M, START_CLEARANCE_M = 3.0, 0.05
PATIENCE_S, PATIENCE_FACTOR = 300, 10
"""A rider is given this long, and so many times what `goto` took."""
NO_MOVES = {Action.PAUSE, Action.MORE, Action.STOP, Action.REMOVE}


@cache
def case(number):
    """Anywhere that the chair fits, facing any way, to anywhere on the same floor."""
    random, name = np.random.default_rng([14, number]), HOMES[number % len(HOMES)]
    world, _, floor = building(name)
    cells = np.argwhere(floor)

    def place():
        x, y = (random.choice(cells)[::-1] + 0.5) * world.resolution
        return world.origin.compose(Pose(float(x), float(y), random.uniform(-math.pi, math.pi)))

    while world.clearance(CHAIR, start := place()) < START_CLEARANCE_M:
        pass
    while start.distance(goal := place()) < LEAST_TRIP_M:
        pass
    path = str(DATA / "maps" / name / "map.yaml")
    return {"world": path, "start": start, "route": [goal[:2]], "seed": number}


def chair_alone(number):
    """The seconds that `goto` takes; None if it does not arrive."""
    ride = Ride(resolve("goto", {"route": "1,0"}), **case(number), duration=600)
    return ride.time_s if ride.arrived else None


def longest_without_a_move_s(ride):
    """For how long the chair stood with the directions or goals open, and none of them on offer."""
    longest_s = since_s = 0.0
    ends_s = [time_s for time_s, _ in ride.menus[1:]] + [ride.truths[-1][0]]
    for (time_s, menu), end_s in zip(ride.menus, ends_s, strict=True):
        steering = menu.phase is Phase.WAITING_COMMAND and menu.selecting and not menu.question
        stuck = steering and {o.action for o in menu.options if o.offered} <= NO_MOVES
        since_s = since_s + end_s - time_s if stuck else 0.0
        longest_s = max(longest_s, since_s)
    return longest_s


def idle_moves(ride):
    """How many missions failed and left the chair where it was, and how many there were."""
    first, last = {}, {}
    for _, state in ride.states:
        first.setdefault(state.mission, state)
        last[state.mission] = state
    failed = (n for n, state in last.items() if state.progress is Progress.FAILED)
    return sum(barely_moved(first[n].pose, last[n].pose) for n in failed), len(last) - 1


def score(system, rider, alone_s):
    results = []
    with prepared(system, rider) as settings:
        for number, time_s in alone_s.items():
            ride = Ride(settings, **case(number), duration=PATIENCE_S + PATIENCE_FACTOR * time_s)
            stuck_s, ratio = longest_without_a_move_s(ride), ride.time_s / time_s
            results.append((ride.arrived, ride.touched, stuck_s, ratio, *idle_moves(ride)))
            print(system, rider, number, *np.round(results[-1], 1), file=sys.stderr, flush=True)
    return np.array(results, float).reshape(-1, 6)


def summary(system, by_rider):
    arrived, touched, stuck_s, _, idle, moves = np.vstack(by_rider).T
    ratios = [np.median(each[:, 3]) for each in by_rider if len(each)]
    return (
        system,
        f"{arrived.sum():.0f} of {len(arrived)}",
        f"{touched.sum():.0f}",
        f"{stuck_s.max():.1f}",
        f"{idle.sum():.0f} of {moves.sum():.0f}",
        mean_and_interval(ratios, 1),
    )


def main():
    arguments = parser(__doc__)
    arguments.add_argument("systems", nargs="*", default=list(RIDERS), help=", ".join(RIDERS))
    arguments.add_argument("--cases", type=int, default=200)
    arguments.add_argument("--first", type=int, default=0, help="the first case's number")
    given = arguments.parse_args()
    numbers = range(given.first, given.first + given.cases)
    times_s = run_all(chair_alone, [(number,) for number in numbers], given.jobs)
    possible = [(n, time_s) for n, time_s in zip(numbers, times_s, strict=True) if time_s]
    print(f"goto arrives in {len(possible)} of {len(numbers)}\n", flush=True)
    header = "system", "arrived", "touched", "longest with no move on offer, s"
    for system in given.systems:
        riders = RIDERS[system]
        shares = [(system, r, dict(possible[i :: len(riders)])) for i, r in enumerate(riders)]
        row = summary(system, run_all(score, shares, given.jobs))
        print_table((*header, "moves that did nothing", "median time / goto's"), [row])


if __name__ == "__main__":
    main()
