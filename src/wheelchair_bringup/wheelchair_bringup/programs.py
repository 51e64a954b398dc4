"""Other projects' programs that a run may need: Gazebo and its bridge, Nav2 and RViz."""

import os
import shutil
from pathlib import Path
from typing import Any

import yaml

from wheelchair_bringup.graph import GraphNode
from wheelchair_bringup.nav2_config import nav2_parameters as nav2_parameters
from wheelchair_bringup.tether import tether as tether
from wheelchair_common.errors import InputError
from wheelchair_common.settings import Settings
from wheelchair_common.settings.files import merge
from wheelchair_common.settings.presets import CONFIG
from wheelchair_common.text import read_yaml

NAV2_SERVERS = {
    "controller_server": "nav2_controller",
    "planner_server": "nav2_planner",
    "behavior_server": "nav2_behaviors",
    "bt_navigator": "nav2_bt_navigator",
}
_NEEDS = {
    "base:=gazebo": ("Gazebo Harmonic and its bridge", "ros-jazzy-ros-gz"),
    "navigator:=nav2": ("Nav2", "ros-jazzy-navigation2"),
    "rviz:=true": ("RViz", "ros-jazzy-rviz2"),
}
_ABSOLUTE = ("/tf", "/tf_static", "/map", "/diagnostics")
_LOW_PRIORITY = (
    *("sh", "-c"),
    # Linux weighs a process by its session's niceness. A shared session is left as it is.
    "read -r _ _ _ _ _ session _ </proc/$$/stat; "
    '[ "$session" = $$ ] && echo 10 >/proc/$$/autogroup; exec nice -n 10 "$@"',
    "sh",
)
"""For windows. Drawn without a graphics card, they would take the gate's share of the processor."""


def programs(settings: Settings, namespace: str = "") -> list[GraphNode]:
    """Refuses if one is not installed. Nothing is written."""
    run, found = settings.run, []
    if run.desk:
        return []
    folder = run.out / "programs"

    def ros_node(name: str, *command: str, **renamed: str) -> GraphNode:
        # tf2 and Nav2's costmaps use absolute names, which a namespace would not move.
        ours = {name: settings.remappings.get(name[1:], name[1:]) for name in _ABSOLUTE}
        moved = [(n, f"{namespace}/{to}") for n, to in ours.items() if namespace or to != n[1:]]
        rules = (*settings.remappings.items(), *renamed.items(), *moved)
        return GraphNode(name, "", ros_time=True, command=(*tether(), *command), remappings=rules)

    if run.base == "gazebo" and run.half != "bci":
        found += _gazebo(folder)
        bridge = _in_package("ros_gz_bridge", "parameter_bridge", "base:=gazebo")
        table = ("--ros-args", "--params-file", f"{folder}/bridge_parameters.yaml")
        found.append(ros_node("bridge", bridge, *table)._replace(ros_time=False))
    if run.navigator == "nav2" and run.half != "bci":
        # Nav2 hears goals, and speaks velocities and plans, only through our navigator.
        renamed = {name: f"nav2/{name}" for name in ("cmd_vel", "goal_pose", "plan")}
        options = ("--ros-args", "--params-file", f"{folder}/nav2.yaml")
        found += [
            ros_node(name, _in_package(package, name, "navigator:=nav2"), *options, **renamed)
            for name, package in NAV2_SERVERS.items()
        ]
    if run.rviz and run.half != "chair":
        rviz = _on_path("rviz2", "rviz:=true")
        found.append(ros_node("rviz", *_LOW_PRIORITY, rviz, "-d", f"{folder}/view.rviz"))
    return found


def _gazebo(folder: Path) -> list[GraphNode]:
    """The server, and where there is a display, a window that can be closed on its own."""
    gz = _on_path("gz", "base:=gazebo")
    server = (gz, "sim", "-s", "-r", f"{folder}/world.sdf")
    if os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        commands = {"gz": server, "gz_window": (*_LOW_PRIORITY, gz, "sim", "-g")}
    else:
        commands = {"gz": (*server, "--headless-rendering")}
    return [
        GraphNode(name, "", command=(*tether(), *command), is_ros_node=False)
        for name, command in commands.items()
    ]


def write_files(settings: Settings) -> None:
    """What those programs read, derived from the run's chair and world."""
    run, folder = settings.run, settings.run.out / "programs"
    files: dict[str, object] = {}
    if run.base == "gazebo":
        from wheelchair_sim.courses import load_course
        from wheelchair_sim.gazebo.export import export

        folder.mkdir(exist_ok=True)
        export(settings, load_course(run.world).world, folder)
        table = {"config_file": str(folder / "bridge.yaml")}
        files["bridge_parameters.yaml"] = {"/**": {"ros__parameters": table}}
    if run.navigator == "nav2":
        # Under this key the file serves in any namespace.
        files["nav2.yaml"] = {"/**": nav2_parameters(settings)}
    if run.rviz:
        files["view.rviz"] = rviz_view(settings)
    for name, content in files.items():
        folder.mkdir(exist_ok=True)
        (folder / name).write_text(yaml.dump(content, Dumper=_NoAliases, sort_keys=False))


class _NoAliases(yaml.SafeDumper):
    """ROS's parser of parameter files knows none."""

    def ignore_aliases(self, data: object) -> bool:
        return True


def rviz_view(settings: Settings) -> dict[str, Any]:
    """`config/view.rviz`, with a cone for each of this chair's sonars."""
    view = read_yaml(CONFIG / "view.rviz")
    displays = view["Visualization Manager"]["Displays"]
    group = next(display for display in displays if display["Name"] == "Sonars")
    cone = group["Displays"][0]
    group["Displays"] = [
        merge(cone, {"Name": mount.name, "Topic": {"Value": f"sonar/{mount.name}"}})
        for mount in settings.chair.sonars.mounts
        if settings.run.sensors != "laser"
    ]
    return view


def _on_path(name: str, argument: str) -> str:
    if found := shutil.which(name):
        return found
    raise _absent(argument)


def _in_package(package: str, name: str, argument: str) -> str:
    for prefix in filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)):
        if (path := Path(prefix, "lib", package, name)).is_file():
            return str(path)
    raise _absent(argument)


def _absent(argument: str) -> InputError:
    what, package = _NEEDS[argument]
    return InputError(
        f"{argument} needs {what}: sudo apt install {package}, and use a colcon workspace "
        "or the Docker image"
    )
