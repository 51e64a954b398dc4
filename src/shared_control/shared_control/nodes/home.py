"""The mapper node's part that keeps the places and zones."""

from shared_control.home.keep_out import KeepOut
from shared_control.home.keeper import HomeKeeper
from shared_control.localisation.saved_map import saved_map_of
from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.home import HOME, HOME_EDIT, HOME_REPLY, LOCALISATION, Home, HomeEdit
from wheelchair_common.topics.navigation import MAP, NAVIGATOR_STATE, NavigatorState
from wheelchair_common.topics.people import SURROUNDINGS
from wheelchair_common.topics.sensing import ODOM


def connect(bus: Bus, settings: Settings, *, live: bool) -> KeepOut:
    """Only a `live` run changes files outside its own folder, so that a seed fixes a ride."""
    saved = saved_map_of(settings.run)
    keeper, keep_out = HomeKeeper(settings, saved, bus.warn, live=live), KeepOut(settings)
    publish_home, publish_reply = bus.publisher(HOME), bus.publisher(HOME_REPLY)
    published: Home | None = None

    def announce() -> None:
        nonlocal published
        if keeper.home is not published:
            keep_out.on_home(keeper.home)
            publish_home(published := keeper.home)

    def on_edit(edit: HomeEdit) -> None:
        reply = keeper.on_edit(edit)
        announce()
        publish_reply(reply)

    def on_navigator(state: NavigatorState) -> None:
        keeper.on_navigator(state)
        announce()

    announce()
    bus.subscribe(HOME_EDIT, on_edit)
    bus.subscribe(NAVIGATOR_STATE, on_navigator)
    bus.subscribe(LOCALISATION, keeper.on_localisation)
    bus.subscribe(SURROUNDINGS, lambda known: setattr(keeper, "pose", known.pose))
    bus.subscribe(ODOM, lambda odometry: setattr(keeper, "velocity", odometry.velocity))
    if saved is None:
        bus.subscribe(MAP, lambda grid: setattr(keeper, "grid", grid))
    return keep_out
