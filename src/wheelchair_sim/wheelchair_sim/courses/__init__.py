"""Worlds by name. Each built-in course is a module here with a function `course()`."""

import importlib
import os
import pkgutil
from dataclasses import dataclass
from pathlib import Path

from wheelchair_common.errors import InputError
from wheelchair_common.geometry import Pose
from wheelchair_common.text import suggestion
from wheelchair_sim.world import World


@dataclass(frozen=True)
class Course:
    world: World
    start: Pose | None = None
    route: tuple[tuple[float, float], ...] = ()
    """The places a rider makes for, in order; the last is the finish."""
    shortest_m: float | None = None
    """From start to finish, keeping half the default chair's width from every obstacle."""


def course_names() -> list[str]:
    return sorted(each.name for each in pkgutil.iter_modules(__path__) if each.name[0] != "_")


def load_course(world: str) -> Course:
    """A built-in course by its name, or a map_server map by the path of its YAML file."""
    if world in course_names():
        course: Course = importlib.import_module(f"{__name__}.{world}").course()
        return course
    path = Path(os.path.expanduser(world))  # noqa: PTH111 (Path's raises on an unknown user)
    if not path.suffix and len(path.parts) <= 1 and not os.path.lexists(path):
        hint = suggestion(world, course_names())
        raise InputError(f"world: {world!r} is neither a course nor a map's YAML file; {hint}")
    # Imported here so that a built-in course never loads the image library.
    from wheelchair_sim.map_file import read_map

    return Course(read_map(path))
