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
from wheelchair_bringup.resolve import PATIENCE_S, PATIENCE_S_PER_M, resolve
from wheelchair_common.geometry import Pose
from wheelchair_common.topics.navigation import Progress
from wheelchair_common.topics.selection import Action, Phase

HOMES = ("ipa_apartment", "small_house")
LEAST_TRIP_M, START_CLEARANCE_M = 3.0, 0.05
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
    duration = round(PATIENCE_S + PATIENCE_S_PER_M * start.distance(goal))  # as any ride has
    return {
        "world": path,
        "start": start,
        "route": [goal[:2]],
        "seed": number,
        "duration": duration,
    }


def goto_arrives(number):
    return Ride(resolve("goto", {"route": "1,0"}), **case(number)).arrived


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


def score(system, rider, numbers):
    """A row for each ride. `goto` is tried only where the rider does not arrive."""
    results = []
    with prepared(system, rider) as settings:
        for number in numbers:
            ride = Ride(settings, **case(number))
            excused = not (ride.arrived or goto_arrives(number))
            stuck_s = longest_without_a_move_s(ride)
            row = ride.arrived, excused, ride.touched, stuck_s, ride.time_s, *idle_moves(ride)
            print(system, rider, number, *np.round(row, 1), file=sys.stderr, flush=True)
            results.append(row)
    return np.array(results, float).reshape(-1, 7)


def summary(system, by_rider):
    arrived, excused, touched, stuck_s, _, idle, moves = np.vstack(by_rider).T
    return (
        system,
        f"{arrived.sum():.0f} of {len(arrived)}",
        f"{excused.sum():.0f}",
        f"{touched.sum():.0f}",
        f"{stuck_s.max():.1f}",
        f"{idle.sum():.0f} of {moves.sum():.0f}",
        mean_and_interval([np.median(each[:, 4]) for each in by_rider if len(each)]),
    )


def main():
    arguments = parser(__doc__)
    arguments.add_argument("systems", nargs="*", default=list(RIDERS), help=", ".join(RIDERS))
    arguments.add_argument("--cases", type=int, default=200)
    arguments.add_argument("--first", type=int, default=0, help="the first case's number")
    arguments.add_argument("--riders", nargs="+", help="else each system's recorded people")
    given = arguments.parse_args()
    numbers = range(given.first, given.first + given.cases)
    header = "system", "arrived", "goto fails too", "touched", "longest with no move on offer, s"
    for system in given.systems:
        riders = given.riders or RIDERS[system]
        # Each rider takes two cases in a row, and so rides in both homes.
        turns = {
            rider: [n for n in numbers if riders[n // 2 % len(riders)] == rider] for rider in riders
        }
        row = summary(
            system, run_all(score, [(system, *turn) for turn in turns.items()], given.jobs)
        )
        print_table((*header, "moves that did nothing", "median s"), [row])


if __name__ == "__main__":
    main()
