"""The first experiment of Kim et al. (2018), reconstructed from the paper's text.

The text gives two obstacles and a shortest way of about 10 m. The rest is chosen here.
"""

from wheelchair_common.geometry import Pose
from wheelchair_sim.courses import Course
from wheelchair_sim.world import World, room


def course() -> Course:
    obstacles = [(3.0, -1.4, 3.6, 0.4), (6.4, -0.4, 7.0, 1.4)]
    world = World.from_shapes([*room(-1.2, -3.0, 12.0, 3.0), *obstacles])
    return Course(world, Pose(), ((3.3, 1.2), (6.7, -1.2), (9.45, 0.0)), shortest_m=10.0)
