"""A synthetic person behind a real LSL outlet, who does what the rider's screen asks."""

import time
from contextlib import ExitStack

import numpy as np
import pylsl

from live_run import Watcher
from wheelchair_common.topics.selection import MENU, NO_OPTION, STIMULUS, Action, Phase
from wheelchair_sim.riders.brain import Amplifier
from wheelchair_sim.riders.p300 import synthetic_brain

NAME = "stand-in"
SCREEN_DELAY_S = 0.03
LAG_S = 0.12
"""The amplifier's. A flash is heard of only after its onset, and must be answered from then."""


class StandIn(ExitStack):
    def __init__(self, domain, strength=1.5):
        super().__init__()
        self.sending = True
        self.drives = False
        self._brain = synthetic_brain(strength, np.random.default_rng(0))
        self._amplifier = Amplifier(self._brain, time.monotonic())
        self._menu, self._lit = None, []
        labels = [*self._brain.channels, "Photodiode"]
        info = pylsl.StreamInfo(NAME, "EEG", len(labels), self._brain.rate_hz, "float32", NAME)
        info.set_channel_labels(labels)
        self._outlet = pylsl.StreamOutlet(info)
        self.callback(setattr, self, "_outlet", None)
        self.watcher = self.enter_context(Watcher(domain, [MENU], connect=self._connect))

    def _connect(self, bus):
        bus.subscribe(MENU, lambda menu: setattr(self, "_menu", menu))
        bus.subscribe(STIMULUS, self._see)
        bus.every(0.04, self._send)

    def _wanted(self):
        menu = self._menu
        if menu is None or menu.phase is Phase.MOVING:
            return NO_OPTION
        if menu.phase is Phase.WAITING_VALIDATION:
            return next(o.id for o in menu.options if o.action is Action.VALIDATE)
        if menu.pending != NO_OPTION or not self.drives:
            return menu.pending
        return next(
            (o.id for o in menu.options if o.offered and o.action is Action.GOAL), NO_OPTION
        )

    def _see(self, stimulus):
        self._lit = [*self._lit[-9:], stimulus.onset + SCREEN_DELAY_S]
        self._brain.stimulate(stimulus.onset, self._wanted() in stimulus.options)

    def _send(self):
        if (chunk := self._amplifier.until(time.monotonic() - LAG_S)) and self.sending:
            since = chunk.times[:, None] - np.array(self._lit)
            light = 500.0 * ((since >= 0) & (since < 0.1)).any(axis=1)
            self._outlet.push_chunk(np.c_[chunk.microvolts, light].astype("f4"), chunk.times[-1])
