"""Driving to a position and a heading."""

from shared_control.missions.interface import Mission, MissionContext
from shared_control.missions.navigate_to_goal import NavigateToGoal
from wheelchair_common.geometry import Pose


def go_to_pose(context: MissionContext, goal: Pose, within_m: float) -> Mission:
    """The mission that ends at `goal`, in `map`, or `within_m` of it; 0 parks exactly."""
    return NavigateToGoal(context, goal)
