"""How far each step move could go from here, for the paradigms to offer to the rider."""

import math

from shared_control.missions.back_up_and_turn import is_narrow
from shared_control.missions.directional import can_swerve
from shared_control.missions.interface import MissionContext
from shared_control.missions.steps import SHUFFLE_M, free_angle, free_distance_m, make_room
from shared_control.planning.lanes import Lane
from wheelchair_common.topics.navigation import TURNING_ROOM_M, Ways

SHUFFLED_TURNS = (math.pi / 2, math.pi / 4)
SEARCH_CYCLES = 3
"""A turn that takes longer to plan is not offered, so that a command never waits for the offers."""


def free_moves(context: MissionContext) -> Ways:
    """Turns that need a shuffle count only while the chair stands, since each takes a search."""
    assist = context.settings.navigation.steps.assist
    forward_m = free_distance_m(context, Ways.LONGEST_M)
    if assist and forward_m < 1 and can_swerve(context, 1.0):
        lane = Lane(context.costmap, context.pose, context.settings.chair)
        forward_m = min(lane.length_m, Ways.LONGEST_M)
    back_m = free_distance_m(context, -Ways.LONGEST_M)
    left, right = (free_angle(context, side * math.pi) for side in (1, -1))
    can_turn_round = max(left, right) >= math.pi
    if assist and context.smoother.resting:
        # Between two walls the search would find room only where no sensor has looked.
        if not is_narrow(context) or max(forward_m, back_m) < SHUFFLE_M:
            left, right = _with_shuffle(context, 1, left), _with_shuffle(context, -1, right)
        can_turn_round = can_turn_round or _can_turn(context, math.pi, TURNING_ROOM_M)
    return Ways(context.now, forward_m, back_m, left, right, can_turn_round)


def _with_shuffle(context: MissionContext, side: int, on_the_spot: float) -> float:
    wider = (angle for angle in SHUFFLED_TURNS if angle > on_the_spot)
    return next((a for a in wider if _can_turn(context, side * a, SHUFFLE_M)), on_the_spot)


def _can_turn(context: MissionContext, angle: float, within_m: float) -> bool:
    """By the very search that the turn would make."""
    manoeuvre = make_room(context, context.pose, angle, within_m)
    for _ in range(SEARCH_CYCLES):
        manoeuvre.step(context)
        if not manoeuvre.searching:
            return not manoeuvre.no_path
    return False
