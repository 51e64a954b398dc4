"""The safety gate's state machine: who may drive, and when nobody may.

    state           who drives                    entered by
    OFF             nobody                        start-up, pause, reset
    ARMED           attendant, else navigator     arm; a new command while HELD
    HELD            attendant                     the rider's stop
    ATTENDANT_ONLY  attendant                     losing the rider's link
    LATCHED         nobody, until reset           the operator's stop; a fault of the chair

What they ask for then passes `collision_monitor`. docs/safety.md has each rule beside its test.
"""

import math
from enum import Enum, auto

from shared_control.driving.velocity_smoother import gentle_stop_s
from shared_control.safety.attendant import Attendant
from shared_control.safety.collision_monitor import CollisionMonitor, Verdict
from shared_control.safety.obstacle_sources import ObstacleSources
from shared_control.safety.rider_link import RiderLink
from shared_control.safety.watchdog import Watchdog, first_late, why_late
from wheelchair_common.bus import Reply
from wheelchair_common.geometry import STILL, Velocity
from wheelchair_common.settings import Settings
from wheelchair_common.topics.safety import IS_BACK, NOT_ARMED, PAUSED, STOPPED

IMPOSSIBLE_FACTOR = 3.0
"""A command this many times the chair's limit comes from something broken."""


class State(Enum):
    OFF = auto()
    ARMED = auto()
    HELD = auto()
    ATTENDANT_ONLY = auto()
    LATCHED = auto()


