"""A run's `report.html` and `metrics.csv`."""

from pathlib import Path

from wheelchair_analysis import metrics
from wheelchair_analysis.reports import adaptation, picture
from wheelchair_analysis.reports.page import Table, render
from wheelchair_analysis.runs import FinishedRun

MAX_REPLAY_POSES = 3000


def write_report(folder: Path) -> Path:
    run = FinishedRun.read(folder)
    groups = metrics.of_run(run)
    about = [("participant", run.settings.run.participant, "", "")]
    rows = [(m.name, m.value, m.unit, m.note) for group in groups.values() for m in group]
    table = Table("Metrics", "metrics.csv", ("metric", "value", "unit", "note"), about + rows)
    table.save(folder / table.file)
    stride = len(run.trajectory) // MAX_REPLAY_POSES + 1
    render(
        "run.html",
        folder / "report.html",
        finished=run,
        run=run.settings.run,
        groups=groups,
        table=table,
        strips=adaptation.strips(run),
        picture=picture.draw(
            run.settings, run.course.world if run.course else None, run.trajectory, run.home
        ),
        replay=run.trajectory[::-1][::stride][::-1].round(2).tolist(),
    )
    return folder / "report.html"
