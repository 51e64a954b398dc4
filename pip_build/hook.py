"""Compiles the ROS message packages into the wheel."""

import os
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

MESSAGE_PACKAGES = ("src/wheelchair_interfaces", "pip_build/tf2_msgs")


class MessagesHook(BuildHookInterface):  # type: ignore[type-arg]
    def dependencies(self) -> list[str]:
        # Checked here, before pip looks for ROS wheels and fails without saying why.
        here = Path(self.root, "pip_build")
        if problem := runpy.run_path(str(here / "check_machine.py"))["problem"]():
            sys.exit(problem)
        lines = (here / "requirements.txt").read_text().splitlines()
        return [line for line in lines if not line.startswith("#")]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._work = tempfile.TemporaryDirectory()
        prefix = Path(self._work.name)
        for source in (Path(self.root, package) for package in MESSAGE_PACKAGES):
            compile_messages(source, prefix)
            module = next(prefix.glob(f"lib/python*/site-packages/{source.name}"))
            build_data["force_include"][str(module)] = source.name
        build_data["shared_data"].update({str(f): f"lib/{f.name}" for f in prefix.glob("lib/*.so")})
        if version != "editable":  # a checkout reaches it through a link
            build_data["force_include"]["config"] = "wheelchair_common/config"
        build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._work.cleanup()


def compile_messages(source: Path, prefix: Path) -> None:
    import rosidl_adapter

    ros = str(Path(rosidl_adapter.__file__).parents[4])  # the prefix that holds the ROS wheels
    env = {**os.environ, "AMENT_PREFIX_PATH": ros, "CMAKE_PREFIX_PATH": ros}
    build = prefix / "build" / source.name
    options = [
        "-GNinja",
        "-DBUILD_TESTING=OFF",
        f"-DCMAKE_PROJECT_INCLUDE={Path(__file__).resolve().with_name('unity_build.cmake')}",
        f"-DCMAKE_INSTALL_PREFIX={prefix}",
        f"-DPython3_EXECUTABLE={sys.executable}",
    ]
    subprocess.run(["cmake", "-S", source, "-B", build, *options], env=env, check=True)
    subprocess.run(["cmake", "--build", build, "--target", "install"], env=env, check=True)
