"""Motor imagery with a spoken menu. `--show-args` lists the arguments."""

from launch import LaunchDescription

from wheelchair_bringup.ros2_launch import describe


def generate_launch_description() -> LaunchDescription:
    return describe("motor_imagery")
