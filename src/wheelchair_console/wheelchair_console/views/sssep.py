"""The SSSEP page: the tactors, and the spoken cues of waking up."""

from functools import partial

from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.spoken_menu import SOUND
from wheelchair_console.page import Page
from wheelchair_console.views import tactors


def connect(bus: Bus, settings: Settings, page: Page) -> None:
    tactors.connect(bus, settings, page)
    bus.subscribe(SOUND, partial(page.tell, "sound"))
