"""The `guide` node: a guided session, from the signal check to the ratings."""

from dataclasses import replace

from bci_paradigms.tactile_p300.pulser import TICK_S
from bci_systems.system import system_of
from wheelchair_common.bus import Bus
from wheelchair_common.launching import NEXT
from wheelchair_common.node import OF_THE_SYSTEM, run_node
from wheelchair_common.settings import Settings
from wheelchair_common.topics.eeg import EEG, SIGNAL_QUALITY
from wheelchair_common.topics.guide import GUIDE, GUIDE_REQUEST, LESSON, GuideState
from wheelchair_common.topics.selection import MENU, PRESENCE, PRESENT, STIMULUS, Stimulus
from wheelchair_common.topics.tactors import VIBRATE
from wheelchair_guide.recording_block import Publishers
from wheelchair_guide.session import GuidedSession

SHOW_S, FLUSH_S = 0.2, 0.5


def connect(bus: Bus, settings: Settings) -> None:
    shown: GuideState | None = None

    def leave(run: str) -> None:
        (settings.run.out / NEXT).write_text(run)
        bus.finish()

    def on_stimulus(stimulus: Stimulus) -> None:
        if session.block:
            session.block.on_stimulus(replace(stimulus, onset=stimulus.onset + session.delay_s))

    def show() -> None:
        nonlocal shown
        if (state := session.state()) != shown:
            publish_state(shown := state)

    topics = (bus.publisher(LESSON), bus.publisher(MENU), bus.publisher(PRESENT))
    session = GuidedSession(
        settings, Publishers(bus.eeg_now, *topics, bus.publisher(VIBRATE)), leave
    )
    publish_state = bus.publisher(GUIDE)
    bus.subscribe(GUIDE_REQUEST, session.request)
    bus.subscribe(SIGNAL_QUALITY, lambda quality: setattr(session, "quality", quality))
    bus.subscribe(PRESENCE, lambda presence: setattr(session, "page_ready", presence.visible))
    bus.subscribe(EEG, lambda chunk: session.block.on_eeg(chunk) if session.block else None)
    bus.subscribe(STIMULUS, on_stimulus)
    bus.every(TICK_S, lambda: session.tick(bus.eeg_now()))
    bus.every(SHOW_S, show)
    bus.every(FLUSH_S, lambda: session.block.flush() if session.block else None)
    bus.at_exit(session.close)
    if present_stimuli := system_of(settings).calibration.connect:
        present_stimuli(bus, settings)


def main() -> None:
    run_node("guide", connect, sections=["control", "guide", "p300", "screen", OF_THE_SYSTEM])
