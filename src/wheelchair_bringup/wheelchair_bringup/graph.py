"""The graph, as data. Both launchers and the lock-step ride start what is listed here."""

from importlib import import_module
from typing import NamedTuple

from wheelchair_common.bus import Connect
from wheelchair_common.settings.run import Run

SYSTEMS = {
    "p300_goal": "Visual P300: the rider picks goals on a screen (Iturrate et al. 2009)",
    "tactile_p300": "Tactile P300: the rider attends to one of four tactors (Kaufmann et al. 2014)",
    "motor_imagery": "Motor imagery with a spoken menu (Ron-Angevin et al. 2017)",
    "sssep": "SSSEP: the rider attends to one of three vibrations (Kim et al. 2018)",
}
LAUNCHES = SYSTEMS | {"base": "The base's driver alone, for bring-up: no gate and no arming"}
WITH_TACTORS = ("tactile_p300", "sssep")


class GraphNode(NamedTuple):
    name: str
    """Of the node, its executable and its file."""
    package: str
    live_only: bool = False

    @property
    def module(self) -> str:
        return f"{self.package}.nodes.{self.name}"

    def load(self) -> Connect:
        connect: Connect = import_module(self.module).connect
        return connect


def nodes(run: Run) -> list[GraphNode]:
    base = GraphNode("base", "wheelchair_sim" if run.base == "sim" else "wheelchair_base")
    if run.system == "base":
        return [base, GraphNode("monitor", "wheelchair_bringup")]
    has_rider = run.system in SYSTEMS
    # The base node drives tactors that share its board.
    own_tactors = run.system in WITH_TACTORS and not (run.tactors and run.tactors == run.port)
    graph = {
        base: True,
        GraphNode("mapper", "shared_control"): True,
        GraphNode("navigator", "shared_control"): True,
        GraphNode("safety_gate", "shared_control"): True,
        GraphNode("rider", "wheelchair_sim"): run.simulated_rider,
        GraphNode("tactors", "wheelchair_base" if run.tactors else "wheelchair_sim"): own_tactors,
        GraphNode("eeg_source", "bci_acquisition"): run.uses_eeg,
        GraphNode("decoder", "bci_decoder"): run.uses_eeg,
        GraphNode("paradigm", "bci_paradigms"): has_rider,
        GraphNode("console", "wheelchair_console", live_only=True): has_rider,
        GraphNode("recorder", "wheelchair_analysis"): True,
        GraphNode("supervisor", "wheelchair_bringup"): True,
    }
    return [node for node, needed in graph.items() if needed]
