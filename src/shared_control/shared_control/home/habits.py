"""Which place the rider is likely to want next, learnt from the trips so far."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, NonNegativeInt, ValidationError

from shared_control.home.store import write_whole
from wheelchair_common.errors import InputError
from wheelchair_common.text import MAX_YAML_BYTES, read_text
from wheelchair_common.topics.home import Place

OVERALL_WEIGHT = 2.0
"""What is known of all trips counts as much as this many trips from the same place."""
STAYING_WEIGHT = 0.01
"""The place where the chair stands is seldom wanted."""


class _File(BaseModel):
    version: Literal[1] = 1
    trips: dict[str, dict[str, NonNegativeInt]]
    """How many, by origin and then by destination. An unknown origin is the empty name."""


def habits_file(places: Path) -> Path:
    return places.with_name(f"{places.stem}.trips.json")


class Habits:
    def __init__(self) -> None:
        self._trips: dict[str, Counter[str]] = {}

    def read(self, path: Path) -> None:
        if not path.exists():
            return
        try:
            stored = _File.model_validate_json(read_text(path, MAX_YAML_BYTES, "past trips"))
        except ValidationError as error:
            raise InputError(f"{path}: damaged, or written by a later release") from error
        self._trips = {origin: Counter(counts) for origin, counts in stored.trips.items()}

    def write(self, path: Path) -> None:
        trips = {origin: dict(counts) for origin, counts in self._trips.items()}
        write_whole(path, _File(trips=trips).model_dump_json(indent=2) + "\n")

    def add_trip(self, origin: str, destination: str) -> None:
        if origin != destination:
            self._trips.setdefault(origin, Counter())[destination] += 1

    def ranked(self, places: Sequence[Place], here: str) -> tuple[Place, ...]:
        """`places` with their likelihoods, likeliest first. Equals keep their order."""
        overall: Counter[str] = sum(self._trips.values(), Counter())
        from_here = self._trips.get(here, Counter()) if here else Counter()
        total = sum(overall[place.name] + 1 for place in places)
        weights = [
            (from_here[place.name] + OVERALL_WEIGHT * (overall[place.name] + 1) / total)
            * (STAYING_WEIGHT if place.name == here else 1.0)
            for place in places
        ]
        likely = (
            replace(place, likelihood=weight / sum(weights))
            for place, weight in zip(places, weights, strict=True)
        )
        return tuple(sorted(likely, key=lambda place: -place.likelihood))
