"""Wrong missions, unwanted moves and stopping, on recorded riders, with a stand-in chair."""

import tempfile
from pathlib import Path

import numpy as np
from scipy import stats

from bci_decoder.model import save_model
from bci_systems.preparing.p300_goal import prepare
from benchmarks import p300_people as people
from benchmarks.common import parser, print_table, run_all
from tests.support.bci_rig import BciRig, errand_runner, option_for
from wheelchair_common.errors import InputError
from wheelchair_common.settings.files import override
from wheelchair_common.settings.presets import preset_settings
from wheelchair_common.topics.navigation import Move
from wheelchair_common.topics.selection import NO_OPTION, Action

LONG_RUN = {"rider": {"chunk_s": 0.2}}
"""Longer chunks hold the same samples, and cost less where latency is not what is measured."""


def missions(settings, count):
    """Wrong missions, all missions, and the seconds that each took. Half follow a standstill."""
    wrong = total = seconds = 0
    for seed, move_s in enumerate((0.0, 20.0)):
        rig = BciRig(override(settings, {"run": {"seed": seed}}), errand_runner(seed), move_s)
        made = []
        while len(made) < count / 2:
            rig.bus.run(30.0)
            made = [j for j in rig.verdicts.selections if j.selection.action is Action.VALIDATE]
        correct = {j.selection.selection: j.correct for j in rig.verdicts.selections}
        wrong += sum(not correct[judged.selection.decided_in] for judged in made)
        total += len(made)
        seconds = seconds or rig.bus.now() / len(made)
    return wrong, total, seconds


def unwanted_moves(settings, hours):
    """A false Pause would shield the chair, so it is undone by starting afresh."""
    moves, left_s = 0, 3600 * hours
    while left_s > 0:
        changes = {"run": {"attention": "none", "seed": round(left_s)}, **LONG_RUN}
        rig = BciRig(override(settings, changes))
        while rig.bus.now() < left_s and Action.PAUSE not in rig.selected:
            rig.bus.run(10.0)
        moves += sum(command.move is not Move.STOP for _, command in rig.commands)
        left_s -= rig.bus.now()
    return moves


def false_stops(settings, minutes, attentions=("none", "route")):
    """The time is shared between attending to nothing and choosing goals."""
    stops = 0
    for attention in attentions:
        changes = {"run": {"attention": attention}, **LONG_RUN}
        rig = BciRig(override(settings, changes), errand_runner(0), move_s=np.inf)
        while rig.bus.now() < 60 * minutes / len(attentions):
            if not rig.moving:
                rig.set_off()
            rig.bus.run(1.0)
        stops += sum(command.move is Move.STOP for _, command in rig.commands)
    return stops


def stop_latencies_s(settings, count):
    """From the moment that the rider's attention is on Stop, to the command that brakes."""
    rng = np.random.default_rng(0)
    due, attending = np.inf, []

    def decide(menu):
        if not rig.moving or rig.bus.now() < due:
            return NO_OPTION
        attending.append(rig.bus.now())
        return option_for(menu, Action.STOP)

    rig, latencies_s = BciRig(settings, decide), []
    while len(latencies_s) < count:
        rig.bus.run(rng.uniform(1.0, 2.0))
        due = rig.bus.now() + rng.uniform(1.0, 6.0)
        attending.clear()
        rig.set_off()
        rig.run_until(lambda: not rig.moving, np.inf)
        if attending:
            latencies_s.append(rig.commands[-1][0] - attending[0])
    return np.sort(latencies_s)


def measure(name, scale):
    with tempfile.TemporaryDirectory() as out:
        save_model(people.model(name), model := Path(out) / "model.npz")
        run = {"rider": str(people.folder(name)), "out": out, "model": model}
        try:
            settings = prepare(override(preset_settings(), {"run": run}))
        except InputError as error:
            return str(error).partition(": ")[2]
        hours, minutes = 5 * scale, 120 * scale
        return (
            *missions(settings, 300 * scale),
            unwanted_moves(settings, hours),
            hours,
            false_stops(settings, minutes),
            minutes,
            stop_latencies_s(settings, 100 * scale),
        )


def row(name, result):
    if isinstance(result, str):
        return [name, f"refused: {result}", *[""] * 4]
    wrong, total, seconds, moves, hours, stops, minutes, latencies_s = result
    low, high = np.percentile(latencies_s, 50 + np.array([-98, 98]) / np.sqrt(len(latencies_s)))
    slow_s = np.percentile(latencies_s, 90)
    return [
        name,
        f"{wrong} of {total} (< {100 * at_most(wrong) / total:.2f}%)",
        f"{seconds:.1f}",
        f"{moves} in {hours:g} h (< {10 * at_most(moves) / hours:.2f})",
        f"{np.median(latencies_s):.2f} ({low:.2f}-{high:.2f}); {slow_s:.1f}",
        f"{stops} in {minutes:g} min (< {10 * at_most(stops) / minutes:.2f})",
    ]


def at_most(count):
    """The one-sided 95% bound on a Poisson mean."""
    return stats.chi2.ppf(0.95, 2 * count + 2) / 2


def main():
    arguments = parser(__doc__)
    arguments.add_argument("--scale", type=float, default=1.0, help="of every measure's length")
    arguments.add_argument("names", nargs="*", default=[*people.SPELLERS, *people.WEAK])
    given = arguments.parse_args()
    cases = [(name, given.scale) for name in given.names]
    results = dict(zip(given.names, run_all(measure, cases, given.jobs), strict=True))
    if spellers := [results[name] for name in people.SPELLERS if name in results]:
        wrong, total, seconds, *counts, latencies_s = zip(*spellers, strict=True)
        pooled = (sum(wrong), sum(total), np.mean(seconds), *map(sum, counts))
        results["the spellers"] = (*pooled, np.concatenate(latencies_s))
    header = ["person", "wrong missions", "s a mission", "unwanted moves (per 10 h)"]
    header += ["s to stop: median; 90th percentile", "false stops (per 10 min)"]
    print_table(header, [row(name, result) for name, result in results.items()])


if __name__ == "__main__":
    main()
