"""The motor imagery page: the turning bar, and the spoken menu."""

from functools import partial

from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.spoken_menu import BAR
from wheelchair_console.page import Page
from wheelchair_console.views import sounds


def connect(bus: Bus, settings: Settings, page: Page) -> None:
    bus.subscribe(BAR, partial(page.tell, "bar"))
    sounds.connect(bus, settings, page)
