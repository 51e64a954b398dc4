"""`wheelchair report`."""

from pathlib import Path
from typing import Annotated

import typer

from wheelchair_common.errors import InputError


def report(
    runs: Annotated[list[Path], typer.Argument(metavar="RUN...", help="The folders of runs")],
) -> None:
    """Write each run's report, after repairing what an interruption left of its folder."""
    from wheelchair_analysis.recording.repair import repair
    from wheelchair_analysis.report import write_report

    for folder in runs:
        if not (folder / "settings.yaml").is_file():
            raise InputError(f"{folder}: not a run's folder, since it has no settings.yaml")
    for folder in runs:
        try:
            if mended := repair(folder):
                print(f"Repaired in {folder}: {', '.join(mended)}")
            write_report(folder)
        except OSError as error:
            raise InputError(f"{error.filename or folder}: {error.strerror}") from error
        print(folder / "report.html")
