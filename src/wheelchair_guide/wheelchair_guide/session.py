"""The steps of a guided session, and what the operator may do at each."""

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
from wheelchair_analysis.ratings import RATINGS, add_ratings
from wheelchair_analysis.reports.run import write_report
from wheelchair_common.errors import InputError
from wheelchair_common.settings import Settings
from wheelchair_common.settings.files import override
from wheelchair_common.topics.eeg import SignalQuality
from wheelchair_common.topics.guide import GuideRequest, GuideState
from wheelchair_console.settings import ScreenSettings
from wheelchair_guide import jobs
from wheelchair_guide.early_end import EarlyEnd
from wheelchair_guide.participant_store import RUNS, ParticipantStore
from wheelchair_guide.recording_block import Publishers, RecordingBlock
from wheelchair_guide.settings import GuideSettings

Job = Callable[[], list[str]]

_ADVICE = {
    "photodiode": "Put the photodiode on the patch, and measure the screen's delay.",
    "calibration": "Record a calibration. The rider's screen says what to do.",
    "test": "Test the model online.",
    "practice": "Practise in the simulator.",
    "drive": "Drive. Press Finish on this page to end a run.",
    "rate": "Enter the rider's ratings, and open the report.",
}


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
        self._notes: list[str] = []
        self._read_store()

    @property
    def delay_s(self) -> float:
        """Measured since the console started, so not yet in the onsets that it reports."""
        return self._settings.section(ScreenSettings).delay_s - self._console_delay_s

    def state(self) -> GuideState:
        if self.block:
            presenter = self.block.presenter
            text = self._blocker() or f"About {presenter.left_s / 60 + 0.5:.0f} min to go."
            return GuideState(self._step, text, ("stop",), round(presenter.progress, 2))
        if self._job:
            return GuideState(self._step, "Working on the recording.", (), 1.0)
        offers = self._offers()
        verdict = [f"Model: {self._model.header.verdict}"] if self._model else []
        if self._refusal and self._model and self._refusal not in self._model.header.verdict:
            verdict.append(f"Not for a real chair: {self._refusal}.")
        shown = partial(GuideState, notes=(*verdict, *self._notes), reports=self._reports)
        if blocker := self._blocker():
            return shown("signal", blocker, tuple({"rate"} & set(offers)))
        advice = _ADVICE | {name: step.advice for name, step in self._setup.items()}
        signal = f"Mend the signal first ({self.quality.message}). " if self.quality.message else ""
        return shown(offers[0], signal + advice[offers[0]], offers)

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
                self._rate(request.ratings.tolist())
            else:
                self._record(action)
        except InputError as error:
            self._notes = [str(error)]

    def tick(self, now: float) -> None:
        if block := self.block:
            block.presenter.tick(now, may_go_on=not self._blocker())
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

    def _read_store(self) -> None:
        store = self._store
        self._settings = override(self._settings, store.measured(), "measured.yaml")
        self._model = load_model(store.models()[-1]) if store.models() else None
        self._refusal = ""
        """Why the model, though it may practise, may not drive this real chair."""
        if self._model and self._model.header.drivable and self._settings.run.real_base:
            forecast = forecast_for(self._model, self._settings)
            self._refusal = forecast.refusal(self._settings) if forecast else ""
        self._run = store.last_run()
        folders = [*(path.parent for path in store.models()[-1:]), *filter(None, [self._run])]
        self._reports = tuple(str(path) for f in folders for path in f.glob("report.html"))

    def _offers(self) -> tuple[str, ...]:
        """The advised one comes first."""
        settings, calibration = self._settings, self._calibration
        drivable = bool(self._model and self._model.header.drivable)
        missing = {
            name: step.is_missing(settings, name in self._done)
            for name, step in self._setup.items()
            if step.applies(settings)
        }
        has_photodiode = calibration.photodiode and bool(
            settings.section(ScreenSettings).photodiode
        )
        may_record = not any(missing.values())
        practised = self._run is not None
        unrated = self._run is not None and not (self._run / RATINGS).exists()
        # Each action: whether it is possible, and whether it is due.
        actions = {
            "rate": (practised, unrated),
            **{name: (True, missing[name] and not drivable) for name in missing},
            "photodiode": (
                has_photodiode,
                not settings.section(ScreenSettings).delay_s and not self._done,
            ),
            "calibration": (may_record, not drivable or bool(self._refusal and practised)),
            "top_up": (may_record and bool(self._model and calibration.top_up_trials), False),
            "test": (drivable, "test" not in self._done and not practised),
            "practice": (drivable, not practised),
            "drive": (drivable and not self._refusal, True),
        }
        possible = [action for action, (allowed, _) in actions.items() if allowed]
        advised = next(action for action in possible if actions[action][1])
        return advised, *(action for action in possible if action != advised)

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
        follow_ups["test"] = partial(jobs.judge, block)
        self._afterwards = follow_ups.get(action, partial(jobs.fit, settings, store, folder, model))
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
        if repeats := self.block.presenter.repeats:
            self._notes.append(f"Trials that were spoiled by a dropout, and repeated: {repeats}.")
        if self._early_end and self._early_end.note:
            self._notes.append(self._early_end.note)
        self.block = self._early_end = None
        self._block_over.set()
        if failure:
            self._notes = [failure]
        else:
            self._job = self._pool.submit(self._afterwards)

    def _rate(self, ratings: list[float]) -> None:
        assert self._run is not None
        answers = zip(self._settings.section(GuideSettings).questions, ratings, strict=False)
        add_ratings(self._run, {question: value for question, value in answers if 0 <= value <= 4})
        write_report(self._run)
        self._notes = ["The ratings are in the run's report."]
