"""A live run as a launch description, for the files in `launch/`."""

import atexit
import logging
import os
import sys
from pathlib import Path
from typing import Any

from launch import LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    OpaqueFunction,
    RegisterEventHandler,
    Shutdown,
)
from launch.event_handlers import OnProcessIO
from launch.logging import launch_config
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from wheelchair_bringup import guided
from wheelchair_bringup.arguments import ARGUMENTS
from wheelchair_bringup.graph import GraphNode
from wheelchair_bringup.live import LiveRun
from wheelchair_bringup.programs import tether
from wheelchair_common.errors import InputError
from wheelchair_common.node import REFUSAL


def describe(system: str) -> LaunchDescription:
    declarations = [
        DeclareLaunchArgument(
            name,
            default_value=argument.default,
            description=argument.help,
            choices=list(argument.choices) or None,
        )
        for name, argument in ARGUMENTS.items()
    ]
    # The run is set up first, while it can still tell given arguments from defaults.
    return LaunchDescription([OpaqueFunction(function=_start, args=[system]), *declarations])


def _start(context: LaunchContext, system: str) -> list[Any]:
    # Included in a lab's own launch file, we share its arguments, its terminal and its exit status.
    alone = any(Path(word).name == f"{system}.launch.py" for word in sys.argv)
    given = {
        name: value
        for name, value in context.launch_configurations.items()
        if name in ARGUMENTS or (alone and not name.startswith("launch-prefix"))
    }
    if alone:
        launch_config.get_screen_handler().setLevel(logging.CRITICAL)
    try:
        if guided.is_needed(system, given):
            return _guide(system, given)
        run = LiveRun(system, given)
    except InputError as error:
        print(f"{REFUSAL}{error}", file=sys.stderr)
        _exit_with(2)
        return [Shutdown()]
    running = set(run.nodes)

    def start(node: GraphNode) -> list[Any]:
        def on_exit(event: Any, context: LaunchContext) -> list[Any]:
            running.remove(node)
            ends_run = not context.is_shutdown and run.on_exit(node, event.returncode)
            if not running:
                status = run.close()
                if alone:
                    _exit_with(status)
            return [Shutdown()] if ends_run else []

        def to_log(event: Any) -> None:
            with run.log(node).open("ab") as log:
                log.write(event.text)

        common = {"additional_env": run.environment, "output": {"both": "log"}, "on_exit": on_exit}
        if node.command:
            process = ExecuteProcess(cmd=node.command, name=node.name, **common)
        else:
            parameters = run.parameters(node).items()
            typed = {
                key: ParameterValue(value, value_type=type(value)) for key, value in parameters
            }
            names = {"package": node.package, "executable": node.name, "name": node.name}
            process = Node(parameters=[typed], **names, **common)
        shown = to_log if node.command else _to_terminal
        output = OnProcessIO(target_action=process, on_stdout=shown, on_stderr=to_log)
        return [RegisterEventHandler(output), process]

    return [action for node in run.nodes for action in start(node)]


def _guide(system: str, given: dict[str, str]) -> list[Any]:
    """A guided session starts one graph after another, which is `wheelchair launch`'s job."""

    def on_exit(event: Any, _context: LaunchContext) -> list[Any]:
        _exit_with(event.returncode)
        return [Shutdown()]

    words = [f"{name}:={value}" for name, value in given.items()]
    command = [*tether(), sys.executable, "-m", "wheelchair_bringup", "launch", system, *words]
    process = ExecuteProcess(cmd=command, output={"both": "log"}, on_exit=on_exit)
    output = OnProcessIO(target_action=process, on_stdout=_to_terminal, on_stderr=_to_terminal)
    return [RegisterEventHandler(output), process]


def _to_terminal(event: Any) -> None:
    print(event.text.decode(errors="replace"), end="", flush=True)


def _exit_with(status: int) -> None:
    """`ros2 launch` has no way to set its status, and raising inside it prints a traceback."""
    if status:
        atexit.register(os._exit, status)
