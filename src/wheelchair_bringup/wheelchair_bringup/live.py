"""A live run, whichever launcher starts its processes."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Mapping
from multiprocessing.connection import Connection
from pathlib import Path

from wheelchair_bringup import ONE_THREAD, arguments, graph, progress
from wheelchair_bringup.isolation import Isolation
from wheelchair_common.errors import InputError
from wheelchair_common.node import LAUNCHER_PID, REFUSAL
from wheelchair_common.settings import Settings


class LiveRun:
    """Checks the arguments, prepares the folder, and says what to start."""

    def __init__(self, system: str, given: Mapping[str, str]) -> None:
        arguments.check(system, given)
        self._isolation = Isolation()
        print(graph.LAUNCHES[system], flush=True)
        settings = _prepare_in_child(system, given)
        self._out = settings.run.out
        self._logs = self._out / "logs"
        self._logs.mkdir(exist_ok=True)
        self._failure = ""
        self._refused = False
        self._base_alone = system == "base"
        self.nodes = graph.nodes(settings.run)
        self.parameters = {"settings": str(self._out / "settings.yaml")}
        self.environment = {
            **ONE_THREAD,
            **self._isolation.environment(settings.run, self._logs),
            LAUNCHER_PID: str(os.getpid()),
            "ROS_LOG_DIR": str(self._logs / "ros"),
        }
        print(f"Starting with ROS_DOMAIN_ID={self.environment['ROS_DOMAIN_ID']}", flush=True)
        if settings.run.real_base and not os.environ.get("ROS_DOMAIN_ID"):
            print("Start the chair's other nodes in that domain, or export one for all", flush=True)

    def log(self, node: graph.GraphNode) -> Path:
        """Where a node's standard error belongs. Its standard output is for the terminal."""
        return self._logs / f"{node.name}.log"

    def on_exit(self, node: graph.GraphNode, status: int) -> bool:
        """Note that a node ended while the run was on. Returns whether to end the others."""
        log = self.log(node)
        if node.name == "recorder":  # a rider in a doorway should not be stranded for its sake
            print(f"warning: the recorder node ended; the run goes on. See {log}", flush=True)
            return False
        if self._failure or (node.name in ("supervisor", "monitor") and status == 0):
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
        return int(bool(self._failure)) if self._base_alone else progress.conclude(self._out)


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
