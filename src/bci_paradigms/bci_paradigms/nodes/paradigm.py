"""The `paradigm` node: evidence in, commands out, by the state machine of the run's system."""

from wheelchair_common.bus import Bus
from wheelchair_common.node import OF_THE_SYSTEM, run_node
from wheelchair_common.plugins import SYSTEMS
from wheelchair_common.settings import Settings
from wheelchair_common.topics.run import send_heartbeats


def connect(bus: Bus, settings: Settings) -> None:
    send_heartbeats(bus, "paradigm")
    SYSTEMS.load(settings.run.system).paradigm(bus, settings)


def main() -> None:
    run_node("paradigm", connect, sections=["chair", "control", "navigation", OF_THE_SYSTEM])
