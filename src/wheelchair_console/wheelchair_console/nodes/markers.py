"""Draws the chair, people, the goals on offer and the gate's state for RViz."""

import math
from collections.abc import Iterator

from wheelchair_common.bus import Bus
from wheelchair_common.frames import BASE
from wheelchair_common.geometry import Pose
from wheelchair_common.node import run_node
from wheelchair_common.settings import Settings
from wheelchair_common.settings.chair import Chair
from wheelchair_common.topics.people import SURROUNDINGS, Surroundings
from wheelchair_common.topics.safety import GATE_STATE, GateState
from wheelchair_common.topics.selection import MENU, Action, Menu
from wheelchair_common.topics.shapes import SHAPES, Shape, Shapes

PERIOD_S = 0.2
TEAL, AMBER, PINK = (0.25, 0.82, 0.79, 0.8), (1.0, 0.7, 0.14, 1.0), (1.0, 0.56, 0.7, 1.0)
LETTERS = (0.0, 0.0, 0.25)


def connect(bus: Bus, settings: Settings) -> None:
    groups = {"chair": list(_chair(settings.chair))}
    say = bus.publisher(SHAPES)
    bus.subscribe(SURROUNDINGS, lambda around: groups.update(people=list(_people(around))))
    bus.subscribe(MENU, lambda menu: groups.update(goals=list(_goals(menu))))
    bus.subscribe(GATE_STATE, lambda gate: groups.update(gate=[_gate(gate)]))
    bus.every(PERIOD_S, lambda: say(Shapes(tuple(s for group in groups.values() for s in group))))


def _chair(chair: Chair) -> Iterator[Shape]:
    middle, length = Pose((chair.front_m + chair.rear_m) / 2), chair.front_m - chair.rear_m
    yield Shape("chair", "CUBE", BASE, middle, 0.1, (length, chair.width_m, 0.2), TEAL)
    yield Shape("chair", "CUBE", BASE, Pose(), 0.6, (0.08, 0.8 * chair.width_m, 0.8), TEAL)


def _people(around: Surroundings) -> Iterator[Shape]:
    for person in around.people:
        pose, width = Pose(person.x, person.y, math.atan2(person.vy, person.vx)), 2 * person.radius
        speed = max(math.hypot(person.vx, person.vy), 0.01)
        yield Shape("people", "CYLINDER", "map", pose, 0.85, (width, width, 1.7), PINK)
        yield Shape("people", "ARROW", "map", pose, 0.1, (speed, 0.06, 0.06), PINK)


def _goals(menu: Menu) -> Iterator[Shape]:
    for option in menu.options:
        if option.offered and option.action is Action.GOAL:
            place, chance = Pose(option.x, option.y), option.probability
            yield Shape("goals", "CYLINDER", "map", place, 0.02, (0.3, 0.3, 0.04 + chance), AMBER)
            yield Shape(
                "goals", "TEXT_VIEW_FACING", "map", place, 0.7, LETTERS, AMBER, f"{chance:.0%}"
            )


def _gate(gate: GateState) -> Shape:
    text = gate.reason or "armed"
    colour = AMBER if gate.reason else TEAL
    return Shape("gate", "TEXT_VIEW_FACING", BASE, Pose(), 1.5, LETTERS, colour, text)


def main() -> None:
    run_node("markers", connect)
