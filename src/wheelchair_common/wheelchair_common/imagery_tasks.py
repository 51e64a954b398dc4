"""What recordings call the tasks of motor imagery. `T0` and `T2` are PhysioNet's names."""

import re
from collections.abc import Sequence

REST, RIGHT_HAND = "rest", "right_hand"

_REST = re.compile(r"(.*[/_ -])?(rest(ing)?|relax(ed|ation)?|idle|baseline|none|T0)", re.IGNORECASE)
_RIGHT_HAND = re.compile(r"(.*/)?(right([_ -]?(hand|fist))?|T2)", re.IGNORECASE)


def is_rest(name: str) -> bool:
    return _REST.fullmatch(name) is not None


def is_right_hand(name: str) -> bool:
    return _RIGHT_HAND.fullmatch(name) is not None


def rest_last(classes: Sequence[str]) -> tuple[str, ...]:
    """If no class is named as rest is, the last one stands for it."""
    return tuple(sorted(classes, key=is_rest))
