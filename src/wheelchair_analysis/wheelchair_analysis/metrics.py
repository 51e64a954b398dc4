"""A run's metrics, as each system's paper defines them."""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wheelchair_analysis import ratings
from wheelchair_analysis.runs import FinishedRun
from wheelchair_analysis.summary import Passes
from wheelchair_common.plugins import SYSTEMS

OPTIMAL_SPEED_MPS = 0.15
STIMULI_PER_SEQUENCE = 8
TACTORS = 4


class Metric(NamedTuple):
    name: str
    value: float | None
    """None where it is unknown or undefined."""
    unit: str = ""
    note: str = ""


def of_run(run: FinishedRun) -> dict[str, list[Metric]]:
    """By heading."""
    groups = {"Overall": overall(run)}
    if run.settings.run.system in SYSTEMS.names():  # a run stays readable without its plug-in
        system = SYSTEMS.load(run.settings.run.system)
        if system.metrics:
            groups[system.metrics_heading] = system.metrics(run)
    if run.ratings:
        groups["Ratings"] = _ratings(run)
    return groups


def _ratings(run: FinishedRun) -> list[Metric]:
    metrics = []
    for question, rating in run.ratings.items():
        scale = ratings.scale_of(question, run.settings)
        metrics.append(Metric(question, rating, "", ratings.describe(scale) if scale else ""))
    if (mean := ratings.raw_tlx(run.ratings, run.settings)) is not None:
        metrics.append(Metric("Raw TLX", mean, "", "the mean of the six items of the NASA-TLX"))
    return metrics


def _ratio(part: float | None, whole: float | None) -> float | None:
    return part / whole if part is not None and whole else None


def _errors(run: FinishedRun) -> int | None:
    verdicts = [row.correct for row in run.selections]
    return None if verdicts.count(None) == len(verdicts) else verdicts.count(False)


def _accuracy(run: FinishedRun, errors: int | None) -> float | None:
    return None if errors is None else 1 - errors / _judged(run)


def _judged(run: FinishedRun) -> int:
    """A selection whose intent is unknown is neither right nor wrong."""
    return sum(row.correct is not None for row in run.selections)


def _without_interruptions(run: FinishedRun) -> list[Metric]:
    if (interrupted_s := run.summary.interrupted_s) is None:
        return []
    kinds = "pauses, stops, lost EEG, the attendant"
    return [
        Metric("Time without interruptions", round(run.summary.time_s - interrupted_s, 3), "s"),
        Metric("Time interrupted", interrupted_s, "s", kinds),
    ]


def overall(run: FinishedRun) -> list[Metric]:
    summary = run.summary
    optimal_m = run.shortest_m if summary.arrived else None  # part of a route has no ratio
    optimal_s = _ratio(optimal_m, OPTIMAL_SPEED_MPS)
    metrics = [
        Metric("Task success", int(summary.arrived)),
        Metric("Path length", summary.path_m, "m"),
        Metric("Time", summary.time_s, "s"),
        *_without_interruptions(run),
        Metric("Path optimality ratio", _ratio(summary.path_m, optimal_m), "", "to the shortest"),
        Metric("Time optimality ratio", _ratio(summary.time_s, optimal_s), "", "to it at 0.15 m/s"),
        Metric("Collisions", summary.collisions),
        Metric("Selections", summary.selections),
        Metric("BCI accuracy", _accuracy(run, _errors(run)), "", "right / all selections"),
        Metric("Missions", summary.missions, "", "commands sent to the navigator"),
        Metric("Wrong missions", summary.wrong_missions, "", "not what the rider meant"),
        Metric("Time in motion", summary.moving_s, "s"),
        Metric("Velocity", _ratio(summary.path_m, summary.moving_s), "m/s", "while in motion"),
        Metric("Least clearance", summary.min_clearance_m, "m", "outline to nearest obstacle"),
        Metric("Mean clearance", summary.mean_clearance_m, "m"),
        Metric("Blocked moves", summary.blocked_moves, "", "refused or cut short by the sensors"),
    ]
    if summary.trips or run.settings.run.visit:
        metrics.append(Metric("Trips", summary.trips, "", "that ended parked at a place"))
    if summary.parking_error_m is not None:
        metrics += [
            Metric("Parking error", summary.parking_error_m, "m", "the worst"),
            Metric("Parking heading error", summary.parking_error_deg, "deg", "the worst"),
        ]
    if run.settings.run.emg:
        metrics.append(Metric("EMG stops", summary.muscle_stops))
    if run.adaptation:
        trusted = float(run.adaptation["trusted"].mean())
        metrics += [
            Metric("Trusted EEG", trusted, "", "share of the time"),
            Metric("Own stops", summary.own_stops, "", "a Stop could not have been heard"),
            Metric("Short moves", summary.short_moves, "", "ended by themselves"),
        ]
    if summary.frames:
        metrics.append(Metric("Dropped frames", summary.dropped_frames, "", f"of {summary.frames}"))
    return metrics


