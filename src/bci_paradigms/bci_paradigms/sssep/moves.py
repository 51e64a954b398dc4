"""What each of the three commands asks of the navigator."""

import math

from bci_paradigms.sssep.settings import SssepSettings
from wheelchair_common.settings import Settings
from wheelchair_common.steady_state import COMMANDS
from wheelchair_common.topics.navigation import Command, Move

BACK_OFF_M = 0.4
_SIDES = dict(zip(COMMANDS, (1, -1, 0), strict=True))


def set_move(command: str, settings: Settings) -> Command:
    """The paper's: straight, or with the inner wheel at half the outer one's speed."""
    outer_m, side = settings.section(SssepSettings).step_m, _SIDES[command]
    inner_m = outer_m / 2 if side else outer_m
    turn = side * (outer_m - inner_m) / settings.chair.width_m
    return Command(0, Move.STEP, distance=(outer_m + inner_m) / 2, angle=turn)


def attempts(command: str, settings: Settings) -> list[Command]:
    """The move, and what to try in turn if it is blocked from the outset.

    No command reverses, so without these a chair that faces a wall would stay there.
    """
    sssep = settings.section(SssepSettings)
    move = set_move(command, settings)
    if sssep.self_paced:
        bearing = _SIDES[command] * math.radians(sssep.hint_deg)
        move = Command(0, Move.HINT, distance=sssep.hint_m, angle=bearing)
    if not move.angle:
        return [move]
    back_off = Command(0, Move.STEP, distance=-BACK_OFF_M)
    # A hint that is blocked has tried the turn already.
    turn = [] if sssep.self_paced else [Command(0, Move.TURN, angle=move.angle)]
    return [move, *turn, back_off]
