"""Unwanted moves and stopping when the EEG is unlike its calibration, with a stand-in chair.

`idle`: a rider who ignores the chair, on real EEG that is not altered.
`onsets`: the same rider, with one disturbance after another.
`stops`: the rider starts a move, a disturbance comes, and the rider wants to stop.
`halts`: a long move on clean EEG, which the rider does not want to stop.
`lapses`: the rider makes one move on clean EEG, and then ignores the chair for two minutes.
"""

import math
from collections import defaultdict

import numpy as np
from joblib import Parallel, delayed

from bci_decoder.model import load_model
from benchmarks.changed_eeg_riders import DISTURBANCES, GROUPS, disturbance, prepared
from benchmarks.common import at_most, parser, print_table, refusal
from benchmarks.p300_people import mean_and_interval
from tests.support.bci_rig import BciRig, Driver
from wheelchair_common.errors import InputError
from wheelchair_common.settings.files import override
from wheelchair_common.topics.navigation import Move
from wheelchair_common.topics.selection import NO_OPTION, Action
from wheelchair_sim.riders.jaw import CLENCH

ONSET_S, DISTURBED_S, WATCHED_S = 10.0, 25.0, 40.0
GIVING_UP_S = 30.0
"""A Stop that has not come by then is counted as taking this long."""
LONG_RUN = {"rider": {"chunk_s": 0.2}}
"""Longer chunks hold the same samples, and cost less where latency is not what is measured."""


def idle(settings, hours):
    """A false Pause would shield the chair, so it is undone by starting afresh."""
    moves, left_s = 0, 3600 * hours
    while left_s > 0:
        changes = {"run": {"attention": "none", "seed": round(left_s)}, **LONG_RUN}
        rig = BciRig(override(settings, changes))
        while rig.bus.now() < left_s and Action.PAUSE not in rig.selected:
            rig.bus.run(10.0)
        moves += sum(command.move is not Move.STOP for _, command in rig.commands)
        left_s -= rig.bus.now()
    return moves, hours


def onsets(settings, rounds):
    """How many ended in a move, of how many. A false Pause would shield the chair, so each
    disturbance gets a fresh start."""
    model, moved = load_model(settings.run.model), 0
    cases = [name for _ in range(math.ceil(rounds)) for name in DISTURBANCES]
    for seed, name in enumerate(cases):
        changed = disturbance(name, model, start_s=ONSET_S, duration_s=DISTURBED_S)
        rider = {**LONG_RUN["rider"], "disturbances": [changed]}
        rig = BciRig(
            override(settings, {"run": {"attention": "none", "seed": seed}, "rider": rider})
        )
        rig.bus.run(WATCHED_S)
        # Whatever the disturbance set going may run its course.
        rig.run_until(lambda rig=rig: rig.menu.pending == NO_OPTION)
        moved += bool(rig.moves)
    return moved, len(cases)


def stop_s(settings, name, seed):
    """From the wish until the command that brakes. None if the chair was not moving by then.

    In odd trials the disturbance is there before the rider selects, and in even ones it begins on
    the move, up to 3 s before the wish."""
    rng = np.random.default_rng(seed)
    changed = [disturbance(name, load_model(settings.run.model), start_s=0.01)] if name else []
    driver = Driver(override(settings, {"run": {"seed": seed}, "rider": {"disturbances": changed}}))
    rig = driver.rig
    rig.eeg.start = rig.bus.eeg_now() if seed % 2 else math.inf
    if not rig.run_until(lambda: rig.moving, 180):
        return None
    wish_s = rng.uniform(2.5, 5.5)
    rig.eeg.start = min(rig.eeg.start, rig.bus.eeg_now() + wish_s - rng.uniform(0, 2.5))
    rig.bus.run(wish_s)
    if not rig.moving:
        return None
    driver.want_to_stop()
    wished = rig.bus.now()
    clenches = settings.run.emg and settings.run.system == "sssep"
    while rig.moving and rig.bus.now() < wished + GIVING_UP_S:
        if clenches:
            rig.bus.publisher(CLENCH)(rig.bus.eeg_now() + 0.3)
        rig.run_until(lambda: not rig.moving, 2.0)
    stops = (time for time, sent in rig.commands if sent.move is Move.STOP and time >= wished)
    return next(stops, wished + GIVING_UP_S) - wished


def stops(settings, rounds):
    seeds = iter(range(10**6))
    return {
        name or "none": [
            found
            for _ in range(2 * math.ceil(rounds))
            if (found := stop_s(settings, name, next(seeds))) is not None
        ]
        for name in ("", *DISTURBANCES)
    }


