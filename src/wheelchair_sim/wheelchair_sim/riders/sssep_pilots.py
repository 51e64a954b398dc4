"""How a simulated rider chooses among left, right and forward."""

import math

import numpy as np

from bci_paradigms.sssep.moves import set_move
from bci_paradigms.sssep.settings import SssepSettings
from wheelchair_common.geometry import Pose, wrap
from wheelchair_common.settings import Settings
from wheelchair_common.steady_state import COMMANDS
from wheelchair_common.topics.truth import Truth
from wheelchair_sim.riders.route import Route
from wheelchair_sim.riders.steps import Step, StepPilot
from wheelchair_sim.world import World

LEFT, RIGHT, FORWARD = COMMANDS
STOPPING_S = 0.75
"""The rider has learnt that the chair goes on for about this long after a clench begins."""
COMMAND_S = 3.0
"""And that a hint takes about this long to get through."""
_STEADINESS_RAD = 0.1
"""Changing one's mind wastes the evidence so far, so it takes a clear reason."""
_PIVOTING_RADPS, _PIVOTING_MPS = 0.15, 0.1


class HintPilot:
    """Points the way that the route goes, from where the chair will be by then."""

    def __init__(self, world: World, settings: Settings) -> None:
        run = settings.run
        self._half_width_m = settings.chair.width_m / 2
        self._half_hint = math.radians(settings.section(SssepSettings).hint_deg) / 2
        self._route = Route.of(world, settings)
        self._pose, self._speed = run.start, 0.0
        self._side = 0
        self._pivoting = False

    def follow(self, truth: Truth) -> None:
        self._pose, self._speed = truth.pose, truth.velocity.v
        self._pivoting = (
            abs(truth.velocity.w) > _PIVOTING_RADPS and truth.velocity.v < _PIVOTING_MPS
        )
        self._route.follow(complex(truth.pose.x, truth.pose.y))

    def choose(self, can_go_forward: bool) -> str | None:
        """None while the chair turns on the spot, since where that will end is hard to foresee."""
        if self._pivoting:
            return None
        soon = self._pose.compose(Pose(max(self._speed, 0.0) * COMMAND_S))
        if self._route.plan.clearance(np.array([complex(soon.x, soon.y)]))[0] < self._half_width_m:
            soon = self._pose
        bearing = self._route.bearing(soon) + _STEADINESS_RAD * self._side
        self._side = 0 if abs(bearing) < self._half_hint + _STEADINESS_RAD * (not self._side) else 1
        self._side = self._side if can_go_forward else 1
        self._side *= 1 if bearing > 0 else -1
        return (FORWARD, LEFT, RIGHT)[self._side]


class ArcPilot:
    """Plans with the paper's set moves, and cuts one short by a clench where that serves better."""

    def __init__(self, world: World, settings: Settings) -> None:
        moves = {}
        for command in COMMANDS:
            move = set_move(command, settings)
            for share in (1.0, 0.5) if command == FORWARD else (1.0, 0.6, 0.3):
                moves[command, share] = Step(share * move.distance, share * move.angle)
        self._moves = moves
        self._steps = StepPilot(world, settings.chair, settings.run.route, moves)
        self._route = Route.of(world, settings)
        self._pose = settings.run.start
        self._cut: tuple[Pose, Step] | None = None

    def follow(self, truth: Truth) -> bool:
        """Whether to clench now."""
        self._pose = truth.pose
        self._steps.follow(truth.pose)
        self._route.follow(complex(truth.pose.x, truth.pose.y))
        if self._cut is None:
            return False
        start, wanted = self._cut
        gone_m = start.distance(truth.pose) + STOPPING_S * truth.velocity.v
        if gone_m >= wanted.distance_m:
            self._cut = None
        return self._cut is None

    def choose(self, can_go_forward: bool) -> str:
        self._cut = None
        key = self._steps.choose(self._pose)
        if key is None:
            return LEFT if wrap(self._route.bearing(self._pose)) > 0 else RIGHT
        command, share = key
        if share < 1:
            self._cut = self._pose, self._moves[key]
        return command
