"""From the angles of two wheels to the chair's pose."""

from wheelchair_common.geometry import Pose, Velocity, wrap
from wheelchair_common.settings.base import Wheels


def rolled(wheels: Wheels, left_rad: float, right_rad: float) -> Velocity:
    """The distance and the turn that two encoders' changes stand for; or, of rates, the rates."""
    left_m = wheels.radius_m * (-left_rad if wheels.left_reversed else left_rad)
    right_m = wheels.radius_m * (-right_rad if wheels.right_reversed else right_rad)
    return Velocity((left_m + right_m) / 2, (right_m - left_m) / wheels.track_m)


class Odometer:
    """Angles are absolute, so lost readings cost nothing while a wheel turns under half a turn."""

    def __init__(self, wheels: Wheels) -> None:
        self.wheels = wheels
        self.pose = Pose()
        self._angles: tuple[float, float] | None = None

    def update(self, left_rad: float, right_rad: float) -> Velocity:
        """Returns the distance and the turn since the last reading."""
        left_before, right_before = self._angles or (left_rad, right_rad)
        self._angles = left_rad, right_rad
        step = rolled(self.wheels, wrap(left_rad - left_before), wrap(right_rad - right_before))
        self.pose = self.pose.compose(step.arc(1.0))
        return step
