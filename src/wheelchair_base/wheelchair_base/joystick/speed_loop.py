"""From a velocity to a joystick's two voltages, closed on the encoders."""

import math

from wheelchair_common.geometry import STILL, Velocity, clip
from wheelchair_common.settings.base import TOP_V, Axis, Joystick
from wheelchair_common.settings.chair import Chair

LAG_S = 0.3
"""About how late a chair's own controller answers. Only what departs from that is corrected."""
PROPORTIONAL = 0.3
INTEGRAL_PER_S = 1.5
TRIM_SHARE = 0.5
"""Of the chair's limit: the most that the loop may add, as on a ramp or a carpet."""
EASE_V = 0.01
"""The dead band is crossed over this much, or the voltage would leap about near zero."""

SLACK_MPS, SLACK_SHARE = 0.03, 0.5
ASTRAY_M = 0.12
"""How far a wheel may stray beyond its slack before the chair counts as out of control."""


def millivolts(volts: float) -> int:
    return round(1000 * max(0.0, min(TOP_V, volts)))


class _AxisLoop:
    def __init__(self, axis: Axis, travel_v: float, limit: float) -> None:
        self.expected = 0.0
        self._axis, self._travel_v, self._most_trim = axis, travel_v, TRIM_SHARE * limit
        self._trim = 0.0

    def step(self, elapsed_s: float, wanted: float, measured: float, resting: bool) -> int:
        axis = self._axis
        self.expected += (wanted - self.expected) * -math.expm1(-elapsed_s / LAG_S)
        error = self.expected - measured
        trim = self._trim + INTEGRAL_PER_S * error * elapsed_s
        self._trim = 0.0 if resting else clip(trim, self._most_trim)
        speed = wanted + clip(self._trim + PROPORTIONAL * error, self._most_trim)
        volts = speed / (axis.gain if speed > 0 else axis.reverse_gain)
        volts += axis.dead_band_v * clip(volts / EASE_V, 1.0)
        return millivolts(axis.centre_v + clip(volts, self._travel_v))


class SpeedLoop:
    """The calibration gives most of each voltage, and a bounded PI term the rest."""

    def __init__(self, joystick: Joystick, chair: Chair) -> None:
        self._forward = _AxisLoop(joystick.forward, joystick.travel_v, chair.max_speed_mps)
        self._turn = _AxisLoop(joystick.turn, joystick.travel_v, chair.max_turn_radps)
        half_track_m = joystick.wheels.track_m / 2
        self._arms_m = {"left": -half_track_m, "right": half_track_m}
        self._astray_m = dict.fromkeys(self._arms_m, 0.0)

    @property
    def fault(self) -> str:
        """A stalled or runaway wheel, a slipping encoder, or a chair that is switched off."""
        for side, astray_m in self._astray_m.items():
            if astray_m > ASTRAY_M:
                return f"the {side} wheel does not follow the joystick"
        return ""

    def step(self, elapsed_s: float, wanted: Velocity, measured: Velocity) -> tuple[int, int]:
        """The forward and the turn voltage, in millivolts."""
        forward, turn, resting = self._forward, self._turn, wanted == STILL
        voltages = (
            forward.step(elapsed_s, wanted.v, measured.v, resting),
            turn.step(elapsed_s, wanted.w, measured.w, resting),
        )
        for side, arm_m in self._arms_m.items():
            expected = forward.expected + arm_m * turn.expected
            error = abs(measured.v + arm_m * measured.w - expected)
            excess = error - SLACK_MPS - SLACK_SHARE * abs(expected)
            self._astray_m[side] = self._astray_m[side] + excess * elapsed_s if excess > 0 else 0.0
        return voltages
