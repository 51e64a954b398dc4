"""The motor imagery page: the turning bar, and the spoken menu."""

from functools import partial

from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.spoken_menu import BAR, SOUND
from wheelchair_console.page import Page


def connect(bus: Bus, settings: Settings, page: Page) -> None:
    bus.subscribe(BAR, partial(page.tell, "bar"))
    bus.subscribe(SOUND, partial(page.tell, "sound"))
