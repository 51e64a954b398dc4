"""For every system that has tactors: what they report, and the words that say what they mean."""

from functools import partial

from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.tactors import VIBRATION
from wheelchair_console.page import Page
from wheelchair_console.views import sounds


def connect(bus: Bus, settings: Settings, page: Page) -> None:
    bus.subscribe(VIBRATION, partial(page.tell, "vibration"))
    sounds.connect(bus, settings, page)
