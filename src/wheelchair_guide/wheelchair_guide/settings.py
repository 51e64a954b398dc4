"""Guided sessions."""

from typing import Annotated

from pydantic import Field

from wheelchair_common.settings.section import Section

Question = Annotated[str, Field(min_length=1, max_length=200)]


class GuideSettings(Section):
    trials: int | None = Field(default=None, ge=2, le=1000)
    """Of a calibration. Unless set, `paper` has as many as the system's paper, and `best` ends
    sooner if more would add little."""
    test_trials: int = Field(default=8, ge=1, le=200)
    """Of the online test that follows it."""
    questions: tuple[Question, ...] = Field(
        default=("Workload", "Learnability", "Confidence"), max_length=20
    )
    """Each is rated after a run: from 0 to 4, unless it ends in a scale of its own, as in
    "Fatigue (1-10: fresh to exhausted)". The NASA-TLX is always on offer beside them."""
