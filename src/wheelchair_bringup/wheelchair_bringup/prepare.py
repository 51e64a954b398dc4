"""The process that prepares a live run for either launcher. `plan.py` starts it."""

import json
import os
import signal
import sys
import threading
from collections.abc import Mapping

from wheelchair_bringup import arguments, graph
from wheelchair_bringup.isolation import private_sessions
from wheelchair_bringup.plan import Plan
from wheelchair_common.errors import InputError
from wheelchair_common.launching import PEERS, RIDERLESS
from wheelchair_common.plugins import SYSTEMS


def prepare(system: str, given: Mapping[str, str]) -> Plan:
    """Make the run's folder, calibrate if need be, and list what to start."""
    try:
        from wheelchair_bringup import dds_profile, programs
        from wheelchair_bringup.resolve import begin, resolve
    except ImportError as error:
        raise InputError(
            f"{sys.executable} lacks our libraries ({error}); "
            "build the workspace with scripts/build_workspace.sh, not with colcon alone"
        ) from error
    arguments.check(system, given)
    print(RIDERLESS.get(system) or SYSTEMS.load(system).title, flush=True)
    settings, namespace = begin(resolve(system, given)), arguments.namespace(given)
    run = settings.run
    logs = run.out / "logs"
    logs.mkdir(exist_ok=True)
    ours = [node for node in graph.nodes(run) if run.half in ("both", node.half)]
    # Each chair in Gazebo has a clock of its own. Any other /clock is shared by the whole domain.
    clock = (("/clock", f"{namespace}/clock"),) if namespace and run.base == "gazebo" else ()
    nodes = [*ours, *programs.programs(settings, namespace)]
    environment = {
        **private_sessions(run, logs),
        **dds_profile.environment(
            logs, namespace, clouds=bool(settings.chair.cameras or run.camera)
        ),
        PEERS: " ".join(node.name for node in ours),
        "ROS_LOG_DIR": str(logs / "ros"),
    }
    return Plan(
        str(run.out),
        [node._replace(remappings=node.remappings + clock) for node in nodes],
        environment,
        run.use_sim_time,
        needs_labs_nodes=run.real_base and not run.desk,
    )


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_end_with_launcher, daemon=True).start()
    answer: Plan | str
    try:
        answer = prepare(*json.loads(sys.argv[2]))
    except InputError as error:
        answer = str(error)
    sys.stdout.flush()
    with os.fdopen(int(sys.argv[1]), "w") as pipe:
        print(json.dumps(answer), file=pipe)


def _end_with_launcher() -> None:
    os.read(sys.stdin.fileno(), 1)  # the launcher writes nothing, so this returns at its end
    os._exit(1)


if __name__ == "__main__":
    main()