class SafetyGate:
    """Decides each cycle what velocity reaches the wheels. `now` is in seconds, on one clock."""

    def __init__(self, settings: Settings, sources: ObstacleSources) -> None:
        self.state = State.OFF
        self.verdict = Verdict(STILL, NOT_ARMED)
        self.attendant, self.rider = Attendant(settings), RiderLink(settings)
        self.monitor = CollisionMonitor(settings, sources)
        self._settings, self._sources = settings, sources
        self._why_disarmed = NOT_ARMED
        self._requested = STILL
        self._hold_at = math.inf
        self._navigator = Watchdog("the navigator", settings.safety.timeout_s)
        self._cycle = Watchdog("the gate", settings.safety.timeout_s)

    @property
    def armed(self) -> bool:
        """Whether the rider may give commands."""
        return self.state in (State.ARMED, State.HELD)

    def attended(self, now: float) -> bool:
        """Whether the attendant's joystick is in charge."""
        return self._powered and self.attendant.in_charge(now)

    @property
    def _powered(self) -> bool:
        return self.state not in (State.OFF, State.LATCHED)

    # The operator's services.

    def arm(self, now: float) -> Reply:
        """Start passing commands. A refusal gives its reason, and changes nothing."""
        if self.state is State.LATCHED:
            return Reply(False, f"reset first: {self._why_disarmed}")
        if fault := why_late(now, self._chairs_inputs()) or why_late(now, self.rider.watchdogs):
            return Reply(False, fault)
        if self.state is State.OFF:
            self._cycle.feed(now)
            self.attendant.demand_centre()
        self.state, self._hold_at = State.ARMED, math.inf
        return Reply(True, "armed")

    def stop(self) -> Reply:
        """The operator's stop, which latches until `reset`."""
        if self.state is not State.LATCHED:
            self._disarm(State.LATCHED, STOPPED)
        return Reply(True, "stopped")

    def pause(self) -> Reply:
        """Disarm without latching."""
        if self.state is not State.LATCHED:
            self._disarm(State.OFF, PAUSED)
        return Reply(True, "paused")

    def reset(self) -> Reply:
        """Clear the latch, and accept a joystick's loss. The gate stays off until it is armed."""
        if self.state is State.LATCHED:
            self._disarm(State.OFF, NOT_ARMED)
        if self.state is State.OFF:
            self.attendant.forget()
        return Reply(True, "reset")

    # The rider's word, which binds any navigator.

    def on_rider_stop(self, now: float, *, gently: bool) -> None:
        """Hold the chair: at once, or `gently` when a navigator has had the time to stop it."""
        grace_s = gentle_stop_s(self._settings, self.verdict.velocity) if gently else 0.0
        self._hold_at = min(self._hold_at, now + grace_s)

    def on_new_command(self) -> None:
        """Somebody has asked for a move since the rider's stop."""
        self._hold_at = math.inf
        if self.state is State.HELD:
            self.state = State.ARMED

    # The navigator's velocities.

    def check_velocity(self, now: float, velocity: Velocity) -> None:
        """Latch on an impossible velocity, even one that a later one has overtaken."""
        possible = all(share <= IMPOSSIBLE_FACTOR for share in self._shares(velocity))
        if self.armed and not self.attended(now) and not possible:
            reason = f"impossible velocity: {velocity.v:g} m/s, {velocity.w:g} rad/s"
            self._disarm(State.LATCHED, reason)

    def on_velocity(self, now: float, velocity: Velocity) -> None:
        """Take the navigator's velocity, scaled down along its arc to the chair's limits."""
        self.check_velocity(now, velocity)
        if self.armed and not self.attended(now):
            excess = max(1.0, *self._shares(velocity))
            self._requested = Velocity(velocity.v / excess, velocity.w / excess)
            self._navigator.feed(now)

    def step(self, now: float) -> Velocity:
        """The velocity that the wheels may have for the next cycle. `verdict` says why."""
        if self._powered:
            self._change_state(now)
        requested, reason = self._select(now)
        verdict = self.monitor.limit(now, requested, may_creep=self.attended(now))
        self.verdict = verdict._replace(reason=verdict.reason or reason)
        return verdict.velocity

    def _shares(self, velocity: Velocity) -> tuple[float, float]:
        return self._settings.chair.shares(velocity)

    def _chairs_inputs(self) -> list[Watchdog]:
        # A navigator that last asked for standstill may fall silent, as Nav2 does.
        driving = self.state is State.ARMED and self._requested != STILL
        navigator = [self._navigator] if driving else []
        return [*self._sources.watchdogs, *self.attendant.watchdogs, *navigator]

    def _disarm(self, state: State, reason: str) -> None:
        self.state, self._why_disarmed, self._requested = state, reason, STILL

    def _change_state(self, now: float) -> None:
        if self.attended(now):
            self._requested = STILL
        # After a freeze of this process, queued messages would pass for fresh ones.
        if self._cycle.lost(now):
            self._disarm(State.LATCHED, "the safety gate was not running for a while")
        elif any(each.lost(now) for each in self._chairs_inputs()):
            self._disarm(State.LATCHED, why_late(now, self._chairs_inputs()))
        elif self.armed and any(each.lost(now) for each in self.rider.watchdogs):
            lost = first_late(now, self.rider.watchdogs)
            assert lost is not None
            # This is said only once it is true. Until then `_select` says what is still missing.
            self._disarm(State.ATTENDANT_ONLY, f"{lost.name} {IS_BACK}")
        elif self.state is State.ARMED and now >= self._hold_at:
            self.state = State.HELD
        self._cycle.feed(now)

    def _select(self, now: float) -> tuple[Velocity, str]:
        """What whoever is in charge asks for, and why if that is not the navigator's velocity."""
        if not self._powered:
            return STILL, self._why_disarmed
        if fault := why_late(now, self._chairs_inputs()):
            return STILL, fault
        fault = why_late(now, self.rider.watchdogs) or ("" if self.armed else self._why_disarmed)
        if self.attended(now):
            return self.attendant.requested, fault or "the attendant is driving"
        if fault:
            return STILL, fault
        if self.state is State.HELD and self._requested != STILL and not self._navigator.late(now):
            return STILL, "stopped by the rider"
        if self.state is State.HELD:
            self._requested = STILL
        return self._requested, ""
