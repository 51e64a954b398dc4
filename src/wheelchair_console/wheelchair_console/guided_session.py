"""A guided session on the pages: the steps for the operator, and the lessons for the rider."""

from functools import partial

import numpy as np

from wheelchair_common.bus import Bus
from wheelchair_common.topics.guide import GUIDE, GUIDE_REQUEST, LESSON, GuideRequest, GuideState
from wheelchair_console.page import Page
from wheelchair_console.server import PageMessage


def connect(bus: Bus, page: Page) -> None:
    ask = bus.publisher(GUIDE_REQUEST)

    def on_state(state: GuideState) -> None:
        page.reports = state.reports
        page.show("guide", state)

    def on_request(message: PageMessage) -> None:
        match message.data:
            case {"action": str(action), "ratings": list(given)}:
                target = str(message.data.get("target", ""))
                ratings = [rating if _is_rating(rating) else np.nan for rating in given]
                if (action + target).isprintable():
                    ask(GuideRequest(action, np.array(ratings, float), target))

    bus.subscribe(GUIDE, on_state)
    bus.subscribe(LESSON, partial(page.show, "lesson"))
    page.on("guide", on_request)
    page.on("stop", lambda _: ask(GuideRequest("stop")))


def _is_rating(value: object) -> bool:
    """Whether it is on its scale is for the guide to say. The page sends a blank as null."""
    return isinstance(value, int | float) and 0 <= value < 1e6
