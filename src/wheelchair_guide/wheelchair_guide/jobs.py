"""What follows a recording block. Each job may take a while, and returns notes for the operator."""

from concurrent.futures import Future
from dataclasses import replace
from pathlib import Path

from bci_acquisition.files import read_harmonised
from bci_acquisition.lsl.photodiode import delay_s
from bci_decoder import kinds
from bci_decoder.model import Model, save_model
from bci_systems.models import session, with_forecast
from bci_systems.system import SetupStep, system_of
from wheelchair_analysis.folder import MODEL_FILE
from wheelchair_analysis.reports.calibration import write_calibration
from wheelchair_analysis.sheets import write_sheet
from wheelchair_common.arrays import Floats
from wheelchair_common.errors import InputError
from wheelchair_common.settings import Settings
from wheelchair_console.settings import ScreenSettings
from wheelchair_guide.participant_store import ParticipantStore
from wheelchair_guide.recording_block import RecordingBlock

GOOD_ACCURACY = 0.75


def recorded(folder: Path) -> list[kinds.Session]:
    """What a block has written to its folder."""
    if not (files := sorted(folder.glob("eeg*.vhdr"))):
        raise InputError("no EEG was recorded")
    return [session(recording) for recording in read_harmonised(files)]


def fit(
    settings: Settings, store: ParticipantStore, folder: Path, previous: Model | None
) -> list[str]:
    calibration = system_of(settings).calibration
    options = replace(calibration.options(settings), previous=previous)
    model = kinds.calibrate(calibration.decoder, recorded(folder), options)
    save_model(with_forecast(model, settings), folder / MODEL_FILE)
    write_calibration(store.models()[-4:], folder / "report.html")
    return []


def evaluate(
    step: SetupStep, settings: Settings, store: ParticipantStore, folder: Path
) -> list[str]:
    notes, measured = step.evaluate(settings, lambda: recorded(folder))
    if measured:
        store.keep(measured)
    return notes


def measure_delay(
    settings: Settings,
    store: ParticipantStore,
    light: Future[tuple[Floats, Floats]],
    onsets: list[float],
) -> list[str]:
    # The onsets already hold the delay that is in force.
    total_s = round(settings.section(ScreenSettings).delay_s + delay_s(*light.result(), onsets), 4)
    store.keep({"screen": {"delay_s": total_s}})
    return [f"The screen lights {1000 * total_s:.0f} ms after its frame, which is now allowed for."]


def judge(block: RecordingBlock) -> list[str]:
    answers = block.online_test.answers if block.online_test else []
    rows = [(number, "yes" if right else "no") for number, right in enumerate(answers, 1)]
    write_sheet(block.folder / "test.csv", [("trial", "correct"), *rows])
    good = bool(answers) and sum(answers) >= GOOD_ACCURACY * len(answers)
    advice = "Go on to the simulator." if good else "Check the electrodes, rest, and record more."
    return [f"Online test: {sum(answers)} of {len(answers)} trials right. {advice}"]
