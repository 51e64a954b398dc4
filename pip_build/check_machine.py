"""Says what this machine lacks for an installation from PyPI. Runs on any Python from 3.6."""

import importlib.util
import platform
import shutil
import sys
import sysconfig
from pathlib import Path


def problem() -> str:
    """One line on what to do, or nothing if all is there."""
    version = f"{sys.version_info[0]}.{sys.version_info[1]}"
    if (platform.system(), platform.machine()) != ("Linux", "x86_64"):
        return (
            "The ROS 2 wheels exist for Linux on x86-64 only. "
            "Install ROS 2 Jazzy and build with colcon instead (docs/running.md)."
        )
    if version not in ("3.11", "3.12"):
        return (
            f"The ROS 2 wheels need Python 3.11 or 3.12, and this is {version}. "
            "Install one and name it: make demo PYTHON=python3.12, or python3.12 -m venv for pip."
        )
    in_venv = sys.prefix != sys.base_prefix
    present = {
        "g++": shutil.which("g++"),
        f"python{version}-dev": Path(sysconfig.get_path("include"), "Python.h").exists(),
        f"python{version}-venv": in_venv or importlib.util.find_spec("ensurepip"),
    }
    missing = " ".join(package for package, found in present.items() if not found)
    return f"The build lacks some tools. Run: sudo apt install {missing}" if missing else ""


if __name__ == "__main__":
    sys.exit(problem() or 0)
