"""What the terminal shows of a run: a line for each thing that happens."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.home import HOME_REPLY, LOCALISATION, Fix, HomeReply, Localisation
from wheelchair_common.topics.navigation import NAVIGATOR_STATE, NavigatorState, Progress
from wheelchair_common.topics.run import HEALTH, RUN_STATE, Health, RunState, Stage
from wheelchair_common.topics.safety import GATE_STATE, GateState
from wheelchair_common.topics.selection import HELP, SELECTION, HelpCall, Selection

SLOW_START_S = 15.0
FIX_WORDS = {
    Fix.SEARCHING: "searching the map",
    Fix.FOUND: "found itself on the map",
    Fix.LOST: "lost",
}


class _ConsoleLog:
    def __init__(self, bus: Bus, arms_itself: bool) -> None:
        self._bus, self._arms_itself = bus, arms_itself
        self._stage = Stage.STARTING
        self._started: float | None = None
        self._armed = False
        self._progress = Progress.IDLE
        self._delay = ""
        self._last = ""
        self._fix, self._calling = (Fix.NO_MAP, 0), False
        self._explained = False
        """A node has said what it waits for."""

    def _print(self, text: str) -> None:
        if text != self._last:
            self._last = text
            clock = "" if self._started is None else f"{self._bus.now() - self._started:6.1f} s  "
            print(clock + text, flush=True)

    def on_slow_start(self) -> None:
        if self._stage is Stage.STARTING and not self._explained:
            self._print("Still starting. The first start compiles the inner loops, once.")

    def on_run(self, run: RunState) -> None:
        self._stage = run.stage
        if run.stage is Stage.READY and not self._arms_itself:
            self._print("Ready. The chair stays still until it is armed on the operator's page.")
        if run.stage is Stage.RUNNING:
            self._print("Ready." if self._arms_itself else "armed")
            self._started, self._armed = run.stamp, True

    def on_gate(self, gate: GateState) -> None:
        if self._stage is Stage.RUNNING and gate.armed != self._armed:
            self._armed = gate.armed
            self._print("armed" if gate.armed else f"stopped: {gate.reason}")

    def on_selection(self, selection: Selection) -> None:
        self._last = ""
        mission = f" (mission {selection.mission})" if selection.mission else ""
        self._print(f"selected {selection.label}{mission}")

    def on_navigator(self, state: NavigatorState) -> None:
        if state.progress is Progress.MOVING and state.reason and state.reason != self._delay:
            self._last = ""
            self._print(state.reason)
        self._delay = state.reason
        if state.progress is not self._progress and state.progress > Progress.MOVING:
            outcome = state.reason if state.progress is Progress.FAILED else "at rest"
            if state.place and state.progress is Progress.ARRIVED:
                outcome = f"parked at {state.place}"
            self._print(f"{outcome}, at {state.pose.x:.1f}, {state.pose.y:.1f} m")
        self._progress = state.progress

    def on_localisation(self, localisation: Localisation) -> None:
        if (localisation.fix, localisation.jumps) != self._fix and localisation.fix in FIX_WORDS:
            words = FIX_WORDS[localisation.fix]
            self._print(f"{words}: {localisation.reason}" if localisation.reason else words)
        self._fix = localisation.fix, localisation.jumps

    def on_help(self, call: HelpCall) -> None:
        if call.calling != self._calling:
            self._calling = call.calling
            self._print("THE RIDER CALLS FOR HELP" if call.calling else "the call for help is over")

    def on_reply(self, reply: HomeReply) -> None:
        self._print(reply.message if reply.success else f"not saved: {reply.message}")

    def on_health(self, health: Health) -> None:
        if health.warning:
            self._explained = True
            self._print(f"warning: {health.warning}")


def connect(bus: Bus, settings: Settings) -> None:
    log = _ConsoleLog(bus, arms_itself=not settings.run.real_base)
    bus.subscribe(RUN_STATE, log.on_run)
    bus.subscribe(GATE_STATE, log.on_gate)
    bus.subscribe(SELECTION, log.on_selection)
    bus.subscribe(NAVIGATOR_STATE, log.on_navigator)
    bus.subscribe(HEALTH, log.on_health)
    bus.subscribe(LOCALISATION, log.on_localisation)
    bus.subscribe(HELP, log.on_help)
    bus.subscribe(HOME_REPLY, log.on_reply)
    if (places := settings.run.places) and not places.exists():
        print(f"warning: {places} does not exist yet, so there are no places or zones", flush=True)
    bus.every(SLOW_START_S, log.on_slow_start)


@contextmanager
def bar(title: str) -> Iterator[Callable[[float], object]]:
    """A progress bar on standard error, and the function that sets it, from 0 to 1."""
    from rich.console import Console
    from rich.progress import Progress as Bars

    console = Console(stderr=True)
    with Bars(console=console, transient=True, disable=not console.is_terminal) as bars:
        task = bars.add_task(title, total=1.0)
        yield lambda share: bars.update(task, completed=share)
