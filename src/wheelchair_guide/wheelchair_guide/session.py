"""A guided session: it records what the operator asks for, and keeps the results."""

import math
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial

import numpy as np

from bci_acquisition.lsl import photodiode
from bci_decoder.model import Model, load_model
from bci_paradigms.flashes.train import Group
from bci_paradigms.protocol import Period
from bci_systems.models import forecast_for
from bci_systems.system import system_of
from wheelchair_analysis.ratings import add_ratings, checked
from wheelchair_analysis.reports.run import write_report
from wheelchair_common.channels import match_channels, some
from wheelchair_common.errors import InputError
from wheelchair_common.launching import EARLIER_SESSIONS, REFUSED
from wheelchair_common.settings import Settings
from wheelchair_common.settings.files import override
from wheelchair_common.topics.eeg import SignalQuality
from wheelchair_common.topics.guide import GuideRequest, GuideState
from wheelchair_console.settings import ScreenSettings
from wheelchair_guide import advice, jobs
from wheelchair_guide.early_end import EarlyEnd
from wheelchair_guide.history import History
from wheelchair_guide.participant_store import RUNS, ParticipantStore
from wheelchair_guide.recording_block import Publishers, RecordingBlock
from wheelchair_guide.settings import GuideSettings

Job = Callable[[], list[str]]


