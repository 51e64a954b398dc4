"""A run's folder. An earlier run in it is moved aside, never overwritten."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from wheelchair_common.errors import InputError
from wheelchair_common.settings.run import Run

RUNS = Path("runs")
RUN_FILES = (
    "bag",
    "eeg.eeg",
    "eeg.vhdr",
    "eeg.vmrk",
    "emg.npz",
    "logs",
    "model.npz",
    "report.html",
    "rider.npz",
    "selections.csv",
    "settings.yaml",
    "summary.json",
    "summary_so_far.json",
    "trajectory.tum",
)


def default(system: str) -> Path:
    return (RUNS / f"{time.strftime('%Y-%m-%d_%H%M%S')}_{system}").absolute()


@contextmanager
def claimed(run: Run) -> Iterator[Path]:
    """The folder, ready to write in. If the run is refused meanwhile, all is as it was."""
    try:
        fresh = not run.out.exists()
        if run.out.parent == RUNS.absolute() and run.out.name.endswith(f"_{run.system}"):
            out, fresh = _new_folder(run.out), True  # two runs may start within one second
        else:
            out = run.out
            out.mkdir(parents=True, exist_ok=True)
        earlier = [out / name for name in RUN_FILES if (out / name).exists()]
        earlier = [path for path in earlier if not (run.model and _same(path, run.model))]
        aside = _new_folder(out / "earlier") if earlier else out
        for path in earlier:
            path.rename(aside / path.name)
    except OSError as error:
        cause = "a file is in the way" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot write to {run.out}: {cause}") from error
    try:
        yield out
    except InputError:
        for path in earlier:
            (aside / path.name).replace(path)
        if earlier or fresh:
            with suppress(OSError):
                aside.rmdir()
        raise


def _same(one: Path, other: Path) -> bool:
    return one.resolve() == other.resolve()


def _new_folder(wanted: Path) -> Path:
    wanted.parent.mkdir(parents=True, exist_ok=True)
    for number in count(1):
        folder = wanted if number == 1 else wanted.with_name(f"{wanted.name}_{number}")
        with suppress(FileExistsError):
            folder.mkdir()
            break
    return folder
