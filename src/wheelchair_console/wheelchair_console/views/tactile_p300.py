"""The tactile P300 screen."""

from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_console.page import Page
from wheelchair_console.views.tactors import show_tactors


def connect(bus: Bus, settings: Settings, page: Page) -> None:
    show_tactors(bus, page)
