"""The gate's one promise, on any chair, with any fault, whatever it is asked."""

import math
import re
from pathlib import Path

import numpy as np
from hypothesis import assume, given
from hypothesis import settings as examples
from hypothesis import strategies as st

from tests.support.gate_rig import (
    Chair,
    beams_reading,
    lost,
    stamped_earlier,
)
from tests.support.random_chairs import SENSOR_SETS, random_chair
from wheelchair_common.geometry import Pose, Velocity
from wheelchair_common.settings.chair import Chair as ChairSettings
from wheelchair_common.topics.people import SURROUNDINGS
from wheelchair_sim.world import World, room

FAULTS = {
    "none": {},
    "no scans": {"/scan": lost},
    "old scans": {"/scan": stamped_earlier(1.5)},
    "lagging scans": {"/scan": stamped_earlier(0.02)},
    "a covered laser": {"/scan": beams_reading(math.inf)},
    "half a covered laser": {"/scan": beams_reading(math.inf, 0, 180)},
    "a sector of NaN": {"/scan": beams_reading(math.nan, -80, 120)},
    "no odometry": {"/odom": lost},
    "no sonar": {"/sonar/front": lost},
    "no mapper": {SURROUNDINGS.name: lost},
}


def between(low, high):
    return st.floats(low, high, allow_subnormal=False)


@examples(max_examples=45)
@given(
    seed=st.integers(0, 2**16),
    sensors=st.sampled_from(SENSOR_SETS),
    posts=st.lists(st.tuples(between(1.3, 3), between(-1.6, 1.6), between(0.03, 0.3)), max_size=6),
    walls=st.tuples(between(0.42, 2), between(0.42, 2), between(0.6, 1.5)),
    turn=between(-0.5, 0.5),
    asks=st.lists(st.tuples(between(-1, 1), between(-1, 1), between(0.05, 3)), max_size=8),
    fault=st.tuples(st.sampled_from(sorted(FAULTS)), st.integers(0, 8)),
)
def test_whatever_is_asked_the_chair_touches_nothing(
    seed, sensors, posts, walls, turn, asks, fault
):
    """Velocities are asked as shares of the chair's limits. Nothing starts in a sonar's gap."""
    changes = random_chair(np.random.default_rng(seed), sensors)
    limits, start = ChairSettings(**changes["chair"]), Pose(yaw=turn / 10)
    world = World.from_shapes(room(-walls[2], -walls[0], 4, walls[1]), posts)
    assume(world.clearance(limits, start) > 0.05)
    chair = Chair(world, start=start, **changes)
    for number, (v, w, seconds) in enumerate([(1.0, turn, 3.0), *asks]):
        if number == fault[1]:
            chair.bus.faults = FAULTS[fault[0]]
        chair.drive(Velocity(v * limits.max_speed_mps, w * limits.max_turn_radps), seconds)
    assert chair.collisions == 0


def test_each_rule_in_the_manual_names_a_test_that_exists():
    here = Path(__file__).parent
    named = re.findall(r"`(test_\w+)`", (here.parents[2] / "docs" / "safety.md").read_text())
    code = "".join(path.read_text() for path in here.parent.rglob("test_*.py"))
    assert len(named) > 10
    assert [name for name in named if f"def {name}(" not in code] == []
