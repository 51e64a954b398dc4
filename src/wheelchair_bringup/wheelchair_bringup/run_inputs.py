"""Copies a run's inputs into its folder, so that the folder stands alone."""

import shutil
from pathlib import Path

from bci_systems.emg_stop import EMG_FILE
from shared_control.home.places_file import COPY_IN_RUN
from wheelchair_analysis.folder import MODEL_FILE
from wheelchair_common.map_server import copy_map
from wheelchair_common.run_paths import INPUTS
from wheelchair_common.settings import Settings, files
from wheelchair_sim.courses import course_names
from wheelchair_sim.settings import SimulationSettings


def keep_inputs(settings: Settings) -> Settings:
    """The settings, naming the copies.

    They go on naming the home's own map and places, which a run keeps up to date. Those copies
    serve once the originals are gone. Recordings of EEG are too large to copy for every ride.
    """
    run, people = settings.run, settings.section(SimulationSettings).people
    inputs = run.out / INPUTS
    copies: dict[str, object] = {}
    if run.model and (model := _copy(run.model, run.out / MODEL_FILE)) != run.model:
        copies |= {"model": model, "model_from": "/".join(run.model.parts[-2:])}
    if run.emg:
        copies["emg"] = _copy(run.emg, run.out / EMG_FILE)
    if run.world not in course_names() and not run.real_base:
        copies["world"] = str(copy_map(Path(run.world).expanduser(), inputs / "world"))
    if run.map:
        copy_map(run.map, inputs / "map")
    if run.places:
        _copy(run.places, run.out / COPY_IN_RUN)
    crowd = {"people": _copy(people, inputs / "people" / people.name)} if people else {}
    return files.override(settings, {"run": copies, "simulation": crowd})


def _copy(source: Path, target: Path) -> Path:
    """Returns where the file now is. A `target` that exists is an input itself, and is kept."""
    if target.exists() or not source.is_file():
        return source
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
    return target
