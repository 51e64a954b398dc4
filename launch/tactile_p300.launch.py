"""Tactile P300: the rider attends to one of four tactors. `--show-args` lists the arguments."""

from launch import LaunchDescription

from wheelchair_bringup.ros2_launch import describe


def generate_launch_description() -> LaunchDescription:
    return describe("tactile_p300")
