"""A participant's folder. Everything in it gets a new name, so nothing is overwritten."""

import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from bci_decoder.model import load_model
from wheelchair_analysis.folder import MODEL_FILE, new_folder
from wheelchair_analysis.reports.online_test import TEST_FILE, OnlineTestResult
from wheelchair_common.errors import InputError
from wheelchair_common.folders import refusing
from wheelchair_common.settings.files import merge
from wheelchair_common.text import read_yaml

RUNS = ("practice", "drive")
CHOICES_FILE = "model_in_use.yaml"


class Verdict(NamedTuple):
    text: str
    drivable: bool


class ParticipantStore:
    """What one system and preset have left in the folder. Each list is oldest first."""

    def __init__(self, folder: Path, system: str, preset: str) -> None:
        self.folder = folder
        self._tag = f"{system}_{preset}"
        self._measured = folder / "measured.yaml"
        self._verdicts: dict[Path, Verdict] = {}

    def new(self, what: str) -> Path:
        return new_folder(self.folder / f"{time.strftime('%Y-%m-%d_%H%M%S')}_{self._tag}_{what}")

    def newest_name(self) -> str:
        """The name of any later folder sorts after it."""
        return max((path.name for path in self.folder.glob(f"*_{self._tag}_*")), default="")

    def models(self) -> list[Path]:
        return self._holding(MODEL_FILE, "calibration")

    def verdict(self, model: Path) -> Verdict:
        """A damaged model is one that cannot drive, and does not keep the others from it."""
        if model not in self._verdicts:
            try:
                header = load_model(model).header
                self._verdicts[model] = Verdict(header.verdict, header.drivable)
            except InputError as error:
                self._verdicts[model] = Verdict(str(error).removeprefix(f"{model}: "), False)
        return self._verdicts[model]

    def model_in_use(self) -> Path | None:
        """The newest that can drive, unless the operator has chosen another since it was made."""
        fit = {path.parent.name: path for path in self.models() if self.verdict(path).drivable}
        newest = next(reversed(fit), "")
        match self._choices().get(self._tag):
            case {"model": str(chosen), "over": str(over)} if chosen in fit and newest <= over:
                return fit[chosen]
        return fit.get(newest)

    def choose_model(self, name: str) -> None:
        """`name` is that of its folder."""
        models = {path.parent.name: path for path in self.models()}
        if name not in models or not self.verdict(models[name]).drivable:
            raise InputError(f"There is no model {name!r:.80} that can drive.")
        choices = self._choices() | {self._tag: {"model": name, "over": max(models)}}
        with refusing(self.folder / CHOICES_FILE):
            (self.folder / CHOICES_FILE).write_text(yaml.safe_dump(choices), "utf-8")

    def tests(self) -> list[OnlineTestResult]:
        """The first release did not name the model, and always tested the newest."""
        models, results = [path.parent.name for path in self.models()], []
        for path in self._holding(TEST_FILE, "test"):
            newest = max((name for name in models if name < path.parent.name), default="")
            with suppress(InputError):  # a damaged table must not keep the participant waiting
                result = OnlineTestResult.read(path.parent)
                results.append(result._replace(model=result.model or newest))
        return results

    def runs(self) -> list[Path]:
        return [summary.parent for summary in self._holding("summary.json", *RUNS)]

    def last_run(self) -> Path | None:
        return next(reversed(self.runs()), None)

    def measured(self) -> dict[str, Any]:
        """Settings that a session has found out, such as the screen's delay."""
        return read_yaml(self._measured) if self._measured.exists() else {"version": 1}

    def keep(self, changes: dict[str, Any]) -> None:
        self._measured.write_text(yaml.safe_dump(merge(self.measured(), changes)), "utf-8")

    def _choices(self) -> dict[str, Any]:
        path = self.folder / CHOICES_FILE
        return read_yaml(path) if path.exists() else {"version": 1}

    def _holding(self, file: str, *kinds: str) -> list[Path]:
        patterns = [f"*_{self._tag}_{kind}*/{file}" for kind in kinds]
        return sorted(path for pattern in patterns for path in self.folder.glob(pattern))
