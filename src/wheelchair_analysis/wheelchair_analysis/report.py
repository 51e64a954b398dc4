"""`report.html`: one self-contained page, made from the files of a run's folder."""

import math
from itertools import pairwise
from pathlib import Path

import jinja2

from wheelchair_analysis import metrics, picture, tables
from wheelchair_analysis.summary import Summary
from wheelchair_common.errors import InputError
from wheelchair_common.settings import files
from wheelchair_common.settings.run import Run
from wheelchair_sim.courses import Course, load_course

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("wheelchair_analysis"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
)


def write_report(folder: Path) -> None:
    settings = files.load(folder / "settings.yaml")
    run = settings.run
    summary = Summary.read(folder)
    try:
        course = load_course(run.world) if run.base in ("sim", "gazebo") else None
    except InputError:  # the map has moved since; the path is still worth showing
        course = None
    page = _TEMPLATES.get_template("report.html").render(
        run=run,
        summary=summary,
        world_name=Path(run.world).name,
        rider=_rider(run),
        metrics=metrics.overall(summary, _shortest_m(run, course)),
        picture=picture.draw(settings, course and course.world, tables.read_trajectory(folder)),
        selections=tables.read_selections(folder),
    )
    (folder / "report.html").write_text(page, "utf-8")


def _shortest_m(run: Run, course: Course | None) -> float | None:
    """A built-in course knows its shortest route. Otherwise the user's route stands for it."""
    if course and course.shortest_m and (run.start, run.route) == (course.start, course.route):
        return course.shortest_m
    return sum(math.dist(a, b) for a, b in pairwise([run.start[:2], *run.route])) or None


def _rider(run: Run) -> str:
    if not run.uses_eeg:
        return "Driven by keyboard, without EEG."
    if not run.simulated_rider:
        return "Driven by EEG from an amplifier."
    if run.rider == "synthetic":
        return "Driven by the synthetic rider, whose EEG is generated."
    return f"Driven by a recorded rider: EEG resampled from {Path(run.rider).name}."