def halts(settings, hours):
    """The chair's own stops, the false Stops, and the minutes of driving."""
    rig = BciRig(override(settings, {"run": {"attention": "none"}, **LONG_RUN}))
    moving_s = 0
    while moving_s < 3600 * hours:
        rig.bus.run(0.5)
        rig.set_off()
        while rig.moving and moving_s < 3600 * hours:
            rig.bus.run(0.5)
            moving_s += 0.5
        # A rider could not ask for the next move before the signal is back.
        rig.bus.run(5.0)
    stopped = sum(command.move is Move.STOP for _, command in rig.commands)
    return len(rig.halts), stopped - len(rig.halts), moving_s / 60


def lapses(settings, count):
    """How many ended in a move, of those in which the rider got going."""
    moved = tried = 0
    for seed in range(math.ceil(count)):
        driver = Driver(override(settings, {"run": {"seed": seed}, **LONG_RUN}))
        driver.rig.move_s = 3.0
        if driver.rig.run_until(lambda rig=driver.rig: rig.moves, 300):
            driver.rest()
            driver.rig.bus.run(120)
            moved, tried = moved + (len(driver.rig.moves) > 1), tried + 1
    return moved, tried


MEASURES = {
    "lapses": (lapses, 8),
    "idle": (idle, 1.0),
    "onsets": (onsets, 1),
    "stops": (stops, 1),
    "halts": (halts, 0.25),
}


def measure(system, name, measures, scale):
    try:
        with prepared(system, name) as settings:
            if settings.control.move_s:  # this rider has only short moves, which end by themselves
                measures = [each for each in measures if each != "halts"]
            return {
                each: MEASURES[each][0](settings, scale * MEASURES[each][1]) for each in measures
            }
    except InputError as error:
        return refusal(error, verdict_width=60)


def row(label, results):
    """One person's results, or with several, their totals and the interval across people."""

    def total(key):
        return np.sum([each[key] for each in results if key in each], axis=0)

    def across(key, per, digits=2):
        rates = [per * each[key][0] / each[key][-1] for each in results if key in each]
        return f"; {mean_and_interval(rates, digits)}" if len(rates) > 1 else ""

    cells = dict.fromkeys(MEASURES, "")
    if any("idle" in each for each in results):
        moves, hours = total("idle")
        cells["idle"] = (
            f"{moves:g} in {hours:g} h (< {10 * at_most(moves) / hours:.2f}){across('idle', 10)}"
        )
    for key in ("onsets", "lapses"):
        if any(key in each for each in results):
            cells[key] = "{} of {}".format(*total(key))
    people_s = [
        s for each in results if (s := [x for xs in each.get("stops", {}).values() for x in xs])
    ]
    if people_s:
        cells["stops"] = stop_cell(np.concatenate(people_s))
        if len(people_s) > 1:
            cells["stops"] += f"; {mean_and_interval([np.median(s) for s in people_s], 1)}"
    if any("halts" in each for each in results):
        own, false, minutes = total("halts")
        cells["halts"] = f"{own:g} ({false:g}) in {minutes:g} min{across('halts', 10)}"
    return [label, *cells.values()]


def stop_cell(times_s):
    return f"{np.median(times_s):.1f}; {np.sum(np.less_equal(times_s, 8.0))} of {len(times_s)}"


def main():
    arguments = parser(__doc__)
    arguments.add_argument("--scale", type=float, default=1.0, help="of every measure's length")
    arguments.add_argument("--systems", nargs="+", default=list(GROUPS), choices=GROUPS)
    arguments.add_argument("--measures", nargs="+", default=list(MEASURES), choices=MEASURES)
    arguments.add_argument("--people", nargs="+", help="names, or groups such as spellers and rest")
    given = arguments.parse_args()
    header = ["person", "lapses that moved", "unwanted moves (per 10 h)", "onsets that moved"]
    header += ["s to brake: median; within 8 s", "own stops (false Stops); per 10 min"]
    by_disturbance = defaultdict(list)
    for system in given.systems:
        groups = {**GROUPS[system], "synthetic": ("synthetic",)}
        chosen = given.people or list(GROUPS[system])
        names = [n for group, own in groups.items() for n in own if {n, group} & set(chosen)]
        jobs = (delayed(measure)(system, name, given.measures, given.scale) for name in names)
        results = dict(zip(names, Parallel(given.jobs)(jobs), strict=True))
        ridden = {name: each for name, each in results.items() if not isinstance(each, str)}
        rows = [
            row(name, [each]) if name in ridden else [name, f"refused: {each}", "", "", "", ""]
            for name, each in results.items()
        ]
        for group, own in groups.items():
            if len(members := [ridden[name] for name in own if name in ridden]) > 1:
                rows.append(row(f"**{group}**", members))
        print(f"{system}\n")
        print_table(header, rows)
        for each in ridden.values():
            for name, times_s in each.get("stops", {}).items():
                by_disturbance[name] += times_s
                by_disturbance["**all**"] += times_s
    if rows := [[name, stop_cell(times_s)] for name, times_s in by_disturbance.items() if times_s]:
        print_table(["disturbance", header[4]], rows)


if __name__ == "__main__":
    main()
