"""`base:=gazebo` in Gazebo Harmonic. Opt in by setting GAZEBO_PREFIX to where it is installed:

micromamba create --prefix "$GAZEBO_PREFIX" --channel conda-forge gz-sim8 gz-tools2
"""

import json
import os
import shlex
import sys
from pathlib import Path

import pytest

from live_run import LiveRun, script

PREFIX = os.environ.get("GAZEBO_PREFIX")
BRIDGE = Path(__file__).parents[1] / "gazebo_bridge.py"
pytestmark = [
    pytest.mark.live,
    pytest.mark.skipif(not PREFIX, reason="set GAZEBO_PREFIX to where Gazebo Harmonic is"),
]


@pytest.fixture
def with_gazebo(tmp_path):
    """An environment in which the launcher finds Gazebo, and a bridge if ROS has none."""
    activated = 'for each in "$0"/etc/conda/activate.d/*.sh; do . "$each"; done; exec gz "$@"'
    alone = ["env", f"CONDA_PREFIX={PREFIX}", f"PATH={PREFIX}/bin:/usr/bin:/bin"]
    script(tmp_path / "bin/gz", shlex.join([*alone, "bash", "-c", activated, PREFIX]) + ' "$@"')
    bridge = tmp_path / "lib/ros_gz_bridge/parameter_bridge"
    script(bridge, shlex.join([sys.executable, str(BRIDGE)]) + ' "$@"')
    return {
        "PATH": f"{tmp_path / 'bin'}:{os.environ['PATH']}",
        "AMENT_PREFIX_PATH": f"{os.environ.get('AMENT_PREFIX_PATH', '')}:{tmp_path}",
    }


def test_a_rider_finishes_the_circuit(tmp_path, with_gazebo):
    arguments = "base:=gazebo", "world:=s_circuit", "duration:=300"
    with LiveRun(tmp_path / "run", *arguments, env=with_gazebo) as run:
        assert run.status(900) == 0, run.output
    print(run.output)
    summary = json.loads((run.out / "summary.json").read_text())
    assert (summary["arrived"], summary["collisions"]) == (True, 0)