def rates(run: FinishedRun) -> list[Metric]:
    """What Iturrate et al. compare between trials and participants."""
    summary, errors, minutes = run.summary, _errors(run), run.summary.time_s / 60
    useless = None if errors is None else errors - _useful_errors(run)
    return [
        Metric("Selections a minute", _ratio(summary.selections, minutes)),
        Metric("Missions a minute", _ratio(summary.missions, minutes)),
        Metric("Metres a minute", _ratio(summary.path_m, minutes)),
        Metric("Useless errors a minute", _ratio(useless, minutes)),
    ]


def _useful_errors(run: FinishedRun) -> int:
    """Wrong commands that the rider then chose to validate."""
    return sum(
        first.correct is False and then.action == "validate" and bool(then.correct and then.mission)
        for first, then in pairwise(run.selections)
    )


def goal_selection(run: FinishedRun) -> list[Metric]:
    """Those of Iturrate et al. (2009), for goals that are selected and then validated."""
    summary, errors, total = run.summary, _errors(run), len(run.selections)
    useful = None if errors is None else _useful_errors(run)
    useless = None if errors is None else errors - _useful_errors(run)
    actions = Counter(row.action for row in run.selections)
    turns = actions["turn_left"] + actions["turn_right"]
    far = sum(row.action == "goal" and row.row == 0 for row in run.selections)
    as_defined = "of all selections, as defined; the paper's table leaves out validations"
    return [
        Metric("Useful errors", useful, "", "wrong commands that the rider validated"),
        Metric("Useless errors", useless),
        Metric("Useful BCI accuracy", _accuracy(run, useless)),
        Metric("Mission time", _ratio(summary.time_s, summary.missions), "s", "time / missions"),
        Metric("Usability rate", _ratio(total, summary.missions), "", "selections / missions"),
        Metric("Activity discriminant", _ratio(actions["goal"] - turns, total), "", as_defined),
        Metric("Control activity", _ratio(turns, total), "", "turns, likewise"),
        Metric("Supervisory activity", _ratio(far, total), "", "farthest goals, likewise"),
        Metric("Path per mission", _ratio(summary.path_m, summary.missions), "m"),
        Metric("Motion per mission", _ratio(summary.moving_s, summary.missions), "s"),
        *rates(run),
    ]


def tactile_selection(run: FinishedRun) -> list[Metric]:
    """Those of Kaufmann et al. (2014), for four tactors."""
    errors, total = _errors(run), len(run.selections)
    false_alarms = _ratio(errors, (TACTORS - 1) * _judged(run))
    sequences = sum(row.stimuli for row in run.selections) / STIMULI_PER_SEQUENCE
    return [
        Metric("Specificity", None if false_alarms is None else 1 - false_alarms),
        Metric("Time per selection", _ratio(sum(r.took_s for r in run.selections), total), "s"),
        Metric("Sequences per selection", _ratio(sequences, total), "", "of eight stimuli"),
        Metric("Slowed moves", run.summary.slowed_moves, "", "something was in the ellipse"),
        *segment_times(run),
    ]


def confusion(passes: Passes | None) -> list[Metric]:
    hits, false_hits, held, missed = (passes or Passes()).model_dump().values()
    return [
        Metric("Recall", _ratio(hits, hits + missed), "", "of the wanted commands, selected"),
        Metric("Specificity", _ratio(held, held + false_hits), "", "of the unwanted, let pass"),
        Metric("Precision", _ratio(hits, hits + false_hits)),
        Metric("Negative predictive value", _ratio(held, held + missed)),
        Metric("Accuracy", _ratio(hits + held, hits + false_hits + held + missed), "", "of passes"),
    ]


def menu_passes(run: FinishedRun) -> list[Metric]:
    """Those of Ron-Angevin et al. (2017), which judge each pass of the bar over a command."""
    wakings = sum(row.action == "resume" for row in run.selections)
    return [*confusion(run.summary.passes), Metric("Changes to the control state", wakings)]


def segment_times(run: FinishedRun) -> list[Metric]:
    """A segment ends where the chair comes nearest to a point of the route."""
    trajectory, metrics, begun_s = run.trajectory, [], 0.0
    for number, point in enumerate(run.settings.run.route[:20], 1):
        distances = np.hypot(*(trajectory[:, 1:3] - point).T)
        seconds = None
        if distances.min(initial=np.inf) < 2.0:
            trajectory = trajectory[distances.argmin() :]
            seconds, begun_s = float(trajectory[0, 0]) - begun_s, float(trajectory[0, 0])
        metrics.append(Metric(f"Segment {number}", seconds, "s", "to {:g}, {:g}".format(*point)))
    return metrics
