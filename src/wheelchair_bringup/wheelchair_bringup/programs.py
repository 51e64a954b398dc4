"""Other projects' programs that a run may need: Gazebo and its bridge, Nav2 and RViz."""

import os
import shutil
from pathlib import Path

import yaml

from wheelchair_bringup.graph import GraphNode
from wheelchair_bringup.presets import CONFIG
from wheelchair_common.errors import InputError
from wheelchair_common.settings import Settings
from wheelchair_common.settings.files import merge
from wheelchair_common.text import read_yaml

NAV2_SERVERS = {
    "controller_server": "nav2_controller",
    "planner_server": "nav2_planner",
    "behavior_server": "nav2_behaviors",
    "bt_navigator": "nav2_bt_navigator",
    "lifecycle_manager": "nav2_lifecycle_manager",
}
_NEEDS = {
    "base:=gazebo": ("Gazebo Harmonic and its bridge", "ros-jazzy-ros-gz"),
    "navigator:=nav2": ("Nav2", "ros-jazzy-navigation2"),
    "rviz:=true": ("RViz", "ros-jazzy-rviz2"),
}


def programs(settings: Settings) -> list[GraphNode]:
    """Refuses if one is not installed. Nothing is written."""
    run, found = settings.run, []
    if run.desk:
        return []
    folder = run.out / "programs"
    ros_arguments = ("--ros-args", "-p", f"use_sim_time:={str(run.use_sim_time).lower()}")
    if run.base == "gazebo" and run.half != "bci":
        unseen = not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
        options: tuple[str, ...] = ("-s", "--headless-rendering") if unseen else ()
        simulator = (_on_path("gz", "base:=gazebo"), "sim", "-r", *options, f"{folder}/world.sdf")
        bridge = _in_package("ros_gz_bridge", "parameter_bridge", "base:=gazebo")
        table = ("--ros-args", "--params-file", f"{folder}/bridge_parameters.yaml")
        found += [_program("gz", *simulator), _program("bridge", bridge, *table)]
    if run.navigator == "nav2" and run.half != "bci":
        # Nav2 hears goals and speaks velocities only through our navigator, and so the gate.
        options = ("-r", "cmd_vel:=/nav2/cmd_vel", "-r", "goal_pose:=/nav2/goal_pose")
        options += ("--params-file", f"{folder}/nav2.yaml")
        found += [
            _program(name, _in_package(package, name, "navigator:=nav2"), *ros_arguments, *options)
            for name, package in NAV2_SERVERS.items()
        ]
    if run.rviz and run.half != "chair":
        view = (_on_path("rviz2", "rviz:=true"), "-d", str(CONFIG / "view.rviz"))
        found.append(_program("rviz", *view, *ros_arguments))
    return found


def write_files(settings: Settings) -> None:
    """What those programs read, derived from the run's chair and world."""
    run, folder = settings.run, settings.run.out / "programs"
    if run.base == "gazebo":
        from wheelchair_sim.courses import load_course
        from wheelchair_sim.gazebo.export import export

        folder.mkdir(exist_ok=True)
        export(settings, load_course(run.world).world, folder)
        parameters = {"/**": {"ros__parameters": {"config_file": str(folder / "bridge.yaml")}}}
        (folder / "bridge_parameters.yaml").write_text(yaml.safe_dump(parameters))
    if run.navigator == "nav2":
        folder.mkdir(exist_ok=True)
        (folder / "nav2.yaml").write_text(yaml.safe_dump(nav2_parameters(settings)))


def nav2_parameters(settings: Settings) -> dict[str, object]:
    chair = settings.chair
    rear, front, half = chair.outline
    outline = {"footprint": str([[front, half], [front, -half], [rear, -half], [rear, half]])}
    speeds = {
        "desired_linear_vel": chair.max_speed_mps,
        "rotate_to_heading_angular_vel": 0.7 * chair.max_turn_radps,
    }
    derived = {
        "controller_server": {"ros__parameters": {"FollowPath": speeds}},
        "behavior_server": {"ros__parameters": {"max_rotational_vel": 0.7 * chair.max_turn_radps}},
        **{n: {n: {"ros__parameters": dict(outline)}} for n in ("local_costmap", "global_costmap")},
    }
    return merge(read_yaml(CONFIG / "nav2.yaml"), derived)


def tether() -> tuple[str, ...]:
    """Goes before a command that would not notice by itself that its launcher has been killed."""
    return ("setpriv", "--pdeathsig", "INT") if shutil.which("setpriv") else ()


def _program(name: str, *command: str) -> GraphNode:
    return GraphNode(name, "", command=(*tether(), *command))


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
