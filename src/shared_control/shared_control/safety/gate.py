"""The last word on every velocity."""

import math

from shared_control.safety.braking import brakes_clear, stopping_reach_m
from shared_control.safety.senses import LOST_S, Senses
from shared_control.safety.watchdog import Watchdog
from wheelchair_common.bus import Reply
from wheelchair_common.geometry import Velocity
from wheelchair_common.settings import Settings
from wheelchair_common.topics.eeg import SignalQuality
from wheelchair_common.topics.selection import Presence

PERIOD_S = 0.05
STILL = Velocity()
SLOWER = (1.0, 0.75, 0.5, 0.25)
SCAN_MARGIN_SHARE = 0.5
"""Raw returns scatter to both sides of a surface, so the nearest ones bring their own margin."""
RIDER_LATE_S, RIDER_LOST_S = 0.9, 1.5
WILD = 3.0
"""A command this many times the chair's limit comes from something broken."""


class Gate:
    """Off until armed. An operator's stop or a fault of the chair latches until it is reset.

    Losing the EEG or the rider's screen disarms without latching.
    """

    def __init__(self, settings: Settings) -> None:
        self.senses = Senses(settings)
        self.armed = False
        self.latched = False
        self.reason = "not armed"
        self._chair = settings.chair
        self._margin_m = settings.safety.margin_m
        self._asked = self._sent = STILL
        late_s = settings.safety.timeout_s
        self._command = Watchdog("the navigator", late_s, max(LOST_S, 2 * late_s))
        self._cycle = Watchdog("the gate", late_s, max(LOST_S, 2 * late_s))
        self._eeg = Watchdog("the EEG source", RIDER_LATE_S, RIDER_LOST_S)
        self._screen = Watchdog("the rider's screen", RIDER_LATE_S, RIDER_LOST_S)
        run = settings.run
        self._rider = [self._eeg] if run.uses_eeg else []
        if run.system != "goto" and not run.simulated_rider:
            self._rider.append(self._screen)

    def hear_command(self, now: float, velocity: Velocity) -> None:
        chair = self._chair
        shares = abs(velocity.v) / chair.max_speed_mps, abs(velocity.w) / chair.max_turn_radps
        if not self.armed:
            return
        if not all(share <= WILD for share in shares):
            self._disarm(f"impossible velocity: {velocity.v:g} m/s, {velocity.w:g} rad/s", True)
            return
        # Both are scaled alike, which keeps the arc.
        excess = max(1.0, *shares)
        self._asked = Velocity(velocity.v / excess, velocity.w / excess)
        self._command.feed(now)

    def hear_quality(self, now: float, quality: SignalQuality) -> None:
        self._eeg.feed(now, "" if quality.streaming else "the EEG has stopped")

    def hear_presence(self, now: float, presence: Presence) -> None:
        self._screen.feed(now, "" if presence.visible else "the rider's screen is closed or hidden")

    def arm(self, now: float) -> Reply:
        if self.latched:
            return Reply(False, f"reset first: {self.reason}")
        for watchdog in (*self.senses.watchdogs, *self._rider):
            if watchdog.late(now):
                return Reply(False, watchdog.reason)
        if not self.armed:
            self.armed, self.reason = True, ""
            self._cycle.feed(now)
        return Reply(True, "armed")

    def stop(self) -> Reply:
        if not self.latched:
            self._disarm("stopped by the operator", True)
        return Reply(True, "stopped")

    def reset(self) -> Reply:
        if self.latched:
            self._disarm("not armed", False)
        return Reply(True, "reset")

    def _disarm(self, reason: str, latch: bool) -> None:
        self.armed, self.latched, self.reason = False, latch, reason
        self._asked = STILL

    def step(self, now: float) -> Velocity:
        """What the wheels may do for the next PERIOD_S."""
        self._sent = self._clear(now) if self.armed and self._inputs_fresh(now) else STILL
        return self._sent

    def _inputs_fresh(self, now: float) -> bool:
        # After a freeze of this process, queued messages would pass for fresh ones.
        if self._cycle.lost(now):
            self._disarm("the safety gate was not running for a while", True)
            return False
        self._cycle.feed(now)
        # A navigator that last asked for standstill may fall silent, as Nav2 does.
        command = [] if self._asked == STILL else [self._command]
        late = [each for each in (*self.senses.watchdogs, *command, *self._rider) if each.late(now)]
        if not late:
            return True
        # The first to fall silent is the cause: without a laser the mapper stops too.
        cause = min(late, key=lambda each: each.heard)
        self.reason = cause.reason
        if cause.lost(now):
            self._disarm(cause.reason, cause not in self._rider)
        return False

    def _clear(self, now: float) -> Velocity:
        """As much of the velocity asked for as can brake clear of every obstacle."""
        chair, asked, measured, sent = self._chair, self._asked, self.senses.velocity, self._sent
        self.reason = ""
        if asked == STILL:
            return STILL
        fastest = Velocity(
            *(max(map(math.fabs, each)) for each in zip(asked, measured, sent, strict=True))
        )
        margin_m = self._margin_m
        seen, others = self.senses.obstacles(now, stopping_reach_m(chair, fastest) + margin_m)
        for share in SLOWER:
            slower = Velocity(asked.v * share, asked.w * share)
            if all(
                not len(points) or brakes_clear(chair, points, margin, measured, sent, slower)
                for points, margin in ((seen, margin_m * SCAN_MARGIN_SHARE), (others, margin_m))
            ):
                return slower
            self.reason = "slowing for an obstacle"
        self.reason = "an obstacle is in the way"
        return STILL
