"""A study: riders x courses x presets x seeds in lock step, from one YAML file."""

import gc
import json
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from itertools import product
from pathlib import Path
from typing import Annotated, Any, Literal

import joblib
from pydantic import BeforeValidator, Field

from wheelchair_analysis.folder import plain_name
from wheelchair_bringup.arguments import as_text
from wheelchair_bringup.resolve import resolve
from wheelchair_bringup.ride import ride
from wheelchair_common.errors import InputError
from wheelchair_common.plugins import SYSTEMS
from wheelchair_common.settings import Settings
from wheelchair_common.settings.files import from_tree, merge, override, validated
from wheelchair_common.settings.section import Section
from wheelchair_common.text import read_yaml, suggestion

MAX_RIDES = 100_000
DONE = "study_case.json"
"""Written last, with the ride's settings, so that only a whole and unchanged ride is kept."""
_FILE_ARGUMENTS = ("model", "emg", "config", "map", "places")
_FILE_SETTINGS = ("background", "calibration_background", "recording")

Names = Annotated[tuple[str, ...], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)]


class Study(Section):
    version: Literal[1] = 1
    system: str = "p300_goal"
    riders: Names = ("synthetic",)
    courses: Names = ("",)
    presets: Names = ("best",)
    seeds: Annotated[int, Field(ge=1, le=MAX_RIDES)] | tuple[int, ...] = 5
    """How many, or which."""
    arguments: dict[str, str | float | list[str]] = Field(default_factory=dict)
    settings: dict[str, Any] = Field(default_factory=dict)


def plan(file: Path, out: Path) -> list[Settings]:
    """Every ride's settings. Paths in the file are taken from its folder, or else from here."""
    content = read_yaml(file)
    if isinstance(content.get("arguments"), dict) and "visit" in content["arguments"]:
        content["arguments"]["visit"] = read_yaml(file, as_typed=True)["arguments"].get("visit", "")
    study = validated(Study, content, str(file))
    if study.system not in SYSTEMS.names():
        raise InputError(f"{file}: system: {suggestion(study.system, SYSTEMS.names())}")
    seeds = range(study.seeds) if isinstance(study.seeds, int) else study.seeds
    if (
        not 0
        < len(study.riders) * len(study.courses) * len(study.presets) * len(seeds)
        <= MAX_RIDES
    ):
        raise InputError(f"{file}: a study has 1 to {MAX_RIDES:,} rides")

    def located(text: str) -> str:
        text = os.path.expandvars(text)
        path = file.parent / text.replace("\\", "/")
        return str(path) if text and path.exists() else text

    def with_located_files(tree: Any, key: str = "") -> Any:
        if isinstance(tree, dict):
            return {name: with_located_files(value, name) for name, value in tree.items()}
        if isinstance(tree, list):
            return [with_located_files(each) for each in tree]
        return located(tree) if isinstance(tree, str) and key in _FILE_SETTINGS else tree

    rides, changes = {}, with_located_files(study.settings)
    for rider, course, preset in product(study.riders, study.courses, study.presets):
        given = {
            name: f"{value}".removesuffix(".0")
            if isinstance(value, float)
            else as_text(name, value)
            for name, value in study.arguments.items()
        }
        given |= {name: located(given[name]) for name in _FILE_ARGUMENTS if name in given}
        given |= {"rider": located(rider), "world": located(course), "preset": preset}
        try:
            settings = override(resolve(study.system, given), changes, "settings")
            for seed in seeds:
                parts = (rider, course or settings.run.world, preset, str(seed))
                folder = out.absolute() / "_".join(map(_short, parts))
                rides[folder] = override(settings, {"run": {"seed": seed, "out": folder}})
        except InputError as error:
            raise InputError(f"{file}: {error}") from error
    return list(rides.values())


def carry_out(
    rides: list[Settings], jobs: int, dask: str, on_progress: Callable[[float], object]
) -> list[str]:
    """Ride those that are not done yet. Returns why any were refused."""
    left = [settings for settings in rides if _kept(settings) is None]
    with ExitStack() as stack:
        finished: Iterator[None]
        if dask and left:  # not through joblib, which keeps the work here if there is one worker
            futures = stack.enter_context(_client(dask)).map(_ride, left, pure=False)
            finished = (future.result() for future in futures)
        else:
            parallel = joblib.Parallel(jobs, return_as="generator_unordered", batch_size=1)
            finished = parallel(map(joblib.delayed(_ride), left))
        on_progress(1 - len(left) / len(rides))
        for count, _ in enumerate(finished, len(rides) - len(left) + 1):
            on_progress(count / len(rides))
    return sorted({refusal for settings in rides if (refusal := _kept(settings))})


def _short(part: str) -> str:
    name = Path(part).name
    return plain_name(part) if name == part else f"{plain_name(name)}-{plain_name(part)[-8:]}"


def _kept(settings: Settings) -> str | None:
    """The refusal of a ride that is done, which is empty if it was ridden."""
    try:
        case = json.loads((settings.run.out / DONE).read_text("utf-8"))
        # Read as settings, it gains any that are newer than the ride. And the study may have moved.
        then = from_tree(merge(case["settings"], {"run": {"out": settings.run.out}}), DONE)
    except (OSError, ValueError, KeyError):
        return None
    return case["refusal"] if then == settings else None


def _ride(settings: Settings) -> None:
    out, refusal = settings.run.out, ""
    (out / DONE).unlink(missing_ok=True)
    try:
        ride(settings)
    except InputError as error:
        refusal = str(error)
    gc.collect()  # nodes and their bus refer to each other, and hold large grids
    out.mkdir(parents=True, exist_ok=True)
    case = {"settings": settings.model_dump(mode="json"), "refusal": refusal}
    (out / DONE).write_text(json.dumps(case), "utf-8")


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("--dask needs the extra: pip install 'dask[distributed]'") from error
    try:
        return Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}") from error
