"""Passes tones and words to the rider's page, and tells both pages whether names can be spoken."""

from functools import partial

from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.spoken_menu import SOUND
from wheelchair_console import speech
from wheelchair_console.page import Page
from wheelchair_console.server import PageMessage


def connect(bus: Bus, settings: Settings, page: Page) -> None:
    bus.subscribe(SOUND, partial(page.tell, "sound"))
    if settings.run.preset == "paper" or settings.run.desk:
        return  # there is no list of places to speak
    espeak = speech.is_installed()
    pages_with_a_voice: set[int] = set()

    def show() -> None:
        page.show("speech", {"espeak": espeak, "browser": bool(pages_with_a_voice)})

    def on_voice(message: PageMessage) -> None:
        pages_with_a_voice.discard(message.page)
        if message.data.get("local") is True:
            pages_with_a_voice.add(message.page)
        show()

    for kind in ("voice", "closed"):
        page.on(kind, on_voice)
    show()
