import pytest

from wheelchair_analysis.metrics import overall
from wheelchair_analysis.tally import Tally
from wheelchair_common.geometry import Pose, Velocity
from wheelchair_common.topics.run import RunState, Stage
from wheelchair_common.topics.selection import Action, Choice, Selection
from wheelchair_common.topics.truth import Truth


def driven(**knows):
    """Armed at 5 s, still until 15 s, then 3 m at 0.3 m/s."""
    tally = Tally(**knows)
    for step in range(501):
        now = step / 20
        if now == 5:
            tally.on_run(RunState(now, Stage.RUNNING))
        pose, velocity = Pose(0.3 * max(now - 15, 0)), Velocity(0.3 * (now > 15))
        tally.on_truth(Truth(now, pose, velocity, 0, 1.0))
    tally.on_run(RunState(25.0, Stage.ARRIVED))
    return tally


def select(tally, number, meant, chosen, **mission):
    tally.on_intent(Choice(number, meant))
    tally.on_selection(Selection(number, chosen, Action.GOAL, "", 10, **mission), 10.0)


def test_time_and_path_count_from_arming():
    summary = driven(knows_intent=True).summary()
    assert (summary.time_s, summary.moving_s, summary.path_m) == pytest.approx((20, 10, 3))
    metrics = {metric.name: metric.value for metric in overall(summary, shortest_m=1.5)}
    assert metrics["Path optimality ratio"] == pytest.approx(2)
    assert metrics["Time optimality ratio"] == pytest.approx(20 / (1.5 / 0.15))


def test_a_mission_is_wrong_if_the_selection_that_chose_it_was():
    tally = driven(knows_intent=True)
    select(tally, 1, meant=3, chosen=4)
    select(tally, 2, meant=3, chosen=16, mission=1, decided_in=1)
    select(tally, 3, meant=3, chosen=3)
    select(tally, 4, meant=16, chosen=16, mission=2, decided_in=3)
    summary = tally.summary()
    assert (summary.wrong_selections, summary.wrong_missions) == (2, 1)


def test_what_nobody_measured_is_unknown_and_not_zero():
    tally = driven(knows_intent=False, knows_contact=False)
    select(tally, 1, meant=3, chosen=3, mission=1)
    summary = tally.summary()
    assert (summary.wrong_missions, summary.collisions) == (None, None)
