"""`ratings.csv`: the rider's answers after a run."""

import math
from collections.abc import Mapping
from pathlib import Path

from wheelchair_analysis.sheets import read_sheet, write_sheet
from wheelchair_common.errors import InputError

RATINGS = "ratings.csv"
MAX_QUESTION = 200


def read_ratings(folder: Path) -> dict[str, float]:
    try:
        rows = read_sheet(folder / RATINGS)
        return {row["question"]: float(row["rating"].replace(",", ".")) for row in rows}
    except (KeyError, ValueError) as error:
        raise InputError(
            f"{folder / RATINGS}: expected a question and a number in each row"
        ) from error


def add_ratings(folder: Path, answers: Mapping[str, float]) -> None:
    for question, rating in answers.items():
        if not (0 < len(question) <= MAX_QUESTION and math.isfinite(rating)):
            raise InputError(f"a rating needs a question of 1-{MAX_QUESTION} letters, and a number")
    ratings = read_ratings(folder) | dict(answers)
    write_sheet(folder / RATINGS, [("question", "rating"), *ratings.items()])
