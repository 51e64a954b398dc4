"""A rider's choice among forward, back, left and right, and of when to stop a run."""

from bci_paradigms.settings import ControlSettings
from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings
from wheelchair_common.topics.selection import NO_OPTION, SELECTION, Action, Menu, Phase, Selection
from wheelchair_common.topics.truth import TRUTH, Truth
from wheelchair_sim.courses import load_course
from wheelchair_sim.riders.route import Route, route_points
from wheelchair_sim.riders.steps import Step, StepPilot

_SETTING_OFF_S = 0.5
"""What speeding up and slowing down cost a short move."""
_REVERSING_COST = 2.0
"""Where one command runs forward for any distance, each step back is dear beside it."""


class DirectionPilot:
    """Follows the run's route by steps and turns. Give `decide` to an `IntentModel`."""

    def __init__(
        self, settings: Settings, step_m: float, turn_rad: float, stopping_m: float | None = None
    ) -> None:
        """Where forward runs on, `stopping_m` is how far the chair goes while a Stop is given."""
        run, chair = settings.run, settings.chair
        move_s = settings.section(ControlSettings).move_s
        if stopping_m and move_s:
            stopping_m = min(stopping_m, (move_s - _SETTING_OFF_S) * chair.max_speed_mps)
        moves = {
            Action.FORWARD: Step(max(step_m, stopping_m or 0.0)),
            Action.BACK: Step(-step_m, surcharge=_REVERSING_COST if stopping_m else 0.0),
            Action.TURN_LEFT: Step(0.0, turn_rad),
            Action.TURN_RIGHT: Step(0.0, -turn_rad),
        }
        zone_m = settings.navigation.steps.stop_ahead_m - (chair.front_m - chair.rear_m) / 2
        world = load_course(run.world).world
        self._steps = StepPilot(world, chair, route_points(settings), moves, max(zone_m, 0.1))
        self._route = Route.of(world, settings)
        self._stopping_m, self._turn_rad = stopping_m, turn_rad
        self._pose = run.start
        self._wanted: Action | None = None
        self._running = self._astray = False

    def connect(self, bus: Bus) -> None:
        bus.subscribe(TRUTH, self._on_truth)
        bus.subscribe(SELECTION, self._on_selection)

    def decide(self, menu: Menu) -> int:
        offered = {option.action: option.id for option in menu.options if option.offered}
        if menu.phase is Phase.RESTING:
            return offered[Action.RESUME]
        if menu.phase is Phase.WAITING_VALIDATION:
            wanted = (Action.TURN_ROUND, Action.BACK) if self._wanted is Action.BACK else ()
            return next((offered[a] for a in (*wanted, Action.REMOVE) if a in offered), NO_OPTION)
        if menu.phase is Phase.MOVING:
            return offered[Action.STOP] if self._astray or self._far_enough() else NO_OPTION
        if menu.pending != NO_OPTION:
            return menu.pending
        self._wanted = self._steps.choose(self._pose, offered)
        if self._wanted is None:
            self._wanted = next((action for action in self._by_sight() if action in offered), None)
        return offered[self._wanted] if self._wanted is not None else NO_OPTION

    def _by_sight(self) -> tuple[Action, ...]:
        """The moves, best first, where the rider can foresee no way out and the chair must find
        one."""
        bearing = self._route.bearing(self._pose)
        turns = (Action.TURN_LEFT, Action.TURN_RIGHT)[:: 1 if bearing > 0 else -1]
        if abs(bearing) < self._turn_rad / 2:
            return Action.FORWARD, turns[0], Action.BACK, turns[1]
        return turns[0], Action.BACK, turns[1], Action.FORWARD

    def _far_enough(self) -> bool:
        if not self._running or self._stopping_m is None:
            return False
        ahead_m = self._steps.straight_m(self._pose)
        return ahead_m <= self._stopping_m and not self._steps.ends_by_itself(self._pose, ahead_m)

    def _on_truth(self, truth: Truth) -> None:
        self._pose = truth.pose
        self._steps.follow(truth.pose)
        self._route.follow(complex(truth.pose.x, truth.pose.y))

    def _on_selection(self, selection: Selection) -> None:
        if selection.mission:
            self._running = selection.action is Action.FORWARD
            self._astray = self._running and self._wanted is not Action.FORWARD
