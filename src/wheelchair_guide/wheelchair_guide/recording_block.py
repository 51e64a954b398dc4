"""One protocol, presented to the rider and recorded."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bci_decoder.model import Model
from bci_paradigms.cue_presenter import CuePresenter
from bci_paradigms.flashes.settings import P300Settings
from bci_paradigms.protocol import Period
from bci_systems.system import system_of
from wheelchair_analysis.recording.eeg import EegWriter
from wheelchair_common.geometry import Pose
from wheelchair_common.settings import Settings
from wheelchair_common.topics.eeg import EegChunk, Fault
from wheelchair_common.topics.guide import Lesson
from wheelchair_common.topics.selection import Menu, Phase, Stimulus
from wheelchair_common.topics.tactors import MAX_DURATION_S, Tactor, Vibration
from wheelchair_guide.online_test import OnlineTest

WAIT = Lesson("Rest: the recording is held up, and will go on by itself")


@dataclass(frozen=True)
class Publishers:
    clock: Callable[[], float]
    lesson: Callable[[Lesson], object]
    menu: Callable[[Menu], object]
    present: Callable[[Stimulus], object]
    vibrate: Callable[[Vibration], object]


class RecordingBlock:
    def __init__(
        self,
        settings: Settings,
        publishers: Publishers,
        periods: Sequence[Period],
        folder: Path,
        model: Model | None,
    ) -> None:
        """With a model, each trial is also decoded as it happens."""
        self.folder = folder
        self.online_test = OnlineTest(model) if model else None
        self.onsets: list[float] = []
        self.failure = ""
        self._publishers = publishers
        calibration, pace = system_of(settings).calibration, settings.section(P300Settings)
        self._options = tuple(calibration.menu(settings))
        self._writer = EegWriter(folder, time.time() - publishers.clock(), self._fail)
        pace_s = pace.interval_s, pace.fitting(calibration.stimulus_s(settings))
        self.presenter = CuePresenter(
            periods, pace_s, self._begin, publishers.present, self._writer.mark
        )
        self._lesson = Lesson()
        self._number = 0
        self._vibrating: set[str] = set()

    @property
    def notes(self) -> list[str]:
        """For the operator and the report."""
        counts = {"repeated": self.presenter.repeats, "left out": self.presenter.left_out}
        spoiled = "Trials that lost their EEG or the rider's screen, and were"
        return [f"{spoiled} {fate}: {count}." for fate, count in counts.items() if count]

    def tick(self, now: float, may_go_on: bool) -> None:
        self.presenter.tick(now, may_go_on)
        if not may_go_on and self.presenter.waiting and self._lesson != WAIT:
            self._lesson = WAIT
            self._publishers.lesson(WAIT)

    def on_eeg(self, chunk: EegChunk) -> None:
        self._writer.add(chunk)
        lost = chunk.after_gap or (
            len(chunk.faults) and np.mean(chunk.faults >= Fault.RAILED) > 0.5
        )
        if lost:
            self.presenter.spoil()
        if self.online_test:
            self.online_test.on_eeg(chunk)
            if self._lesson.picture:
                self._publishers.lesson(replace(self._lesson, feedback=self.online_test.feedback))

    def on_stimulus(self, stimulus: Stimulus) -> None:
        self.onsets.append(stimulus.onset)
        self.presenter.on_stimulus(stimulus)
        if self.online_test:
            self.online_test.on_stimulus(stimulus)

    def flush(self) -> None:
        self._writer.flush()

    def close(self) -> None:
        self._begin(self._number + 1, Period(0.0))
        self._publishers.menu(Menu(self._number, Phase.PAUSED, False, Pose(), ()))
        self._writer.close()

    def _begin(self, number: int, period: Period) -> None:
        publishers, self._number = self._publishers, number
        if self.online_test:
            self.online_test.begin(period, publishers.clock(), self.presenter.spoiled)
        self._lesson = Lesson(period.text, period.picture, period.task if period.scored else "")
        publishers.lesson(self._lesson)
        publishers.menu(
            Menu(number, Phase.WAITING_COMMAND, True, Pose(), self._options, period.target)
        )
        duration_s = min(period.duration_s + 0.5, MAX_DURATION_S)
        for name in self._vibrating | period.frequencies_hz.keys():
            hz = period.frequencies_hz.get(name, 0.0)
            publishers.vibrate(Vibration(0, Tactor[name.upper()], hz, duration_s))
        self._vibrating = set(period.frequencies_hz)

    def _fail(self, error: OSError) -> None:
        self.failure = f"Cannot record: {error.strerror}"
