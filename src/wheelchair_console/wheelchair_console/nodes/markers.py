"""Draws for RViz: the chair's outline, people, options and their evidence, the gate, the home."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, pairwise

from wheelchair_common.bus import Bus
from wheelchair_common.frames import BASE
from wheelchair_common.geometry import Pose
from wheelchair_common.node import run_node
from wheelchair_common.settings import Settings
from wheelchair_common.settings.chair import Chair
from wheelchair_common.topics.home import HOME, LOCALISATION, Fix, Home, Localisation, Place, Zone
from wheelchair_common.topics.navigation import GOALS, Goals
from wheelchair_common.topics.people import SURROUNDINGS, Surroundings
from wheelchair_common.topics.rviz import RVIZ_MARKERS, RvizMarker, RvizMarkers
from wheelchair_common.topics.safety import GATE_STATE, GateState
from wheelchair_common.topics.selection import MENU, Action, Menu

PERIOD_S = 0.2
TEAL, AMBER, PINK = (0.25, 0.82, 0.79, 1.0), (1.0, 0.7, 0.14, 1.0), (1.0, 0.56, 0.7, 1.0)
WHITE, FAINT_TEAL = (1.0, 1.0, 1.0, 1.0), (*TEAL[:3], 0.35)
VIOLET, RED, GREEN = (0.72, 0.62, 1.0, 1.0), (1.0, 0.38, 0.33, 1.0), (0.55, 0.88, 0.55, 1.0)
LINE_M, FENCE_M = 0.04, 0.2
HEADING_SIZE_M = (0.6, 0.06, 0.06)
LETTERS_M = 0.28
CERTAIN_M = 1.2
"""The height of the column over a goal that is certain."""
WORTH_A_NUMBER = 0.05
ACTIONS_LISTED = 12


def connect(bus: Bus, settings: Settings) -> None:
    groups = {"chair": [_outline(settings.chair)]}
    publish = bus.publisher(RVIZ_MARKERS)
    bus.subscribe(SURROUNDINGS, lambda around: groups.update(people=list(_people(around))))
    bus.subscribe(MENU, lambda menu: groups.update(options=[*_goals(menu), *_actions(menu)]))
    bus.subscribe(GATE_STATE, lambda gate: groups.update(gate=[_gate(gate)]))
    bus.subscribe(GOALS, lambda goals: groups.update(landmarks=list(_landmarks(goals))))
    bus.subscribe(HOME, lambda home: groups.update(home=list(_home(home, settings.chair))))
    # While the chair searches, `map` is not yet the frame that places and zones were saved in.
    searching = settings.run.localises

    def on_localisation(localisation: Localisation) -> None:
        nonlocal searching
        searching = localisation.fix is Fix.SEARCHING

    def draw() -> None:
        shown = (shapes for name, shapes in groups.items() if name != "home" or not searching)
        publish(RvizMarkers(tuple(chain.from_iterable(shown))))

    bus.subscribe(LOCALISATION, on_localisation)
    bus.every(PERIOD_S, draw)


def _outline(chair: Chair) -> RvizMarker:
    middle, length = Pose((chair.front_m + chair.rear_m) / 2), chair.front_m - chair.rear_m
    return RvizMarker(
        "chair", "CUBE", BASE, middle, 0.005, (length, chair.width_m, 0.01), FAINT_TEAL
    )


def _home(home: Home, chair: Chair) -> Iterator[RvizMarker]:
    for place in home.places:
        yield from _place(place, chair)
    for zone in home.keep_out:
        yield from _zone(zone)


def _place(place: Place, chair: Chair) -> Iterator[RvizMarker]:
    """The chair's outline as it will park there, its heading, and the name."""
    outline = _outline(chair)
    parked, faint = place.pose.compose(outline.pose), (*VIOLET[:3], 0.35)
    yield replace(outline, group="places", frame="map", pose=parked, colour=faint)
    yield RvizMarker("places", "ARROW", "map", place.pose, 0.05, HEADING_SIZE_M, VIOLET)
    yield _text("places", "map", parked, 0.5, VIOLET, place.name)


