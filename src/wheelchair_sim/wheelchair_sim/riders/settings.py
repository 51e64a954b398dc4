"""Simulated riders."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from wheelchair_common.settings.run import MAX_DURATION_S
from wheelchair_common.settings.section import Section

_SIZES = {
    "gain": (0.1, 10.0),
    "latency": (-0.2, 0.2),
    **dict.fromkeys(("alpha", "artefact", "motion", "pops"), (0.0, 5000.0)),
}


class Disturbance(Section):
    """One way in which a simulated rider's EEG comes to differ from its calibration."""

    name: str = Field(pattern=r"^[A-Za-z]\w{0,39}$")
    """Names its group of ROS parameters. Unless given, it is numbered."""
    kind: Literal[
        "gain", "latency", "alpha", "artefact", "motion", "pops", "dead", "missing", "cap"
    ]
    """What changes."""
    size: float | None = None
    """The factor of `gain`; the seconds by which `latency` delays each response; the µV rms of
    `alpha`, of `artefact`, and of `motion` at the chair's top speed; the µV of `pops`."""
    start_s: float = Field(default=0.0, ge=0, le=MAX_DURATION_S)
    """When it begins, from the start of the run."""
    ramp_s: float = Field(default=0.0, ge=0, le=MAX_DURATION_S)
    """How long it takes to reach its size. 0 is sudden."""
    duration_s: float | None = Field(default=None, gt=0, le=MAX_DURATION_S)
    """How long it lasts. Unless set, to the end of the run."""
    channels: tuple[str, ...] = ()
    """The electrodes that it affects. Unless set, all."""
    recording: Path | None = None
    """For `cap`: another person's EEG, which takes the place of the rider's. Unless set, the
    rider's own electrodes are shuffled and rescaled."""

    @model_validator(mode="after")
    def _suits_its_kind(self) -> Self:
        if self.kind in _SIZES:
            low, high = _SIZES[self.kind]
            if self.size is None or not low <= self.size <= high:
                raise ValueError(f"{self.kind} needs a size from {low:g} to {high:g}")
        elif self.size is not None:
            raise ValueError(f"{self.kind} takes no size")
        if self.recording and self.kind != "cap":
            raise ValueError(f"{self.kind} takes no recording")
        if self.channels and self.kind == "latency":
            raise ValueError("latency takes no channels")
        return self


class RiderSettings(Section):
    strength: float = Field(default=1.0, ge=0, le=10)
    """Scales the synthetic rider's response: 0.5 is a weak rider and 1.5 a strong one."""
    clenches: bool = False
    """Wears a cheek electrode, is calibrated for the EMG stop, and stops unwanted moves with it."""
    chunk_s: float = Field(default=0.04, ge=0.005, le=0.5)
    """How often the simulated amplifier sends its samples."""
    background: Path | None = None
    """A recording of real EEG at rest, to which the synthetic rider's responses are added."""
    calibration_background: Path | None = None
    """The same during its calibration, from the same electrodes. Unless set, `background`."""
    disturbances: tuple[Disturbance, ...] = Field(default=(), max_length=100)
    """How the EEG changes during the run. The calibration has none of them."""

    @field_validator("disturbances", mode="before")
    @classmethod
    def _named(cls, given: object) -> object:
        if not isinstance(given, list | tuple):
            return given
        return [
            {"name": f"disturbance_{number}", **each} if isinstance(each, Mapping) else each
            for number, each in enumerate(given, 1)
        ]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len({each.name for each in self.disturbances}) < len(self.disturbances):
            raise ValueError("two disturbances have the same name")
        if self.calibration_background and not self.background:
            raise ValueError("calibration_background needs a background to ride on")
        return self
