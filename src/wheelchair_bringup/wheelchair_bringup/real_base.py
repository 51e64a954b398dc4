"""What a run's settings need when the chair is not simulated."""

from collections.abc import Collection

from wheelchair_base import requirements
from wheelchair_common.errors import InputError
from wheelchair_common.settings import Settings, files


def on_real_base(settings: Settings, given: Collection[str]) -> Settings:
    """There is no world to check a start or a route against. `given` names the arguments."""
    run = settings.run
    for name in ("world", "start"):
        if name in given:
            raise InputError(f"{name} is for a simulated chair, not base:={run.base}")
    changes = {}
    if run.base != "joystick" and run.sensors == "both" and "sensors" not in given:
        changes["sensors"] = "laser"  # only our own board brings sonars
    if run.simulated_rider and not run.route:
        changes["attention"] = "none"
    settings = files.override(settings, {"run": changes})
    requirements.check(settings)
    return settings
