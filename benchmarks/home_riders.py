"""The riders of the benchmarks in the homes, and a ride that writes no folder."""

import gc

from benchmarks.changed_eeg_riders import GROUPS
from wheelchair_bringup import graph
from wheelchair_bringup.lockstep import LockstepBus
from wheelchair_common.settings.files import override
from wheelchair_common.topics.adaptation import HALT
from wheelchair_common.topics.navigation import COMMAND, NAVIGATOR_STATE
from wheelchair_common.topics.run import RUN_STATE, Stage
from wheelchair_common.topics.selection import MENU, SELECTION
from wheelchair_common.topics.truth import TRUTH

RIDERS = {system: next(iter(groups.values())) for system, groups in GROUPS.items()}
"""The recorded people of each system."""


class Ride:
    """Rides with these changes to `run`, and keeps each record beside the time that it came."""

    def __init__(self, settings, **run):
        self.settings = settings = override(settings, {"run": run})
        gc.collect()
        with LockstepBus() as bus:
            for node in graph.nodes(settings.run):
                if not node.live_only and node.name != "recorder":
                    node.load()(bus, settings)

            def listen(topic):
                records = []
                bus.subscribe(topic, lambda record: records.append((bus.now(), record)))
                return records

            self.truths, self.states = listen(TRUTH), listen(NAVIGATOR_STATE)
            self.menus, self.selections = listen(MENU), listen(SELECTION)
            self.commands, self.halts, stages = listen(COMMAND), listen(HALT), listen(RUN_STATE)
            bus.run()
        self.started_s = next((t for t, state in stages if state.stage is Stage.RUNNING), 0.0)
        self.time_s = stages[-1][0] - self.started_s
        self.arrived, self.reason = stages[-1][1].stage is Stage.ARRIVED, stages[-1][1].reason
        self.touched = self.truths[-1][1].collisions > 0
