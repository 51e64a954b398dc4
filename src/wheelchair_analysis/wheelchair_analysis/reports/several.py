"""One report on several runs: summaries, and the variability between trials and participants."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
from scipy import stats

from wheelchair_analysis import metrics
from wheelchair_analysis.reports.page import Table, render
from wheelchair_analysis.runs import FinishedRun

Group = dict[tuple[str, ...], list[FinishedRun]]

_CONDITION = ("system", "course", "preset")
_COUNTS = ("runs", "arrived", "collisions", "missions", "wrong missions")
_MEANS = ("time, s", "time ± 95%", "path, m", "path ± 95%", "time / baseline")
_INTERVALS = (
    "± is half the 95% t-interval of the mean. The baseline is the mean time of the runs on that "
    "course that were driven by hand. A total is unknown if it is unknown for any run."
)
_UNITS = {"time ± 95%": "s", "path ± 95%": "m"}


def write_comparison(
    folders: Sequence[Path], out: Path, title: str = "", notes: Sequence[str] = ()
) -> list[Table]:
    runs = [FinishedRun.read(folder) for folder in folders]
    conditions = _grouped(runs, _condition)
    people = _grouped(runs, lambda run: (*_condition(run), run.person))
    by_hand = _grouped([r for r in runs if r.by_hand and r.summary.arrived], lambda r: (r.place,))
    baselines = {place: _mean([r.summary.time_s for r in rs]) for (place,), rs in by_hand.items()}

    def summaries(groups: Group) -> list[tuple[object, ...]]:
        return [(*key, *_summary(each, baselines)) for key, each in groups.items()]

    columns, table = (*_COUNTS, *_MEANS), partial(Table, units=_UNITS)
    tables = [
        table("Summary", "summary.csv", (*_CONDITION, *columns), summaries(conditions), _INTERVALS),
        table("By rider", "riders.csv", (*_CONDITION, "rider", *columns), summaries(people)),
        _variability(conditions),
        _every_run(runs),
    ]
    out.mkdir(parents=True, exist_ok=True)
    for each in tables:
        each.save(out / each.file)
    dates = sorted({run.date[:10] for run in runs} - {""})
    span = " to ".join(dict.fromkeys([*dates[:1], *dates[-1:]]))
    lines = [
        *([f"Runs of {span}."] if span else []),
        *sorted({run.provenance for run in runs}),
        *notes,
    ]
    title = title or f"{len(runs)} runs"
    render("base.html", out / "report.html", title=title, lines=lines, charts=[], tables=tables)
    return tables


def half_interval(values: Sequence[float]) -> float | None:
    if len(values) < 2:
        return None
    return float(stats.sem(values) * stats.t.ppf(0.975, len(values) - 1))


def _mean(values: Sequence[float]) -> float | None:
    return float(np.mean(values)) if values else None


def _condition(run: FinishedRun) -> tuple[str, ...]:
    return run.settings.run.system, run.place, "by hand" if run.by_hand else run.settings.run.preset


def _grouped(runs: Sequence[FinishedRun], key: Callable[[FinishedRun], tuple[str, ...]]) -> Group:
    groups = defaultdict(list)
    for run in runs:
        groups[key(run)].append(run)
    return dict(sorted(groups.items()))


def _summary(runs: Sequence[FinishedRun], baselines: dict[str, float | None]) -> tuple[object, ...]:
    def column(name: str) -> list[float]:
        return [getattr(run.summary, name) for run in runs]

    names = ("arrived", "collisions", "missions", "wrong_missions")
    totals = [None if None in column(name) else sum(column(name)) for name in names]
    times, paths, baseline = column("time_s"), column("path_m"), baselines.get(runs[0].place)
    means = _mean(times), half_interval(times), _mean(paths), half_interval(paths)
    return len(runs), *totals, *means, float(np.mean(times)) / baseline if baseline else None


def _variability(conditions: Group) -> Table:
    rows = []
    for condition, runs in conditions.items():
        people = _grouped(runs, lambda run: (run.person,)).values()
        times = [[run.summary.time_s for run in each] for each in people]
        rates = [
            np.array([[m.value for m in metrics.rates(r)] for r in rs], float) for rs in people
        ]
        within = [float(np.var(each, ddof=1)) for each in times if len(each) > 1]
        rows.append(
            (
                *condition,
                float(np.sqrt(np.mean(within))) if within else None,
                float(np.std([np.mean(t) for t in times], ddof=1)) if len(times) > 1 else None,
                _mean([r for each in rates for r in _correlations(list(each))]),
                _mean(_correlations([each.mean(axis=0) for each in rates])),
            )
        )
    header = (
        "SD between trials, s",
        "SD between riders, s",
        "r between trials",
        "r between riders",
    )
    note = (
        "SD is of the time. r is the mean Pearson correlation of selections, missions, metres and "
        "useless errors a minute, as in Iturrate et al. (2009)."
    )
    return Table("Variability", "variability.csv", (*_CONDITION, *header), rows, note)


def _correlations(vectors: list[np.typing.NDArray[np.float64]]) -> list[float]:
    """A vector with an unknown rate in it has none."""
    varying = [vector for vector in vectors if np.ptp(vector) > 0]
    return [float(np.corrcoef(one, other)[0, 1]) for one, other in combinations(varying, 2)]


def _every_run(runs: Sequence[FinishedRun]) -> Table:
    """A cell is empty where the run's system has no such metric."""
    found = [{m.name: m for group in metrics.of_run(run).values() for m in group} for run in runs]
    units = {name: metric.unit for each in found for name, metric in each.items()}
    rows = [
        (
            *(run.folder.name, *_condition(run), run.person, run.date or None, run.purpose),
            *(each[name].value if name in each else "" for name in units),
        )
        for run, each in zip(runs, found, strict=True)
    ]
    header = ("run", *_CONDITION, "rider", "date", "purpose", *units)
    return Table("Every run", "runs.csv", header, rows, units=units)
