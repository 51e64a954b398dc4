"""The mapper node's part that keeps the places and zones."""

from shared_control.home.keep_out import KeepOut
from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.home import HOME


def connect(bus: Bus, settings: Settings, *, live: bool) -> KeepOut:
    """Only a `live` run changes files outside its own folder, so that a seed fixes a ride."""
    keep_out = KeepOut(settings.chair)
    bus.subscribe(HOME, keep_out.on_home)
    return keep_out
