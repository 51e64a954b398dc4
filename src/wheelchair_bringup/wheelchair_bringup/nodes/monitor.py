"""Tells the terminal what a base that runs alone is doing, and ends it after `duration`."""

import math

from wheelchair_common.bus import Bus
from wheelchair_common.node import run_node
from wheelchair_common.settings import Settings
from wheelchair_common.topics.run import HEALTH, Health
from wheelchair_common.topics.sensing import ODOM, Odometry

PERIOD_S = 0.5


def connect(bus: Bus, settings: Settings) -> None:
    ready = math.inf
    reading = shown = ""

    def on_health(health: Health) -> None:
        nonlocal ready
        if health.warning:
            print(f"warning: {health.warning}", flush=True)
        elif health.node == "base" and ready == math.inf:
            ready = bus.now()
            print("Ready. The base follows /cmd_vel, with no safety gate.", flush=True)

    def on_odometry(odometry: Odometry) -> None:
        nonlocal reading
        (x, y, yaw), (v, w) = odometry.pose, odometry.velocity
        reading = f"at {x:z.2f}, {y:z.2f} m, {yaw:z.2f} rad; {v:z.2f} m/s, {w:z.2f} rad/s"

    def tick() -> None:
        nonlocal shown
        if reading != shown:
            print(shown := reading, flush=True)
        if bus.now() - ready >= (settings.run.duration or math.inf):
            bus.finish()

    bus.subscribe(HEALTH, on_health)
    bus.subscribe(ODOM, on_odometry)
    bus.every(PERIOD_S, tick)


def main() -> None:
    run_node("monitor", connect)
