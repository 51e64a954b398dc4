"""Wrong missions and the time for each, on the speller riders, with a stand-in chair."""

from benchmarks import p300_people as people
from benchmarks.changed_eeg_riders import prepared
from benchmarks.common import at_most, parser, print_table, run_all
from tests.support.bci_rig import BciRig, errand_runner
from wheelchair_common.settings.files import override
from wheelchair_common.topics.selection import Action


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


def measure(name, count):
    with prepared("p300_goal", name) as settings:
        return missions(settings, count)


def row(name, wrong, total, seconds):
    return [name, f"{wrong} of {total} (< {100 * at_most(wrong) / total:.2f}%)", seconds]


def main():
    arguments = parser(__doc__)
    arguments.add_argument("--missions", type=int, default=150, help="for each person")
    given = arguments.parse_args()
    results = run_all(measure, [(name, given.missions) for name in people.SPELLERS], given.jobs)
    rows = [row(n, w, t, f"{s:.1f}") for n, (w, t, s) in zip(people.SPELLERS, results, strict=True)]
    wrong, total, seconds = zip(*results, strict=True)
    rows.append(row("**all**", sum(wrong), sum(total), people.mean_and_interval(seconds, 1)))
    print_table(["person", "wrong missions", "s a mission"], rows)


if __name__ == "__main__":
    main()
