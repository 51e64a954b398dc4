"""The mapper: from the sensors to the chair's pose, the grids and the people."""

from shared_control.mapping.mapper import Mapper
from wheelchair_common.bus import Bus
from wheelchair_common.node import run_node
from wheelchair_common.settings import Settings
from wheelchair_common.topics import sensing
from wheelchair_common.topics.navigation import MAP
from wheelchair_common.topics.people import SURROUNDINGS
from wheelchair_common.topics.sensing import Scan


def connect(bus: Bus, settings: Settings) -> None:
    mapper = Mapper(settings)
    say_map, say_surroundings = bus.publisher(MAP), bus.publisher(SURROUNDINGS)
    scans = 0

    def hear_scan(scan: Scan) -> None:
        nonlocal scans
        if mapper.hear_scan(scan):
            if scans % 5 == 0:
                say_map(mapper.grid(scan.stamp))
            scans += 1
            say_surroundings(mapper.surroundings(scan.stamp))

    bus.subscribe(sensing.TF_STATIC, mapper.mounts.update)
    bus.subscribe(sensing.ODOM, mapper.hear_odometry)
    bus.subscribe(sensing.SCAN, hear_scan)


def main() -> None:
    run_node("mapper", connect)
