"""The safety gate: the only writer of /cmd_vel."""

from collections.abc import Callable
from functools import partial

import numpy as np

from shared_control.outline import nearby
from shared_control.safety.braking import brakes_clear
from shared_control.safety.gate import PERIOD_S, STILL, Gate
from wheelchair_common.bus import Bus, R, Reply, Topic
from wheelchair_common.node import run_node
from wheelchair_common.settings import Settings
from wheelchair_common.topics import safety, sensing
from wheelchair_common.topics.eeg import SIGNAL_QUALITY
from wheelchair_common.topics.navigation import CMD_VEL_NAV
from wheelchair_common.topics.people import SURROUNDINGS
from wheelchair_common.topics.safety import GateState
from wheelchair_common.topics.selection import PRESENCE
from wheelchair_common.topics.sensing import Echo

STATE_PERIOD_S = 0.5


def connect(bus: Bus, settings: Settings) -> None:
    # Compiled now, so that the first obstacle does not have to wait for it.
    points = nearby(np.ones((2, 2)), settings.chair.outline, 0.0, 0.0, 0.0, 1.0)
    brakes_clear(settings.chair, points, 0.0, STILL, STILL, STILL)

    gate = Gate(settings)
    senses = gate.senses
    say_velocity, say_state = bus.publisher(sensing.CMD_VEL), bus.publisher(safety.GATE_STATE)
    said = GateState(bus.now(), gate.armed, gate.latched, gate.reason)
    say_state(said)

    def hear(topic: Topic[R], handler: Callable[[float, R], None]) -> None:
        bus.subscribe(topic, lambda record: handler(bus.now(), record))

    def hear_echo(name: str, echo: Echo) -> None:
        senses.hear_echo(bus.now(), name, echo)

    def cycle() -> None:
        nonlocal said
        now = bus.now()
        say_velocity(gate.step(now))
        state = gate.armed, gate.latched, gate.reason
        if said.armed and not gate.armed:
            bus.warn(f"chair stopped: {gate.reason}")
        if state != (said.armed, said.latched, said.reason) or now >= said.stamp + STATE_PERIOD_S:
            said = GateState(now, *state)
            say_state(said)

    def at_once(request: Callable[[], Reply]) -> Reply:
        reply = request()
        cycle()
        return reply

    bus.subscribe(sensing.TF_STATIC, senses.mounts.update)
    hear(sensing.ODOM, senses.hear_odometry)
    hear(SURROUNDINGS, senses.hear_surroundings)
    if settings.run.sensors != "sonar":
        hear(sensing.SCAN, senses.hear_scan)
    for name in senses.sonar_names:
        bus.subscribe(sensing.sonar(name), partial(hear_echo, name))
    hear(CMD_VEL_NAV, gate.hear_command)
    hear(SIGNAL_QUALITY, gate.hear_quality)
    hear(PRESENCE, gate.hear_presence)
    bus.serve(safety.ARM, lambda: at_once(lambda: gate.arm(bus.now())))
    bus.serve(safety.STOP, lambda: at_once(gate.stop))
    bus.serve(safety.RESET, lambda: at_once(gate.reset))
    bus.every(PERIOD_S, cycle)
    bus.at_exit(lambda: say_velocity(STILL))


def main() -> None:
    run_node("safety_gate", connect)