class GuidedSession:
    def __init__(
        self, settings: Settings, publishers: Publishers, leave: Callable[[str], object]
    ) -> None:
        """`leave` ends this graph, so that a run can take its place."""
        run = settings.run
        if run.desk is None:
            raise InputError("the guide needs a participant: launch a system with participant:=ID")
        self.quality = SignalQuality(False, "waiting for EEG")
        self.page_ready = False
        self.block: RecordingBlock | None = None
        self._settings, self._publishers, self._leave = settings, publishers, leave
        self._calibration = system_of(settings).calibration
        self._setup = {step.name: step for step in self._calibration.setup}
        self._store = ParticipantStore(run.desk, run.system, run.preset)
        self._console_delay_s = settings.section(ScreenSettings).delay_s
        # The default seed would give a person the same order of trials at every visit.
        self._rng = np.random.default_rng(run.seed or None)
        self._pool = ThreadPoolExecutor(2)
        self._job: Future[list[str]] | None = None
        self._afterwards: Job = list
        self._early_end: EarlyEnd | None = None
        self._block_over = threading.Event()
        self._step = ""
        self._done: set[str] = set()
        self._earlier = os.environ.get(EARLIER_SESSIONS, self._store.newest_name())
        refused = run.out / REFUSED
        self._notes = [refused.read_text("utf-8")] if refused.exists() else []
        self._read_store()

    @property
    def delay_s(self) -> float:
        """Measured since the console started, so not yet in the onsets that it reports."""
        return self._settings.section(ScreenSettings).delay_s - self._console_delay_s

    def state(self) -> GuideState:
        history, missing = self._history, self._missing_channels()
        state = partial(
            GuideState,
            reports=tuple(history.reports),
            report_titles=tuple(history.reports.values()),
            models=history.models,
            runs=history.runs,
            scales=history.scales,
            missing_channels=missing,
            returning=history.returning,
        )
        if self.block:
            presenter = self.block.presenter
            text = self._blocker() or f"About {presenter.left_s / 60 + 0.5:.0f} min to go."
            progress, notes = round(presenter.progress, 2), tuple(self.block.notes)
            return state(self._step, text, ("stop",), progress, notes)
        if self._job:
            return state(self._step, "Working on the recording.", (), 1.0)
        state = partial(state, notes=(*self._verdicts(), *self._notes))
        has_model = self._model is not None and missing != self._model.header.channels
        offers = advice.offers(
            self._settings, history, self._done, has_model=has_model, refused=bool(self._refusal)
        )
        if blocker := self._blocker():
            return state("signal", blocker, tuple(a for a in offers if a in advice.PAPERWORK))
        if missing:
            lack = f"The model needs {some(missing)}, which the amplifier does not send."
            return state("signal", f"{lack} Mend that, or record a new calibration.", offers)
        signal = f"Mend the signal first ({self.quality.message}). " if self.quality.message else ""
        if not signal and history.returning and offers[0] == "test":
            signal = "The signal is good, with every channel that the model needs. "
        return state(offers[0], signal + advice.words_for(offers[0], self._settings), offers)

    def request(self, request: GuideRequest) -> None:
        action = request.action
        if action not in self.state().offers:
            return
        try:
            if action == "stop":
                self._end_block("Stopped. What was recorded is kept, but not used.")
            elif action in RUNS:
                self._leave(action)
            elif action == "rate":
                self._rate(request.target, request.ratings.tolist())
            elif action == "use":
                self._store.choose_model(request.target)
                self._notes = []
                self._read_store()
            else:
                self._record(action)
        except (InputError, OSError) as error:
            self._notes = [str(error)]

    def tick(self, now: float) -> None:
        if block := self.block:
            block.tick(now, may_go_on=not self._blocker())
            if self._early_end:
                self._early_end.tick(block.flush)
            if block.failure or block.presenter.done:
                self._end_block(block.failure)
        elif self._job and self._job.done():
            job, self._job = self._job, None
            try:
                self._notes += job.result()
                self._done.add(self._step)
            except (InputError, OSError) as error:
                self._notes = [f"That did not work: {error}"]
            self._read_store()

    def close(self) -> None:
        if self.block:
            self._end_block("The session ended.")
        self._pool.shutdown()

    def _blocker(self) -> str:
        if not self.quality.streaming:
            return f"Check the amplifier: {self.quality.message}."
        return "" if self.page_ready else "Open the rider's screen, and answer its question."

    def _missing_channels(self) -> tuple[str, ...]:
        sent = [electrode.name for electrode in self.quality.electrodes]
        if not (self._model and sent):
            return ()
        wanted = self._model.header.channels
        try:
            columns = match_channels(wanted, sent).columns
        except InputError:
            return wanted
        return tuple(name for name, column in zip(wanted, columns, strict=True) if column is None)

    def _verdicts(self) -> list[str]:
        """Of the model in use, and of a newer one that could not take its place."""
        models, notes = self._history.models, []
        in_use = next((model for model in models if model.in_use), None)
        if in_use and not models[0].drivable and models[0].name == self._history.last_step:
            notes.append(f"The new model cannot drive, so that of {in_use.date} stays in use.")
        for model in (in_use or models[0],) if models else ():
            notes.insert(0, f"Model: {model.verdict}")
            if self._refusal and self._refusal not in model.verdict:
                notes.insert(1, f"Not for a real chair: {self._refusal}.")
        return notes

    def _read_store(self) -> None:
        self._settings = override(self._settings, self._store.measured(), "measured.yaml")
        self._history = History(self._store, self._settings, self._earlier)
        path = self._history.model_in_use
        self._model = load_model(path) if path else None
        self._refusal = ""
        """Why the model, though it may practise, may not drive this real chair."""
        if self._model and self._settings.run.real_base:
            forecast = forecast_for(self._model, self._settings)
            self._refusal = forecast.refusal(self._settings) if forecast else ""

    def _record(self, action: str) -> None:
        settings, store = self._settings, self._store
        folder = store.new("calibration" if action == "top_up" else action)
        model: Model | None = self._model if action in ("top_up", "test") else None
        self.block = block = RecordingBlock(
            settings, self._publishers, self._periods(action), folder, model
        )
        self._step, self._notes, self._block_over = action, [], threading.Event()
        open_ended = settings.run.preset != "paper" and not settings.section(GuideSettings).trials
        if action == "calibration" and open_ended and block.presenter.trials:
            read = partial(jobs.recorded, folder)
            self._early_end = EarlyEnd(settings, block.presenter, read, self._pool)
        follow_ups: dict[str, Callable[[], list[str]]] = {
            name: partial(jobs.evaluate, step, settings, store, folder)
            for name, step in self._setup.items()
        }
        if tested := self._history.model_in_use:
            follow_ups["test"] = partial(
                jobs.judge, settings, block, tested.parent.name, returning=self._history.returning
            )
        self._afterwards = follow_ups.get(action, partial(jobs.fit, settings, store, block, model))
        if action == "photodiode":
            stream, label = (
                settings.run.eeg.partition(":")[2],
                settings.section(ScreenSettings).photodiode,
            )
            light = self._pool.submit(photodiode.watch, stream, label, self._block_over)
            self._afterwards = partial(jobs.measure_delay, settings, store, light, block.onsets)

    def _periods(self, action: str) -> Sequence[Period]:
        settings = self._settings
        if action in self._setup:
            return self._setup[action].protocol(settings, self._rng)
        if action == "photodiode":
            flash = Period(0.6, text="Measuring the screen", groups=(Group(0, (0,)),))
            return [Period(3.0), *[flash] * 20]
        trials = {
            "calibration": settings.section(GuideSettings).trials,
            "top_up": self._calibration.top_up_trials,
            "test": settings.section(GuideSettings).test_trials,
        }
        return [*self._calibration.protocol(settings, self._rng, trials[action]), Period(1.0)]

    def _end_block(self, failure: str) -> None:
        assert self.block is not None
        self.block.close()
        self._notes += self.block.notes
        if self._early_end and self._early_end.note:
            self._notes.append(self._early_end.note)
        self.block = self._early_end = None
        self._block_over.set()
        if failure:
            self._notes = [failure]
        else:
            self._job = self._pool.submit(self._afterwards)

    def _rate(self, name: str, ratings: list[float]) -> None:
        """With no `name`, they are for the last run."""
        run = next((run for run in self._history.runs if name in (run.name, "")), None)
        if run is None:
            raise InputError(f"There is no run {name!r:.80} to rate.")
        given = zip(self._history.scales, ratings, strict=False)
        answers = {scale.question: value for scale, value in given if not math.isnan(value)}
        try:
            add_ratings(self._store.folder / run.name, checked(answers, self._settings))
        except InputError as error:
            raise InputError(f"Not saved: {error}.") from error
        self._read_store()
        write_report(self._store.folder / run.name)
        self._notes = [f"The ratings are in the report: {run.title}."]
