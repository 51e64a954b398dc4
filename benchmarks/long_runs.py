"""The control cycle's time, the speed of lock step, and whether anything grows in a long run."""

import tempfile
import time
from itertools import cycle

import numpy as np
import psutil

from benchmarks.common import print_table
from tests.support.bci_rig import BciRig, errand_runner
from tests.support.driving_rig import NODES, Rig
from wheelchair_bringup.lockstep import LockstepBus
from wheelchair_bringup.resolve import begin, resolve
from wheelchair_bringup.ride import ride
from wheelchair_common.topics.navigation import Move, Progress
from wheelchair_sim.courses import load_course

CYCLE_S, TENTH_S = 0.2, 180


class Metered:
    """A bus that adds up the processor time of the nodes that are connected through it."""

    def __init__(self, bus):
        self._bus, self.spent_s, self._inside = bus, 0.0, False

    def __getattr__(self, name):
        return getattr(self._bus, name)

    def subscribe(self, topic, callback):
        self._bus.subscribe(topic, self._timed(callback))

    def every(self, period_s, callback, steady=False):
        return self._bus.every(period_s, self._timed(callback))

    def _timed(self, callback):
        def call(*arguments):
            outermost, self._inside, began = not self._inside, True, time.process_time()
            callback(*arguments)
            if outermost:
                self._inside = False
                self.spent_s += time.process_time() - began

        return call


def megabytes():
    return f"{psutil.Process().memory_info().rss / 1e6:.0f}"


def driving():
    """Up and down `s_circuit`. A cycle is all that mapper, navigator and gate do for one scan."""
    run = resolve("goto", {"world": "s_circuit"}).run
    meter = Metered(bus := LockstepBus())
    nodes = [lambda _, settings, connect=connect: connect(meter, settings) for connect in NODES]
    rig = Rig(load_course(run.world).world, run.start, nodes=nodes, bus=bus)
    goals, rows = cycle((run.route[-1], run.start[:2])), []
    for tenth in range(1, 11):
        cycles_s = []
        for _ in range(round(TENTH_S / CYCLE_S)):
            if rig.states[-1].progress is not Progress.MOVING:
                rig.send(Move.GOAL, **dict(zip("xy", next(goals), strict=True)))
            meter.spent_s = 0.0
            bus.run(CYCLE_S)
            cycles_s.append(meter.spent_s)
            del rig.truths[:-1], rig.states[:-1], rig.gates[:-1]
        if tenth in (1, 10):
            median, slow = 1000 * np.percentile(cycles_s, (50, 99))
            share = f"{slow / 1000 / CYCLE_S:.3f}"
            rows.append([tenth * TENTH_S // 60, f"{median:.1f}", f"{slow:.1f}", share, megabytes()])
    header = ["minute", "median ms", "99th percentile", "of the paper's cycle", "MB"]
    print_table(header, rows)


def selecting(out):
    desk, sizes = BciRig(begin(resolve("p300_goal", {"out": out})), errand_runner(0)), []
    for seconds in (720, 6480):
        desk.bus.run(seconds)
        sizes.append(megabytes())
    print_table(["MB after selecting for 12 min", "for 2 h"], [sizes])


def lock_step(out):
    began = time.process_time()
    summary = ride(resolve("p300_goal", {"out": out}))
    ratio = summary.time_s / (time.process_time() - began)
    print_table(["real time over a ride's, with its fitting and report"], [[f"{ratio:.0f}"]])


if __name__ == "__main__":
    driving()
    for measure in (selecting, lock_step):
        with tempfile.TemporaryDirectory() as folder:
            measure(folder)
