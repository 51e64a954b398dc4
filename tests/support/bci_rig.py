"""The BCI half of a system in lock step, with a stand-in for the chair.

Rider, acquisition, decoder and paradigm are the real nodes. The stand-in offers goals, and moves
straight ahead for a set time when it is given a mission.
"""

import math

import numpy as np

from bci_acquisition.nodes import eeg_source
from bci_decoder.nodes import decoder
from bci_paradigms.nodes import paradigm
from wheelchair_analysis.verdicts import SelectionJudge
from wheelchair_bringup.lockstep import LockstepBus
from wheelchair_common.geometry import Pose, Velocity
from wheelchair_common.topics import navigation, selection
from wheelchair_common.topics.adaptation import HALT
from wheelchair_common.topics.navigation import Goal, Goals, Move, NavigatorState, Progress
from wheelchair_common.topics.safety import GATE_STATE, GateState
from wheelchair_common.topics.selection import NO_OPTION, Action, Phase
from wheelchair_common.topics.truth import INTENT, TRUTH, Truth
from wheelchair_sim.nodes import tactors
from wheelchair_sim.nodes.rider import amplify
from wheelchair_sim.riders import motor_imagery, sssep, wiring
from wheelchair_sim.riders.p300 import generator_for, synthetic_tactile

PERIOD_S = 0.2
SPEED_MPS = 0.3


def _eeg_of(bus, settings, intent_model):
    system = settings.run.system
    if system in ("tactile_p300", "sssep"):
        tactors.connect(bus, settings)
    if system == "motor_imagery":
        return motor_imagery.imagine(bus, settings, intent_model)
    if system == "sssep":
        return sssep.attend(bus, settings, intent_model)
    if system == "tactile_p300":
        wiring.feel(bus, intent_model, generator := generator_for(settings, synthetic_tactile))
    else:
        wiring.present(bus, settings, intent_model, generator := generator_for(settings))
    return generator


