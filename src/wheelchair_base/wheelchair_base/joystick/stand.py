"""A chair with its wheels off the ground: set two voltages, and read how fast the wheels turn."""

import time
from collections.abc import Callable
from itertools import pairwise

from wheelchair_base.board.link import Link
from wheelchair_base.board.protocol import Drive, Flag, Rest, Status
from wheelchair_base.joystick.driver import RAD_PER_COUNT
from wheelchair_base.joystick.speed_loop import millivolts
from wheelchair_common.errors import InputError
from wheelchair_common.geometry import wrap

PERIOD_S = 0.05
BOOT_S, BRAKE_S, HOLD_S = 5.0, 1.0, 0.8
STATUSES_MEASURED = 5


class Stand:
    def __init__(
        self, link: Link, centre_v: float, sleep: Callable[[float], object] = time.sleep
    ) -> None:
        self.centre_v = centre_v
        self._link, self._sleep = link, sleep
        self._rest = Rest(millivolts(centre_v), millivolts(centre_v))

    def rest(self) -> None:
        """Centre the joystick, and wait until the board is well and the wheels have stopped."""
        for _ in range(round(BOOT_S / BRAKE_S)):
            self._keep(self._rest, BRAKE_S)
            if not self._link.drive_fault:
                return
        raise InputError(self._link.drive_fault)

    def hold(self, forward_v: float, turn_v: float) -> tuple[float, float]:
        """The encoders' rates in rad/s, left and right, at these volts from the centre."""
        drive = Drive(millivolts(self.centre_v + forward_v), millivolts(self.centre_v + turn_v))
        statuses = self._keep(drive, HOLD_S)[-STATUSES_MEASURED:]
        if statuses[-1].flags & Flag.TRIPPED:
            raise InputError("the board centred the joystick: it restarted, or heard no commands")
        span_s = (statuses[-1].time_ms - statuses[0].time_ms) / 1000
        steps = list(pairwise(statuses))
        left = sum(wrap((b.left_counts - a.left_counts) * RAD_PER_COUNT) for a, b in steps)
        right = sum(wrap((b.right_counts - a.right_counts) * RAD_PER_COUNT) for a, b in steps)
        return left / span_s, right / span_s

    def close(self) -> None:
        self._link.send(self._rest)
        self._link.close()

    def _keep(self, message: Rest | Drive, duration_s: float) -> list[Status]:
        statuses = []
        for _ in range(round(duration_s / PERIOD_S)):
            self._link.send(message)
            self._sleep(PERIOD_S)
            statuses += self._link.receive(PERIOD_S)[0]
            if isinstance(message, Drive) and self._link.drive_fault:
                raise InputError(self._link.drive_fault)
        return statuses
