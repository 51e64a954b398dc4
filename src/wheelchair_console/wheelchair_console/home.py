"""The home on the pages: the whole map, where the chair is on it, and places and zones to edit."""

from collections.abc import Callable
from functools import partial
from typing import Any

from wheelchair_common.bus import Bus, Reply
from wheelchair_common.errors import InputError
from wheelchair_common.topics.home import (
    HOME,
    HOME_EDIT,
    HOME_REPLY,
    INITIAL_POSE,
    LOCALISATION,
    SAVE_MAP,
    HomeReply,
    InitialPose,
)
from wheelchair_common.topics.navigation import MAP, Grid
from wheelchair_common.topics.saved_map import SAVED_MAP
from wheelchair_console.encoding import whole_map
from wheelchair_console.home_requests import read_edit, read_pose
from wheelchair_console.page import Page
from wheelchair_console.server import PageMessage

REFRESH_S = 0.5


def connect(bus: Bus, page: Page) -> None:
    bus.subscribe(LOCALISATION, partial(page.show, "localisation"))
    bus.subscribe(HOME, partial(page.show, "home"))
    _show_grids(bus, page)
    _offer_edits(bus, page)


def _show_grids(bus: Bus, page: Page) -> None:
    """Both, since `/map` is not in the saved map's frame until the chair has found itself. They are
    encoded only while an operator is looking."""
    unsent: dict[str, Grid] = {}

    def refresh() -> None:
        while unsent and page.has_operator:
            kind, grid = unsent.popitem()
            page.show(kind, whole_map(grid), operator_only=True)

    bus.subscribe(MAP, partial(unsent.__setitem__, "whole_map"))
    bus.subscribe(SAVED_MAP, partial(unsent.__setitem__, "saved_map"))
    bus.every(REFRESH_S, refresh)


def _offer_edits(bus: Bus, page: Page) -> None:
    publish_edit, publish_pose = bus.publisher(HOME_EDIT), bus.publisher(INITIAL_POSE)

    def answer(kind: str, reply: Reply | HomeReply) -> None:
        page.tell(kind, reply, operator_only=True)

    def set_pose(data: dict[str, Any]) -> None:
        publish_pose(InitialPose(bus.now(), "map", read_pose(data)))

    def or_refuse(act: Callable[[dict[str, Any]], None], message: PageMessage) -> None:
        try:
            act(message.data)
        except InputError as error:
            answer("home_reply", Reply(False, str(error)))

    save_map = bus.client(SAVE_MAP, partial(answer, "map_reply"))
    bus.subscribe(HOME_REPLY, partial(answer, "home_reply"))
    page.on("edit_home", partial(or_refuse, lambda data: publish_edit(read_edit(data))))
    page.on("set_pose", partial(or_refuse, set_pose))
    page.on("save_map", lambda _: save_map())
