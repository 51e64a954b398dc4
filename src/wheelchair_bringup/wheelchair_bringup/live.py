"""A live run, whichever launcher starts its processes."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Mapping
from multiprocessing.connection import Connection
from pathlib import Path

from wheelchair_bringup import ONE_THREAD, arguments, dds_profile, graph, programs, progress
from wheelchair_bringup.isolation import Isolation
from wheelchair_common.errors import InputError
from wheelchair_common.node import LAUNCHER_PID, PEERS, REFUSAL
from wheelchair_common.settings import Settings

ONLOOKERS = ("recorder", "markers", "rviz")
"""A rider in a doorway should not be stranded for their sake."""


class LiveRun:
    """Checks the arguments, prepares the folder, and says what to start."""

    def __init__(self, system: str, given: Mapping[str, str]) -> None:
        arguments.check(system, given)
        self._isolation = Isolation(given.get("half", "both"))
        print(graph.LAUNCHES[system], flush=True)
        try:
            settings = _prepare_in_child(system, given)
        except InputError:
            self._isolation.release()
            raise
        self.settings = settings
        run = settings.run
        self._logs = run.out / "logs"
        self._logs.mkdir(exist_ok=True)
        self._failure = ""
        self._refused = False
        ours = [node for node in graph.nodes(run) if run.half in ("both", node.half)]
        self.nodes = ours + programs.programs(settings)
        self.environment = {
            **ONE_THREAD,
            **self._isolation.environment(run, self._logs),
            **dds_profile.environment(self._logs),
            LAUNCHER_PID: str(os.getpid()),
            PEERS: " ".join(node.name for node in ours),
            "ROS_LOG_DIR": str(self._logs / "ros"),
        }
        print(f"Starting with ROS_DOMAIN_ID={self.environment['ROS_DOMAIN_ID']}", flush=True)
        if run.real_base and not (run.desk or os.environ.get("ROS_DOMAIN_ID")):
            print("Start the chair's other nodes in that domain, or export one for all", flush=True)

    def parameters(self, node: graph.GraphNode) -> dict[str, str | bool]:
        run = self.settings.run
        follows_clock = run.use_sim_time and node.ros_time
        return {"settings": str(run.out / "settings.yaml"), "use_sim_time": follows_clock}

    def log(self, node: graph.GraphNode) -> Path:
        """Where a node's standard error belongs. Its standard output is for the terminal."""
        return self._logs / f"{node.name}.log"

    def on_exit(self, node: graph.GraphNode, status: int) -> bool:
        """Note that a node ended while the run was on. Returns whether to end the others."""
        log = self.log(node)
        if node.name in ONLOOKERS:
            print(f"warning: the {node.name} node ended; the run goes on. See {log}", flush=True)
            return False
        if self._failure or (node.name in ("supervisor", "monitor", "guide") and status == 0):
            return True
        lines = log.read_text(errors="replace").splitlines() if log.exists() else []
        refusals = [line for line in lines if line.startswith(REFUSAL)]
        self._refused = status == 2 and bool(refusals)
        if self._refused:
            self._failure = refusals[-1]
        else:
            how = f"was killed by {signal.Signals(-status).name}" if status < 0 else "ended"
            self._failure = f"error: the {node.name} node {how}, so the run was stopped; see {log}"
        return True

    def close(self) -> int:
        """Once all nodes have ended: say how it went, and return the exit status."""
        self._isolation.release()
        if self._failure:
            print(self._failure, file=sys.stderr, flush=True)
        if self._refused:
            return 2
        if any(node.name == "recorder" for node in self.nodes):
            return progress.conclude(self.settings.run.out)
        return int(bool(self._failure))


def _prepare_in_child(system: str, given: Mapping[str, str]) -> Settings:
    """Calibrating imports some 200 MB of libraries, which the launcher would keep all run."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_prepare, args=(system, given, sender), daemon=True)
    child.start()
    sender.close()
    try:
        result: Settings | InputError = receiver.recv()
    except EOFError:
        raise SystemExit(1) from None  # the child has printed why
    finally:
        child.kill()
        child.join()
        receiver.close()
    if isinstance(result, InputError):
        raise result
    return result


def _prepare(system: str, given: Mapping[str, str], answer: Connection) -> None:
    from wheelchair_bringup.resolve import begin, resolve

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    _end_with_parent()
    try:
        result: Settings | InputError = begin(resolve(system, given))
    except InputError as error:
        result = error
    sys.stdout.flush()
    answer.send(result)


def _end_with_parent() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
