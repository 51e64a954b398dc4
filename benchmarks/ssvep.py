"""The example SSVEP chair on real EEG. Install it first: pip install ./examples/ssvep_chair

Each person calibrates on one run, and rides on trials of the other: along the course, and then
attending to nothing.
"""

import tempfile
from pathlib import Path

import bci_wheelchair
from benchmarks.common import DATA, parser, print_table, refusal, run_all

SEEDS, IDLE_S, LIMIT_S = 2, 600, 600


def score(person):
    with tempfile.TemporaryDirectory() as scratch:
        rider = Path(scratch, person)
        rider.mkdir()
        for role, run in (("calib", 1), ("test", 2)):
            (rider / f"{role}.edf").symlink_to(DATA / f"eeg/steady_state/{person}_run{run}.edf")

        def ride(name, **arguments):
            return bci_wheelchair.ride("ssvep", rider=rider, out=Path(scratch, name), **arguments)

        try:
            idle = ride("idle", attention="none", duration=IDLE_S)
        except bci_wheelchair.InputError as error:
            return person, f"refused: {refusal(error)}", "", "", "", ""
        model = idle.settings.run.model
        rides = [
            ride(str(seed), seed=seed, model=model, duration=LIMIT_S).summary
            for seed in range(SEEDS)
        ]
    return (
        person,
        f"{sum(each.arrived for each in rides)} of {SEEDS}",
        ", ".join(f"{each.time_s:.0f}" for each in rides),
        f"{sum(each.wrong_missions for each in rides)} of {sum(each.missions for each in rides)}",
        sum(each.collisions for each in rides),
        sum(row.action != "stop" for row in idle.selections),
    )


def main():
    people = sorted({path.name[:3] for path in (DATA / "eeg/steady_state").glob("*.edf")})
    rows = run_all(score, [(each,) for each in people], parser(__doc__).parse_args().jobs)
    unwanted = f"unwanted moves in {IDLE_S // 60} min"
    print_table(("person", "arrived", "seconds", "wrong commands", "collisions", unwanted), rows)


if __name__ == "__main__":
    main()
