"""What a participant has done, in this session and before it, as the operator's page lists it."""

import math
from pathlib import Path

from wheelchair_analysis import ratings
from wheelchair_analysis.folder import date_in_name
from wheelchair_analysis.reports.online_test import OnlineTestResult
from wheelchair_analysis.summary import Summary
from wheelchair_common.errors import InputError
from wheelchair_common.settings import Settings
from wheelchair_common.topics.guide import StoredModel, StoredRun
from wheelchair_guide.participant_store import ParticipantStore

MAX_LISTED = 50
"""Of runs, and of reports. Older ones are still in the folder."""


class History:
    """The participant's folder as it was at one moment."""

    def __init__(self, store: ParticipantStore, settings: Settings, earlier: str) -> None:
        """`earlier` is the name of the newest folder that was there before this session."""
        self._earlier = earlier
        self.model_in_use = store.model_in_use()
        self.last_step = newest if self.is_new(newest := store.newest_name()) else ""
        """The name of the folder that this session made last."""
        self.scales = ratings.scales(settings)
        paths, tests, runs = store.models(), store.tests(), store.runs()
        last_tests = {test.model: test for test in tests}
        self.models = tuple(
            self._model(path, store, last_tests.get(path.parent.name)) for path in reversed(paths)
        )
        self.runs = tuple(self._run(folder) for folder in runs[::-1][:MAX_LISTED])
        folders = [*(path.parent for path in paths), *(test.folder for test in tests), *runs]
        shown = [self.model_in_use] if self.model_in_use else paths[-1:]
        first = [*(path.parent for path in shown), *runs[-1:]]
        self.reports = _reports([*first, *sorted(folders, reverse=True)[:MAX_LISTED]])
        """Their titles by their paths: the model's, the last run's, then the rest, newest first."""
        self.tests = [test for test in tests if self.is_new(test.folder.name)]
        """Of this session."""

    def is_new(self, name: str) -> bool:
        """Whether the folder of this name was made in this session."""
        return name > self._earlier

    @property
    def returning(self) -> bool:
        return any(model.drivable and not self.is_new(model.name) for model in self.models)

    @property
    def has_calibrated(self) -> bool:
        """In this session, however badly. The same goes for `has_run`."""
        return any(self.is_new(model.name) for model in self.models)

    @property
    def has_run(self) -> bool:
        return any(run.in_this_session for run in self.runs)

    @property
    def awaits_ratings(self) -> bool:
        """Only a run of this session does. A rider cannot rate last week's."""
        return self.has_run and all(map(math.isnan, self.runs[0].ratings))

    @property
    def failed_test(self) -> bool:
        """Whether the last test went badly, and nothing has been recorded since."""
        last = self.tests[-1] if self.tests else None
        return bool(last and last.judged and not last.good) and all(
            model.name < self.tests[-1].folder.name for model in self.models
        )

    def _model(
        self, path: Path, store: ParticipantStore, test: OnlineTestResult | None
    ) -> StoredModel:
        verdict, drivable = store.verdict(path)
        tested = f"{date_in_name(test.folder)}: {test.text}" if test else ""
        date, in_use = date_in_name(path.parent), path == self.model_in_use
        return StoredModel(path.parent.name, date, verdict, tested, drivable, in_use)

    def _run(self, folder: Path) -> StoredRun:
        try:
            outcome, saved = _outcome(Summary.read(folder)), ratings.read_ratings(folder)
        except InputError as error:
            outcome, saved = str(error), {}
        given = tuple(saved.get(scale.question, math.nan) for scale in self.scales)
        return StoredRun(folder.name, title(folder), outcome, given, self.is_new(folder.name))


def title(folder: Path) -> str:
    """Such as "Practice of 2026-03-01 14:05"."""
    kind = folder.name.rstrip("_0123456789").rpartition("_")[2]
    return f"{'Online test' if kind == 'test' else kind.capitalize()} of {date_in_name(folder)}"


def _outcome(summary: Summary) -> str:
    why = "" if summary.arrived else f": {summary.reason}"
    figures = f"{summary.time_s:.0f} s, {summary.path_m:.1f} m, missions: {summary.missions}"
    return f"{summary.outcome}{why}. {figures}."


def _reports(folders: list[Path]) -> dict[str, str]:
    pages = [folder / "report.html" for folder in folders]
    return {str(page): title(page.parent) for page in pages if page.exists()}
