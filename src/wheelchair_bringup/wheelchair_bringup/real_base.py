"""A run's settings when the chair is not simulated."""

from collections.abc import Collection

from wheelchair_base.bases import base_of
from wheelchair_common.errors import InputError
from wheelchair_common.geometry import Pose
from wheelchair_common.settings import Settings, files


def on_real_base(settings: Settings, given: Collection[str]) -> Settings:
    """There is no world to check a start or a route against. `given` names the arguments."""
    run, base = settings.run, base_of(settings)
    for name in ("world", "start"):
        if name in given:
            raise InputError(f"{name} is for a simulated chair, not base:={run.base}")
    # A simulated run's settings may serve as the config, and its course means nothing here.
    route = run.route if "route" in given else ()
    visit = run.visit if "visit" in given else ()
    changes: dict[str, object] = {"start": Pose(), "route": route, "visit": visit}
    if not base.has_sonars and run.sensors == "both" and "sensors" not in given:
        changes["sensors"] = "laser"
    if run.simulated_rider and not (route or visit):
        changes["attention"] = "none"
    return files.override(settings, {"run": changes} | ({run.base: {}} if base.settings else {}))