def _zone(zone: Zone) -> Iterator[RvizMarker]:
    """A low fence round it, and the name."""
    corners = zone.corners.tolist()
    for (x0, y0), (x1, y1) in pairwise(corners + corners[:1]):
        middle = Pose((x0 + x1) / 2, (y0 + y1) / 2, math.atan2(y1 - y0, x1 - x0))
        size = (math.hypot(x1 - x0, y1 - y0) + LINE_M, LINE_M, FENCE_M)
        yield RvizMarker("zones", "CUBE", "map", middle, FENCE_M / 2, size, RED)
    if corners:
        yield _text("zones", "map", Pose(*zone.corners.mean(axis=0).tolist()), 0.5, RED, zone.name)


def _landmarks(goals: Goals) -> Iterator[RvizMarker]:
    """An arrow for the way on through each, faint if the chair cannot get there."""
    for landmark in goals.landmarks:
        pose = Pose(landmark.x, landmark.y, landmark.yaw)
        colour = GREEN if landmark.reachable else (*GREEN[:3], 0.35)
        yield RvizMarker("landmarks", "ARROW", "map", pose, 0.1, HEADING_SIZE_M, colour)
        yield _text("landmarks", "map", pose, CERTAIN_M + 2.5 * LETTERS_M, colour, landmark.kind)


def _people(around: Surroundings) -> Iterator[RvizMarker]:
    for person in around.people:
        pose, width = Pose(person.x, person.y, math.atan2(person.vy, person.vx)), 2 * person.radius
        speed = max(math.hypot(person.vx, person.vy), 0.01)
        yield RvizMarker("people", "CYLINDER", "map", pose, 0.85, (width, width, 1.7), PINK)
        yield RvizMarker("people", "ARROW", "map", pose, 0.1, (speed, 0.06, 0.06), PINK)


def _goals(menu: Menu) -> Iterator[RvizMarker]:
    """A column on each goal, as high as the goal is likely. The chosen one is teal."""
    for option in menu.options:
        chosen = option.id == menu.pending
        if option.action is Action.GOAL and (option.offered or chosen):
            place, height = Pose(option.x, option.y), 0.04 + CERTAIN_M * option.probability
            colour = TEAL if chosen else AMBER
            yield RvizMarker(
                "goals", "CYLINDER", "map", place, height / 2, (0.3, 0.3, height), colour
            )
            if chosen or option.probability >= WORTH_A_NUMBER:
                text = "chosen" if chosen else f"{option.probability:.0%}"
                yield _text("goals", "map", place, height + LETTERS_M, WHITE, text)


def _actions(menu: Menu) -> Iterator[RvizMarker]:
    """The likeliest options that are no goal, listed to the left of the chair."""
    offered = (each for each in menu.options if each.offered and each.action is not Action.GOAL)
    likeliest = sorted(offered, key=lambda each: -each.probability)[:ACTIONS_LISTED]
    actions = sorted(likeliest, key=lambda each: each.id)
    if text := "\n".join(f"{each.label} {each.probability:.0%}" for each in actions):
        yield _text("actions", BASE, Pose(0.0, 1.7), 0.6, WHITE, text)


def _gate(gate: GateState) -> RvizMarker:
    colour = AMBER if gate.reason else TEAL
    return _text("gate", BASE, Pose(-0.9), 0.2, colour, gate.reason or "armed")


def _text(
    group: str,
    frame: str,
    place: Pose,
    z: float,
    colour: tuple[float, float, float, float],
    text: str,
) -> RvizMarker:
    # RViz takes the first size for the width of a space, and makes it a metre if that is 0.
    size = (LETTERS_M / 3, 0.0, LETTERS_M)
    return RvizMarker(group, "TEXT_VIEW_FACING", frame, place, z, size, colour, text)


def main() -> None:
    run_node("markers", connect, sections=["chair"])
