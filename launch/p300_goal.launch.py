"""Visual P300: the rider picks goals on a screen. `--show-args` lists the arguments."""

from launch import LaunchDescription

from wheelchair_bringup.ros2_launch import describe


def generate_launch_description() -> LaunchDescription:
    return describe("p300_goal")
