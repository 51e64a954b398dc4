"""The built-in mission for each kind of command."""

import math

from shared_control.missions.back_up_and_turn import BackUpAndTurn
from shared_control.missions.directional import DriveAlongLane, DriveTowards, forward_step
from shared_control.missions.go_through import GoThrough
from shared_control.missions.go_to_pose import go_to_pose
from shared_control.missions.interface import Mission, MissionContext
from shared_control.missions.navigate_to_goal import NavigateToGoal
from shared_control.missions.parking import BackOut, GoToOrPark, is_parked
from shared_control.missions.steps import Step, Turn
from shared_control.planning.lanes import squared_turn
from wheelchair_common.geometry import Pose
from wheelchair_common.topics.navigation import Command, Move


def mission_for(context: MissionContext, command: Command) -> Mission:
    is_straight = command.move is Move.STEP and not command.angle
    if is_parked(context) and not is_straight:
        return BackOut(context, lambda clear: _mission_in_the_open(clear, command))
    return _mission_in_the_open(context, command)


def _mission_in_the_open(context: MissionContext, command: Command) -> Mission:
    angle, distance = float(command.angle), float(command.distance)
    match command.move:
        case Move.GOAL if context.settings.chair.height_profile_m:
            return GoToOrPark(context, Pose(float(command.x), float(command.y)))
        case Move.GOAL:
            return NavigateToGoal(context, Pose(float(command.x), float(command.y)))
        case Move.POSE:
            return go_to_pose(context, Pose(float(command.x), float(command.y), angle), distance)
        case Move.THROUGH:
            return GoThrough(context, Pose(float(command.x), float(command.y), angle))
        case Move.TURN if distance:
            return BackUpAndTurn(context, angle, command.undo, distance)
        case Move.TURN:
            return Turn(context, angle, command.undo)
        case Move.HINT if not distance:
            return Turn(context, squared_turn(context.local_points, angle), command.undo)
        case Move.STEP if distance > 0 and not angle:
            return forward_step(context, distance)
        case Move.STEP:
            return Step(context, distance, angle)
        case Move.HINT:
            return DriveTowards(context, angle, distance)
    to_opening = command.move is Move.RUN_TO_OPENING
    return DriveAlongLane(context, distance or math.inf, to_opening=to_opening, align=True)
