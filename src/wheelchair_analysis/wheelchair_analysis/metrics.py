"""A run's overall metrics, as Iturrate et al. (2009) define them in their Tables I to IV."""

from typing import NamedTuple

from wheelchair_analysis.summary import Summary

OPTIMAL_SPEED_MPS = 0.15


class Metric(NamedTuple):
    name: str
    value: float | None
    """None where it is unknown or undefined."""
    unit: str = ""
    digits: int = 2
    note: str = ""


def _ratio(part: float | None, whole: float | None) -> float | None:
    return part / whole if part is not None and whole else None


def overall(run: Summary, shortest_m: float | None) -> list[Metric]:
    optimal_m = shortest_m if run.arrived else None  # part of a route has no ratio
    optimal_s = _ratio(optimal_m, OPTIMAL_SPEED_MPS)
    right = None if run.wrong_selections is None else run.selections - run.wrong_selections
    return [
        Metric("Task success", run.arrived, digits=0),
        Metric("Path length", run.path_m, "m", 1),
        Metric("Time", run.time_s, "s", 0),
        Metric(
            "Path optimality ratio", _ratio(run.path_m, optimal_m), note="path / shortest route"
        ),
        Metric(
            "Time optimality ratio",
            _ratio(run.time_s, optimal_s),
            note=f"time / shortest route at {OPTIMAL_SPEED_MPS} m/s",
        ),
        Metric("Collisions", run.collisions, digits=0),
        Metric("BCI accuracy", _ratio(right, run.selections), note="correct / all selections"),
        Metric("Missions", run.missions, digits=0, note="commands sent to the navigator"),
        Metric("Wrong missions", run.wrong_missions, digits=0, note="not what the rider meant"),
        Metric("Mission time", _ratio(run.time_s, run.missions), "s", 1, "time / missions"),
        Metric(
            "Usability rate", _ratio(run.selections, run.missions), note="selections / missions"
        ),
        Metric("Time in motion", run.moving_s, "s", 0),
        Metric("Velocity", _ratio(run.path_m, run.moving_s), "m/s", note="while in motion"),
        Metric("Least clearance", run.min_clearance_m, "m", note="outline to nearest obstacle"),
        Metric("Mean clearance", run.mean_clearance_m, "m"),
    ]
