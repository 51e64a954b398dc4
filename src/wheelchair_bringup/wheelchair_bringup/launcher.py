"""Starts a live run's processes where there is no `ros2 launch`."""

import json
import os
import signal
import subprocess
import sys
import threading
import time

from wheelchair_bringup.graph import GraphNode
from wheelchair_bringup.live import LiveRun
from wheelchair_common.launching import GRACE_S


def launch(run: LiveRun, interrupted: threading.Event | None = None) -> int:
    """Run until a node ends or a signal sets `interrupted`. Returns the exit status."""
    interrupted, over = interrupted or threading.Event(), False
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: interrupted.set())
    processes: dict[GraphNode, subprocess.Popen[bytes]] = {}
    restarted: set[GraphNode] = set()
    try:
        for node in run.nodes:
            processes[node] = _start(node, run)
        while not (over or interrupted.is_set()):
            for node, process in list(processes.items()):
                status = process.poll()
                if status == -signal.SIGALRM and node not in restarted:
                    print(f"warning: the {node.name} node hung in DDS; restarting it", flush=True)
                    restarted.add(node)
                    processes[node] = _start(node, run)
                elif status is not None:
                    del processes[node]
                    over |= run.on_exit(node, status)
            time.sleep(0.05)
    finally:
        _end(list(processes.values()))
    return run.close()


def _start(node: GraphNode, run: LiveRun) -> subprocess.Popen[bytes]:
    with run.log(node).open("ab") as log:
        return subprocess.Popen(
            _command(node, run),
            stdout=log if node.command else None,
            env=os.environ | run.environment,
            stdin=None if node.reads_keys else subprocess.DEVNULL,
            stderr=log,
            # Ctrl-C then reaches only the launcher, which passes it on once. And Linux shares the
            # processor between sessions, so the gate keeps its share beside a busy program.
            start_new_session=True,
        )


def _command(node: GraphNode, run: LiveRun) -> list[str]:
    if not node.is_ros_node:
        return list(node.command)
    # -P: a folder in the working directory must not shadow a package.
    ours = [sys.executable, "-P", "-c", f"from {node.module} import main; main()"]
    rules = [("__ns", run.namespace or "/"), *node.remappings]
    command = [*(node.command or ours), "--ros-args"]
    for old, new in rules if node.command else [("__node", node.name), *rules]:
        command += ["-r", f"{old}:={new}"]
    for name, value in run.parameters(node).items():
        command += ["-p", f"{name}:={json.dumps(value, ensure_ascii=False)}"]  # read as YAML
    return command


def _end(processes: list[subprocess.Popen[bytes]]) -> None:
    for process in processes:
        os.killpg(process.pid, signal.SIGINT)
    deadline = time.monotonic() + GRACE_S
    for process in processes:
        try:
            process.wait(max(deadline - time.monotonic(), 0.0))
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()
