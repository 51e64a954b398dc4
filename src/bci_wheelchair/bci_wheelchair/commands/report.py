"""`wheelchair report`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wheelchair_common.errors import InputError
from wheelchair_common.text import numbers

if TYPE_CHECKING:
    from wheelchair_common.topics.run import Mark


def report(
    paths: Annotated[list[Path], typer.Argument(metavar="RUN...", help="Runs' folders, or models")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="For a comparison")] = None,
    rate: Annotated[list[str] | None, typer.Option(metavar="QUESTION=N", help="A rating")] = None,
    wrong: Annotated[str, typer.Option(metavar="N,N|none", help="The wrong selections")] = "",
) -> None:
    """Report on runs, after repairing what an interruption left; or on calibrated models."""
    try:
        if all(path.is_file() for path in paths) and not (rate or wrong):
            print(_on_models(paths, out))
        else:
            _on_runs(paths, out, rate or [], wrong)
    except OSError as error:
        raise InputError(f"{error.filename or paths[0]}: {error.strerror}") from error


def _on_models(models: list[Path], out: Path | None) -> Path:
    from wheelchair_analysis.reports.calibration import write_calibration

    page = (out or models[-1].parent) / f"{models[-1].stem}_report.html"
    page.parent.mkdir(parents=True, exist_ok=True)
    write_calibration(models, page)
    return page


def _on_runs(runs: list[Path], out: Path | None, ratings: list[str], wrong: str) -> None:
    from wheelchair_analysis.ratings import add_ratings, checked
    from wheelchair_analysis.recording.repair import repair
    from wheelchair_analysis.reports.run import write_report
    from wheelchair_analysis.tables import add_marks
    from wheelchair_common.settings import files

    for folder in runs:
        if not (folder / "settings.yaml").is_file():
            raise InputError(f"{folder}: not a run's folder, since it has no settings.yaml")
    if (ratings or wrong) and len(runs) > 1:
        raise InputError("--rate and --wrong are for one run at a time")
    parts = [text.rpartition("=") for text in ratings]
    answers = {question.strip(): numbers(value, "N", "--rate")[0] for question, _, value in parts}
    if answers:
        answers = checked(answers, files.load(runs[0] / "settings.yaml"))
    for folder in runs:
        if mended := repair(folder):
            print(f"Repaired in {folder}: {', '.join(mended)}")
        if wrong:
            add_marks(folder, _marks(folder, wrong))
        if answers:
            add_ratings(folder, answers)
        print(write_report(folder))
    if len(runs) > 1 or out:
        from wheelchair_analysis.reports.several import write_comparison

        out = out or runs[0].absolute().parent / "comparison"
        if (out / "settings.yaml").exists():
            raise InputError(f"--out {out} is a run's folder; name another")
        write_comparison(runs, out)
        print(out / "report.html")


def _marks(folder: Path, wrong: str) -> list["Mark"]:
    from wheelchair_analysis.tables import read_selections
    from wheelchair_common.topics.run import Mark

    known = [str(row.selection) for row in read_selections(folder)]
    given = {number.strip() for number in wrong.split(",")} - {"none"}
    if unknown := given - set(known):
        raise InputError(f"--wrong: no selection has the number {min(unknown)!r}; see the report")
    return [Mark(int(number), number not in given) for number in known]