class BciRig:
    """`decide(menu)` is the rider's choice, and `spoil(times, samples)` changes their EEG."""

    def __init__(self, settings, decide=lambda menu: NO_OPTION, move_s=1.0, spoil=None):
        self.bus = bus = LockstepBus()
        self.move_s = move_s
        self.hidden = set()
        self.pose = Pose()
        self.destination = None
        self.menu = None
        self.commands = []
        self.verdicts = SelectionJudge(knows_intent=True)
        self._mission, self._progress, self._until = 0, Progress.IDLE, 0.0
        self._navigation, self._place = settings.navigation, ""

        if settings.run.uses_eeg:
            rethink_s = 2.0 if settings.run.system.startswith(("p300", "tactile")) else 0.3
            self.intent_model = wiring.connect_intent(bus, settings, decide, rethink_s)
            generator = _eeg_of(bus, settings, self.intent_model)
            if spoil:
                read = generator.read
                generator.read = lambda times: spoil(times - bus.eeg_now() + bus.now(), read(times))
            self.eeg = amplify(bus, settings, generator)
            eeg_source.connect(bus, settings)
            decoder.connect(bus, settings)
        paradigm.connect(bus, settings)
        bus.subscribe(selection.MENU, lambda menu: setattr(self, "menu", menu))
        bus.subscribe(selection.SELECTION, lambda made: self.verdicts.on_selection(made, bus.now()))
        bus.subscribe(INTENT, self.verdicts.on_intent)
        bus.subscribe(navigation.COMMAND, self._on_command)
        self.halts = self.record(HALT)
        bus.every(PERIOD_S, self._step)
        self.arm(True)

    @property
    def moving(self):
        return self._progress is Progress.MOVING

    @property
    def moves(self):
        """When each move was sent."""
        return [time for time, command in self.commands if command.move is not Move.STOP]

    @property
    def selected(self):
        return [judged.selection.action for judged in self.verdicts.selections]

    def arm(self, armed):
        self.bus.publisher(GATE_STATE)(GateState(self.bus.now(), armed, False))

    def set_off(self, destination=None):
        """As for a goal from RViz. The goals on offer lead on from `destination`."""
        self.destination = destination
        self._mission, self._progress, self._until = 0, Progress.MOVING, math.inf

    def end_short(self, progress):
        self.destination, self._progress = None, progress

    def record(self, topic):
        heard = []
        self.bus.subscribe(topic, heard.append)
        return heard

    def run_until(self, condition, limit_s=120.0):
        end = self.bus.now() + limit_s
        while not condition() and self.bus.now() < end:
            self.bus.run(0.1)
        return bool(condition())

    def _on_command(self, command):
        self.commands.append((self.bus.now(), command))
        self._place = command.place
        self._mission, self._until = command.mission, self.bus.now() + self.move_s
        self._progress = Progress.CANCELLED if command.move is Move.STOP else Progress.MOVING

    def _step(self):
        now = self.bus.now()
        if self.moving:
            self.pose = self.pose.compose(Pose(SPEED_MPS * PERIOD_S))
            self._progress = Progress.MOVING if now < self._until else Progress.ARRIVED
        if round(now / PERIOD_S) % 5 == 1:
            self.bus.publisher(navigation.WAYS)(navigation.Ways(now, 2.0, 2.0, 3.0, 3.0, True))
            origin = self.destination or self.pose
            self.bus.publisher(navigation.GOALS)(
                Goals(now, origin, self._goals(origin), True, True)
            )
        velocity = Velocity(SPEED_MPS * self.moving, 0.0)
        self.bus.publisher(TRUTH)(Truth(now, self.pose, velocity, 0, 1.0))
        state = NavigatorState(now, self.pose, self._mission, self._progress, place=self._place)
        self.bus.publisher(navigation.NAVIGATOR_STATE)(state)

    def _goals(self, origin):
        grid = [
            (metres, math.radians(degrees))
            for metres in self._navigation.goal_ranges_m
            for degrees in self._navigation.goal_bearings_deg
        ]
        x, y, _ = origin
        return tuple(
            Goal(r, b, x + r * math.cos(b), y + r * math.sin(b), index not in self.hidden)
            for index, (r, b) in enumerate(grid)
        )


def option_for(menu, action):
    return next(o.id for o in menu.options if o.action is action and o.offered)


def errand_runner(seed):
    """A rider who wants any command as much as another, whatever the prior expects."""
    rng = np.random.default_rng(seed)
    commands = (Action.GOAL, Action.TURN_LEFT, Action.TURN_RIGHT)
    wanted = NO_OPTION

    def decide(menu):
        nonlocal wanted
        if menu.phase is Phase.RESTING:
            return option_for(menu, Action.RESUME)
        if menu.phase is Phase.WAITING_VALIDATION:
            return option_for(menu, Action.VALIDATE if menu.pending == wanted else Action.REMOVE)
        offered = [o.id for o in menu.options if o.offered and o.action in commands]
        wanted = int(rng.choice(offered)) if offered else NO_OPTION
        return wanted

    return decide


class Driver:
    """A rider in any system who wants to go forward, in a chair that goes on until stopped."""

    GOING = (Action.VALIDATE, Action.RESUME, Action.DRIVE, Action.FORWARD, Action.GOAL)

    def __init__(self, settings):
        self._resting = self._stopping = False
        self.rig = BciRig(settings, self._decide, move_s=math.inf)

    def want_to_stop(self):
        self._stopping = True
        self._think_again()

    def rest(self, resting=True):
        self._resting = resting
        self._think_again()

    def _think_again(self):
        self.rig.intent_model.think_again(self.rig.bus.eeg_now())

    def _decide(self, menu):
        wanted = () if self._resting else self.GOING
        if menu.phase is Phase.MOVING or self.rig.moving:
            wanted = (Action.STOP,) if self._stopping else ()
        offered = {option.action for option in menu.options if option.offered}
        return next((option_for(menu, a) for a in wanted if a in offered), NO_OPTION)
