"""Cuts a move to the room that there is, so that a rider is offered only what the chair can do."""

import math
from dataclasses import replace

from bci_paradigms.command_dispatcher import CommandDispatcher
from wheelchair_common.topics.navigation import TURNING_ROOM_M, Command, Move, Ways

LEAST_WAY_M = 0.1
LEAST_TURN_RAD = math.radians(20)
TURN_ROUND = Command(0, Move.TURN, angle=math.pi, distance=TURNING_ROOM_M)


class Moves:
    def __init__(self, dispatcher: CommandDispatcher) -> None:
        self._dispatcher = dispatcher
        self._ways: Ways | None = None

    def on_ways(self, ways: Ways) -> None:
        self._ways = ways

    def possible(self, command: Command) -> Command | None:
        """As much of a turn or a step as there is room for, or a run that can at least begin.
        None if that is next to nothing, or has just failed."""
        fitted = _fitted(command, self._ways) if self._ways else command
        return None if fitted is None or self._dispatcher.has_failed(fitted) else fitted


def _fitted(command: Command, ways: Ways) -> Command | None:
    if command.move in (Move.POSE, Move.THROUGH):
        return command  # the navigator has judged each goal that it offers
    if command == TURN_ROUND:
        return command if ways.can_turn_round else None
    if command.move is Move.TURN or (command.move is Move.HINT and not command.distance):
        room = min(abs(command.angle), ways.left_rad if command.angle > 0 else ways.right_rad)
        enough = room >= min(LEAST_TURN_RAD, abs(command.angle))
        return replace(command, angle=math.copysign(room, command.angle)) if enough else None
    room_m = ways.back_m if command.distance < 0 else ways.forward_m
    if room_m < LEAST_WAY_M:
        return None
    if command.move is not Move.STEP or room_m >= min(abs(command.distance), Ways.LONGEST_M):
        return command
    return replace(command, distance=math.copysign(room_m, command.distance))
