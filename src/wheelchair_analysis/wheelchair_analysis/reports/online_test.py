"""An online test's `test.csv`, and its report."""

from pathlib import Path
from typing import NamedTuple, Self

from wheelchair_analysis.folder import date_in_name
from wheelchair_analysis.reports.page import Table, about, render
from wheelchair_analysis.sheets import read_sheet, refusing_cells

TEST_FILE = "test.csv"
GOOD_ACCURACY = 0.75
_WORDS = {True: "yes", False: "no", None: "left out"}


class OnlineTestResult(NamedTuple):
    folder: Path
    model: str
    """The name of its folder."""
    answers: tuple[bool | None, ...]
    """Whether each trial was right; None if it had no EEG to judge, or no screen."""

    @classmethod
    def read(cls, folder: Path) -> Self:
        rows = read_sheet(folder / TEST_FILE)
        answers = {word: answer for answer, word in _WORDS.items()}
        with refusing_cells(folder / TEST_FILE):
            words = [row["correct"].lower() for row in rows]
            if unknown := set(words) - answers.keys():
                raise ValueError(f"{min(unknown)!r:.40} is not one of {', '.join(answers)}")
        return cls(folder, rows[0].get("model", "") if rows else "", tuple(map(answers.get, words)))

    @property
    def judged(self) -> int:
        return len(self.answers) - self.answers.count(None)

    @property
    def good(self) -> bool:
        return self.answers.count(True) >= GOOD_ACCURACY * self.judged > 0

    @property
    def text(self) -> str:
        right = f"{self.answers.count(True)} of {self.judged} trials right"
        lost = self.answers.count(None)
        return f"{right}, and {lost} left out for lack of EEG or screen" if lost else right

    def write(self, participant: str) -> None:
        rows = [(n, _WORDS[answer], self.model) for n, answer in enumerate(self.answers, 1)]
        note = "A trial that was left out does not count against the participant."
        table = Table("Trials", TEST_FILE, ("trial", "correct", "model"), rows, note)
        table.save(self.folder / TEST_FILE)
        lines = [
            about(date_in_name(self.folder), participant),
            f"{self.text}. A good test has {GOOD_ACCURACY:.0%} right.",
        ]
        page = self.folder / "report.html"
        render("base.html", page, title="Online test", lines=lines, charts=[], tables=[table])
