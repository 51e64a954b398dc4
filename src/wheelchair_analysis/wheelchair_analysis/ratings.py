"""`ratings.csv`: the rider's answers after a run, and the scales that they are given on."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from wheelchair_analysis.folder import writing
from wheelchair_analysis.sheets import number, read_sheet, write_sheet
from wheelchair_common.errors import InputError
from wheelchair_common.settings import Settings
from wheelchair_common.topics.guide import RatingScale

RATINGS = "ratings.csv"
MAX_QUESTION = 200
OWN, TLX = "Short questions", "NASA-TLX"

ITURRATE = {
    "Workload": ("Almost no effort", "Considerable effort"),
    "Learnability": ("Difficult to learn", "Easy to learn"),
    "Confidence": ("Least confident", "Highly confident"),
}
"""The questions of Iturrate et al. (2009), with the ends of their scale of 0 to 4."""
_TLX_ITEMS = {
    "Mental demand": ("Very low", "Very high"),
    "Physical demand": ("Very low", "Very high"),
    "Temporal demand": ("Very low", "Very high"),
    "Performance": ("Perfect", "Failure"),
    "Effort": ("Very low", "Very high"),
    "Frustration": ("Very low", "Very high"),
}
"""Hart and Staveland (1988). Each goes from 0 to 100, in steps of 5."""
_STATED = re.compile(r"\((\d{1,3}) *(?:[-\N{EN DASH}]|to) *(\d{1,3})(?:: *(.+?) to (.+))?\)\s*$")
"""A question that gives its own scale, as in "Fatigue (1-10: fresh to exhausted)"."""


def scales(settings: Settings) -> tuple[RatingScale, ...]:
    """What a guided session offers: `guide.questions`, and then the items of the NASA-TLX."""
    questions: Sequence[str] = getattr(getattr(settings, "guide", None), "questions", [*ITURRATE])
    taken = {question.casefold() for question in questions}
    tlx = (
        RatingScale(TLX, f"{item} (0-100)" if item.casefold() in taken else item, 0, 100, 5, *ends)
        for item, ends in _TLX_ITEMS.items()
    )
    return (*map(_own_scale, questions), *tlx)


def scale_of(question: str, settings: Settings) -> RatingScale | None:
    """None for a question that the run does not know, and that states no scale."""
    known = (*scales(settings), *map(_own_scale, ITURRATE))
    named = (scale for scale in known if scale.question.casefold() == question.casefold())
    return next(named, _own_scale(question) if _STATED.search(question) else None)


def raw_tlx(ratings: Mapping[str, float], settings: Settings) -> float | None:
    """The unweighted mean of the six items (Hart 2006); None unless all were answered."""
    items = [scale.question for scale in scales(settings) if scale.questionnaire == TLX]
    answered = all(item in ratings for item in items)
    return sum(ratings[item] for item in items) / len(items) if answered else None


def read_ratings(folder: Path) -> dict[str, float]:
    try:
        return {row["question"]: number(row["rating"]) for row in read_sheet(folder / RATINGS)}
    except (KeyError, ValueError) as error:
        raise InputError(
            f"{folder / RATINGS}: expected a question and a number in each row"
        ) from error


def checked(answers: Mapping[str, float], settings: Settings) -> dict[str, float]:
    """The answers, each under its question as the scale spells it. Refuses any off its scale."""
    spelt = {}
    for question, rating in answers.items():
        if not (0 < len(question) <= MAX_QUESTION and math.isfinite(rating)):
            raise InputError(f"a rating needs a question of 1-{MAX_QUESTION} letters, and a number")
        scale = scale_of(question, settings)
        if scale and not scale.low <= rating <= scale.high:
            raise InputError(f"{scale.question} is rated from {describe(scale)}, not {rating:g}")
        spelt[scale.question if scale else question] = rating
    return spelt


def add_ratings(folder: Path, answers: Mapping[str, float]) -> None:
    """If that changes a saved rating, the file as it was is kept in `earlier`."""
    if not answers:
        raise InputError("no rating was given")
    saved = read_ratings(folder)
    corrects = any(saved.get(question, rating) != rating for question, rating in answers.items())
    with writing(folder, [RATINGS] if corrects else []):
        write_sheet(folder / RATINGS, [("question", "rating"), *(saved | dict(answers)).items()])


def describe(scale: RatingScale) -> str:
    ends = (scale.low, scale.low_label), (scale.high, scale.high_label)
    return " to ".join(f"{end:g} ({label.lower()})" if label else f"{end:g}" for end, label in ends)


def _own_scale(question: str) -> RatingScale:
    ends = ITURRATE.get(question.capitalize(), ("Lowest", "Highest"))
    scale = RatingScale(OWN, question, 0, 4, 1, *ends)
    if (stated := _STATED.search(question)) and int(stated[1]) < int(stated[2]):
        low, high = int(stated[1]), int(stated[2])
        labels = {"low_label": stated[3], "high_label": stated[4]} if stated[3] else {}
        return replace(scale, low=low, high=high, step=math.ceil((high - low) / 20), **labels)
    return scale
