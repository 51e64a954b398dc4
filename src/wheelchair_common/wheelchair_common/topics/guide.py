"""A guided session: what the operator is offered, and what the rider is asked."""

from dataclasses import dataclass, field

import numpy as np

from wheelchair_common.arrays import Floats
from wheelchair_common.bus import Delivery, Topic

IDLE = -1.0


@dataclass(frozen=True)
class RatingScale:
    questionnaire: str
    question: str
    low: float
    high: float
    step: float
    """Between the values that a form offers."""
    low_label: str
    high_label: str


@dataclass(frozen=True)
class StoredModel:
    name: str
    """Of its folder."""
    date: str
    verdict: str
    test: str
    """The result of its last online test, if it had one."""
    drivable: bool
    in_use: bool


@dataclass(frozen=True)
class StoredRun:
    name: str
    """Of its folder."""
    title: str
    outcome: str
    ratings: tuple[float, ...]
    """As saved: one for each scale, NaN where there is none."""
    in_this_session: bool


@dataclass(frozen=True)
class GuideState:
    step: str
    text: str
    offers: tuple[str, ...]
    """The actions that may be requested now. The first is the one advised."""
    progress: float = IDLE
    notes: tuple[str, ...] = ()
    reports: tuple[str, ...] = ()
    report_titles: tuple[str, ...] = ()
    models: tuple[StoredModel, ...] = ()
    runs: tuple[StoredRun, ...] = ()
    """Newest first, as the models are."""
    scales: tuple[RatingScale, ...] = ()
    missing_channels: tuple[str, ...] = ()
    """Those of the model in use that the amplifier does not send."""
    returning: bool = False
    """The participant came with a model, so the test comes before any calibration."""


@dataclass(frozen=True)
class GuideRequest:
    action: str
    ratings: Floats = field(default_factory=lambda: np.zeros(0))
    """One for each of the state's scales, NaN where it was not answered."""
    target: str = ""
    """The name of the run to `rate`, or of the model to `use`."""


@dataclass(frozen=True)
class Lesson:
    text: str = ""
    picture: str = ""
    task: str = ""
    feedback: float = 0.0


GUIDE = Topic("/guide/state", GuideState, "wheelchair_interfaces/GuideState", Delivery.LATCHED)
GUIDE_REQUEST = Topic("/guide/request", GuideRequest, "wheelchair_interfaces/GuideRequest")
LESSON = Topic("/guide/lesson", Lesson, "wheelchair_interfaces/Lesson", Delivery.LATCHED)
