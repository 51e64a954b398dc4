"""The rules that hold for every real base."""

import math
from dataclasses import replace

from wheelchair_base.driver import SILENCE_S, Driver, Report
from wheelchair_common.geometry import STILL, Velocity, clip
from wheelchair_common.settings import Settings

PERIOD_S = 0.025
STALL_S = 0.15
"""A cycle this late may have let the device's own watchdog stop the chair."""
BACKLOG_S = 0.1
"""After a stall, what arrives within this time may have waited in a queue."""
WILD = 10.0
"""A command this many times the chair's limit comes from something broken."""


class Guard:
    """Ramps commands, brakes when they cease, and never resumes an old speed.

    After a fault the chair stays still until it is asked to stand, or asked nothing. Odometry is
    withheld for longer than the safety gate will wait, so even the briefest fault latches the gate.
    """

    def __init__(self, driver: Driver, settings: Settings, now: float) -> None:
        self._driver = driver
        self._chair = settings.chair
        self._outlasts_gate_s = 1.0 + 2 * settings.safety.timeout_s
        self._cycled = now
        self._heard = -math.inf
        self._asked = self._sent = STILL
        self._wild = self._fault = ""
        self._held = False
        self._backlog_s = self._withhold_s = 0.0

    def command(self, now: float, velocity: Velocity) -> None:
        shares = self._chair.shares(velocity)
        self._heard = now
        if all(share <= WILD for share in shares):
            excess = max(1.0, *shares)  # both are scaled alike, which keeps the arc
            self._asked = Velocity(velocity.v / excess, velocity.w / excess)
        else:
            self._held = True
            self._wild = f"impossible velocity: {velocity.v:g} m/s, {velocity.w:g} rad/s"

    def cycle(self, now: float) -> Report:
        elapsed_s, self._cycled = now - self._cycled, now
        if not 0 <= elapsed_s <= STALL_S:
            self._sent, self._backlog_s, elapsed_s = STILL, BACKLOG_S, PERIOD_S
        if self._backlog_s > 0 or not 0 <= now - self._heard <= SILENCE_S:
            self._asked = STILL
        self._sent = self._ramp(STILL if self._held else self._asked, elapsed_s)
        report = self._driver.cycle(elapsed_s, self._sent)
        if report.fault:
            self._sent = STILL

        fault, self._wild = report.fault or self._wild, ""
        if fault and not self._fault:
            self._withhold_s = self._outlasts_gate_s
        self._fault = fault
        recovering = bool(fault) or self._withhold_s > 0
        let_go = self._asked == STILL and self._backlog_s <= 0
        self._held = recovering or (self._held and not let_go)
        self._withhold_s -= elapsed_s
        self._backlog_s -= elapsed_s
        if recovering:
            return replace(report, motion=None, fault=fault)
        if self._held:
            return replace(report, warning="the base is back, and waits for a zero on /cmd_vel")
        return report

    def _ramp(self, target: Velocity, elapsed_s: float) -> Velocity:
        chair, sent = self._chair, self._sent
        # Written as what is left to go, so that the ramp ends on the target exactly.
        dv, dw = target.v - sent.v, target.w - sent.w
        return Velocity(
            target.v - (dv - clip(dv, chair.max_accel_mps2 * elapsed_s)),
            target.w - (dw - clip(dw, chair.max_turn_accel_radps2 * elapsed_s)),
        )
