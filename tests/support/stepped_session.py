"""A guided session by its real launcher, with each graph in lock step, and its real pages."""

import os
import queue
import threading
import time
from contextlib import ExitStack
from unittest import mock

import numpy as np

from tests.support.pupils import PUPILS
from tests.support.stepped_run import connect_graph
from wheelchair_bringup import guided
from wheelchair_bringup.lockstep import LockstepBus
from wheelchair_bringup.resolve import begin, resolve
from wheelchair_common.topics.eeg import AMPLIFIER, EegChunk
from wheelchair_common.topics.guide import GUIDE, IDLE
from wheelchair_common.topics.run import RUN_STATE, Stage
from wheelchair_common.topics.selection import NO_OPTION
from wheelchair_console import server
from wheelchair_sim.riders.eeg_generator import Amplifier

STEP_S = 0.1


class SteppedSession(ExitStack):
    """A recording or a run goes as fast as it can, and the rest in real time.

    The attributes say what the participant and the amplifier do.
    """

    def __init__(self, system, **given):
        super().__init__()
        self.attends, self.unplugged = True, ()
        self.dropout = None
        """The share of the next recording at which the amplifier is cut, and the seconds."""
        self.steps_taken, self._is_idle = 0, True
        self._ended, self._addresses = threading.Event(), queue.Queue()
        self._rng = np.random.default_rng(0)
        self.enter_context(mock.patch.dict(os.environ))
        self.enter_context(mock.patch.object(server, "FAREWELL_S", 60))  # the pages are flooded
        self.enter_context(mock.patch.object(guided, "LiveRun", resolve))
        self.enter_context(mock.patch.object(guided.launcher, "launch", self._launch))
        thread = threading.Thread(target=guided.hold_session, args=[system, given])
        thread.start()
        self.callback(thread.join)
        self.callback(self._ended.set)
        self.rider, self.operator = self._addresses.get(timeout=120)

    def _launch(self, settings, interrupted):
        settings, self._hurries, self._cut_until = begin(settings), False, 0.0
        with LockstepBus() as bus:
            bus.finish = (finished := threading.Event()).set
            self._addresses.put(connect_graph(bus, settings))
            self._wear_cap(bus, settings)
            bus.subscribe(GUIDE, lambda state: self._on_guide(bus, state))
            bus.subscribe(RUN_STATE, self._on_run)
            while not (finished.is_set() or self._ended.is_set()):
                bus.run(STEP_S)
                time.sleep(0.0005 if self._hurries else STEP_S / 4)
        if self._ended.is_set():
            interrupted.set()
        return 0

    def _on_run(self, state):
        self._hurries, self._is_idle = state.stage is Stage.RUNNING, False

    def _on_guide(self, bus, state):
        self._hurries = IDLE < state.progress < 1
        self.steps_taken += state.progress == IDLE and not self._is_idle
        self._is_idle = state.progress == IDLE
        if self.dropout and state.progress >= self.dropout[0]:
            self._cut_until, self.dropout = bus.now() + self.dropout[1], None

    def _wear_cap(self, bus, settings):
        pupil = PUPILS[settings.run.system](bus, settings, self._rng)
        pupil.drives, wanted = not settings.run.desk, pupil.wanted
        pupil.wanted = lambda: wanted() if self.attends else NO_OPTION
        amplifier, send = Amplifier(pupil.generator, bus.eeg_now()), bus.publisher(AMPLIFIER)

        def sample():
            if (chunk := amplifier.until(bus.eeg_now())) and bus.now() >= self._cut_until:
                kept = [i for i, name in enumerate(chunk.channels) if name not in self.unplugged]
                names = tuple(chunk.channels[i] for i in kept)
                send(EegChunk(names, chunk.rate_hz, chunk.times, chunk.microvolts[:, kept]))

        bus.every(STEP_S, sample)
