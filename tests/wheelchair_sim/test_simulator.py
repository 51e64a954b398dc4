import math

import numpy as np
import pytest

from wheelchair_common.geometry import Velocity
from wheelchair_common.settings.files import override
from wheelchair_sim.simulator import Simulator
from wheelchair_sim.world import World, room

WORLD = World.from_shapes(room(-2, -2, 2, 2))


def drive(simulator, velocity, seconds):
    speeds = []
    for step in range(round(seconds / 0.05)):
        simulator.command(step * 0.05, velocity)
        simulator.advance((step + 1) * 0.05)
        speeds.append(simulator.odometry().velocity.v)
    return np.array(speeds)


def test_the_wheels_answer_late_and_within_their_acceleration(settings):
    speeds = drive(Simulator(settings, WORLD), Velocity(0.3, 0), 1)
    assert speeds[:2].tolist() == [0, 0]
    assert np.diff(speeds).max() / 0.05 == pytest.approx(settings.chair.max_accel_mps2)
    assert speeds[-1] == pytest.approx(0.3)


def test_the_outline_collides_once_and_goes_no_further(settings):
    simulator = Simulator(settings, WORLD)
    drive(simulator, Velocity(0.3, 0), 8)
    assert simulator.collisions == 1
    assert simulator.pose.x == pytest.approx(2 - settings.chair.front_m, abs=0.02)


def test_the_laser_reads_the_wall_with_its_noise(settings):
    simulator = Simulator(settings, WORLD)
    ahead = np.array([simulator.scan().ranges[180] for _ in range(300)])
    assert (ahead.mean(), ahead.std()) == pytest.approx((2 - 0.72, 0.01), abs=0.003)


def test_a_sonar_misses_a_slanted_wall_and_sometimes_hears_another(settings):
    def front(yaw):
        run = {"run": {"start": (0, 0, yaw)}}
        simulator = Simulator(override(settings, run), World.from_shapes([(1.4, -9, 1.5, 9)]))
        return np.array([simulator.echoes()[0].range for _ in range(600)])

    assert np.median(front(0.0)) == pytest.approx(1.4 - 0.74, abs=0.02)
    slanted = front(math.radians(65))
    assert 0.9 < np.isinf(slanted).mean() < 1
