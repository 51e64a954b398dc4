"""A run's closing lines. `ros2 launch` prints them too, so they need the standard library alone."""

import json
from pathlib import Path


def conclude(out: Path) -> int:
    """Print how the run in this folder went, and return its exit status."""
    try:
        summary = json.loads((out / "summary.json").read_bytes())
    except FileNotFoundError:
        print(f"The run ended without a summary. What it left is in {out}", flush=True)
        return 1
    wrong = "" if summary["wrong_missions"] is None else " ({wrong_missions} wrong)"
    contact = "" if summary["collisions"] is None else "collisions: {collisions}, "
    arrival = "\nArrived, but not untouched.\n" if summary["collisions"] else "\nArrived.\n"
    parking = "\n  parked within {parking_error_m:.2f} m and {parking_error_deg:.1f}°"
    lines = (
        arrival if summary["arrived"] else "\nDid not arrive: {reason}.\n",
        "  {time_s:.0f} s, {path_m:.1f} m, ",
        contact,
        "selections: {selections}, missions: {missions}",
        wrong,
        "" if summary.get("parking_error_m") is None else parking,
    )
    report = out / "report.html"
    print("".join(lines).format(**summary))
    print(f"  {report if report.exists() else out}", flush=True)
    return 0 if summary["arrived"] and not summary["collisions"] else 1
