#!/usr/bin/env bash
set -e
source /opt/ros/jazzy/setup.bash
source /workspace/install/setup.bash
export PATH="/workspace/install/wheelchair_bringup/lib/wheelchair_bringup:$PATH"
exec "$@"
