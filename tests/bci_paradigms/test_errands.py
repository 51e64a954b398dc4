"""The list of places and requests in each system, chosen by key, with a stand-in for the chair."""

import math

import pytest

from tests.support.bci_rig import BciRig, option_for
from wheelchair_common.geometry import Pose
from wheelchair_common.settings.files import override
from wheelchair_common.settings.presets import preset_settings
from wheelchair_common.topics.home import HOME, LOCALISATION, Fix, Home, Localisation, Place
from wheelchair_common.topics.navigation import SPEED_LIMIT, Move, Progress
from wheelchair_common.topics.selection import ANSWER_HELP, HELP, KEY_CHOICE, Action, Choice
from wheelchair_sim.riders.visits import Visits

SYSTEMS = ("p300_goal", "tactile_p300", "motor_imagery", "sssep")
NAMES = ("Sofa", "Way to the garden", "Tea, please", "<b>", "Küche", "101")
NAMES += tuple(f"Room {number}" for number in range(24))
FOUND = Localisation(0.0, Fix.FOUND)
pytestmark = pytest.mark.parametrize("system", SYSTEMS)


class Chair(BciRig):
    def __init__(self, system, names=NAMES[:3], fix=FOUND, move_s=math.inf):
        run = {"rider": "keyboard", "map": "home.yaml"}
        super().__init__(override(preset_settings(system), {"run": run}), move_s=move_s)
        self.bus.publisher(HOME)(Home(tuple(Place(name, Pose(-5.0)) for name in names)))
        self.locate(fix)

    @property
    def offered(self):
        return {option.action for option in self.menu.options if option.offered}

    @property
    def sent(self):
        return [command.place or command.move for _, command in self.commands]

    def locate(self, fix):
        self.bus.publisher(LOCALISATION)(fix)
        self.bus.run(1.3)

    def press(self, option):
        option = option_for(self.menu, option) if isinstance(option, Action) else option
        self.bus.publisher(KEY_CHOICE)(Choice(self.menu.selection, option))
        self.bus.run(0.5)

    def pick(self, name):
        """As far as the confirmation. Returns how many answers that took."""
        rider = Visits((name,))
        rider.on_localisation(FOUND)
        for answers in range(10):
            if Action.VALIDATE in self.offered:
                return answers
            self.press(rider.decide(self.menu))
        raise AssertionError(f"{name} was not reached")

    def request(self, action):
        """From driving by hand."""
        if Action.MORE not in self.offered:
            self.press(Action.BACK)
        self.press(Action.MORE)
        self.press(action if action in self.offered else Action.GROUP)
        if Action.VALIDATE not in self.offered:
            self.press(action)
        self.press(Action.VALIDATE)


def test_each_of_thirty_places_is_a_few_answers_away_and_the_likeliest_is_one(system):
    chair, answers = Chair(system, NAMES), []
    for name in NAMES:
        answers.append(chair.pick(name))
        assert chair.menu.question == f"Go to {name}?"
        chair.press(Action.REMOVE)
    assert answers[0] == 1
    assert max(answers) == {"p300_goal": 1, "sssep": 5}.get(system, 3)
    assert not chair.commands


def test_a_trip_is_confirmed_stopped_and_resumed(system):
    chair = Chair(system)
    chair.pick("Tea, please")
    chair.press(Action.VALIDATE)
    chair.press(Action.STOP)
    chair.bus.run(2.5)
    chair.press(Action.CONTINUE)
    assert chair.sent == ["Tea, please", Move.STOP]
    chair.press(Action.VALIDATE)
    assert chair.sent == ["Tea, please", Move.STOP, "Tea, please"]


def test_after_parking_the_other_places_are_on_offer(system):
    chair = Chair(system, move_s=0.0)
    chair.pose = Pose(-5.0)
    chair.pick("Sofa")
    chair.press(Action.VALIDATE)
    chair.bus.run(2.5)
    assert chair.menu.question == "Where to?"
    assert not any("Sofa" in option.label for option in chair.menu.options)


@pytest.mark.parametrize("fix", [Fix.SEARCHING, Fix.LOST])
def test_an_unsure_chair_offers_local_moves_and_no_place(system, fix):
    chair = Chair(system)
    chair.pick("Sofa")
    chair.locate(Localisation(0.0, fix))
    assert Action.TURN_LEFT in chair.offered
    assert not chair.offered & {Action.PLACE, Action.GROUP, Action.VALIDATE}
    chair.locate(FOUND)
    assert Action.PLACE in chair.offered


def test_a_jump_of_the_map_voids_a_choice_and_stops_a_move(system):
    chair = Chair(system)
    chair.pick("Sofa")
    chair.locate(Localisation(0.0, Fix.FOUND, jumps=1))
    assert Action.VALIDATE not in chair.offered
    chair.pick("Sofa")
    chair.press(Action.VALIDATE)
    chair.locate(Localisation(0.0, Fix.FOUND, jumps=2))
    assert chair.sent == ["Sofa", Move.STOP]


def test_help_is_called_until_somebody_answers(system):
    chair = Chair(system, names=())
    calls = chair.record(HELP)
    chair.request(Action.HELP)
    chair.bus.client(ANSWER_HELP, lambda _: None)()
    chair.bus.run(0.3)
    assert [call.calling for call in calls] == [True, False]
    assert chair.menu.message == "Help is on its way"


def test_the_rider_chooses_slower_and_faster(system):
    chair = Chair(system, names=())
    limits = chair.record(SPEED_LIMIT)
    for action in (Action.SLOWER, Action.SLOWER, Action.FASTER, Action.FASTER):
        chair.request(action)
    assert [limit.share for limit in limits] == [0.7, 0.4, 0.7, 1.0]
    assert not chair.commands


def test_a_move_that_has_just_failed_is_not_offered_again_from_there(system):
    chair = Chair(system, names=())
    chair.press(Action.FORWARD)
    if Action.VALIDATE in chair.offered:
        chair.press(Action.VALIDATE)
    chair.end_short(Progress.FAILED)
    chair.bus.run(3)
    assert Action.FORWARD not in chair.offered
    chair.bus.run(60)
    assert Action.FORWARD in chair.offered
