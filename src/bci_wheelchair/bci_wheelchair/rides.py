"""Rides and studies in lock step, and the runs that they leave."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bci_wheelchair import studies
from wheelchair_analysis.folder import RUNS, writing
from wheelchair_analysis.metrics import Metric as Metric
from wheelchair_analysis.reports.page import Table
from wheelchair_analysis.runs import FinishedRun as FinishedRun
from wheelchair_bringup import arguments, progress
from wheelchair_bringup import ride as lock_step
from wheelchair_bringup.resolve import resolve
from wheelchair_common.errors import InputError


@dataclass(frozen=True)
class FinishedStudy:
    folder: Path
    """It holds report.html, the tables as CSV, and a folder for each ride."""
    runs: list[FinishedRun]
    refusals: list[str]
    """Why any rides were not made, such as a model too poor to drive with."""
    summary: Table | None
    """None if nothing was ridden."""


def ride(
    system: str,
    *,
    settings: Mapping[str, Any] | None = None,
    verbose: bool = False,
    **launch_arguments: object,
) -> FinishedRun:
    """Ride in lock step, as `wheelchair ride` does, and return the finished run.

    The keywords are the launch arguments, as in `world="corridor", route=[(4, 0)], seed=3`.
    `settings` overrides any setting, as a `config` file does. `verbose` prints each event.
    """
    given = {
        name: arguments.as_text(name, value)
        for name, value in launch_arguments.items()
        if value is not None
    }
    arguments.check(system, given)
    resolved = resolve(system, given, settings)
    return load_run(lock_step.run(resolved, *([progress.connect] if verbose else [])))


def study(
    file: str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    jobs: int = 0,
    dask: str = "",
    on_progress: Callable[[float], object] = lambda _: None,
) -> FinishedStudy:
    """Make the rides of a study's YAML file that `out` does not hold yet, and report on them all.

    `jobs` is how many run at once, 0 for one on each core, unless `dask` is a scheduler's address.
    `on_progress` is given the share that is done, from 0 to 1.
    """
    from wheelchair_analysis.reports.several import write_comparison  # Matplotlib is slow to import

    path = Path(file).expanduser()
    folder = Path(out).expanduser() if out else RUNS / path.stem
    rides = studies.plan(path, folder)
    with writing(folder, ()):
        refusals = studies.carry_out(rides, jobs or -1, dask, on_progress)
        ridden = [each.run.out for each in rides if (each.run.out / "summary.json").exists()]
        notes = [f"Refused: {refusal}" for refusal in refusals]
        summary = write_comparison(ridden, folder, path.stem, notes)[0] if ridden else None
    return FinishedStudy(folder, [load_run(each) for each in ridden], refusals, summary)


def load_run(folder: str | os.PathLike[str]) -> FinishedRun:
    """A run's `settings`, `summary`, `selections`, `ratings` and `trajectory`, from its folder."""
    path = Path(folder).expanduser()
    for name, why in (("settings.yaml", "not a run's folder"), ("summary.json", "not finished")):
        if not (path / name).is_file():
            raise InputError(f"{path}: {why}, since it has no {name}")
    return FinishedRun.read(path)
