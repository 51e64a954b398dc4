"""Task 2 of Iturrate et al. (2009), reconstructed from the paper's text.

The text gives a corridor, open space, static obstacles and the shortest route, 32 m. The corner and
the other dimensions are chosen here.
"""

from wheelchair_common.geometry import Pose
from wheelchair_sim.courses import Course
from wheelchair_sim.world import World, room


def course() -> Course:
    inner_walls = ((-1.5, 1.5, 17.5, 1.6), (17.4, 1.6, 17.5, 16.5))
    furniture = (
        (4.0, 1.0, 5.8, 1.5),
        (9.0, -1.5, 9.5, -1.0),
        (13.0, -1.5, 14.8, -1.0),
        (20.5, 5.0, 21.0, 6.8),
        (17.5, 9.5, 18.0, 10.0),
    )
    world = World.from_shapes((*room(-1.5, -1.5, 21.0, 16.5), *inner_walls, *furniture))
    route = ((17.0, 0.0), (19.25, 2.0), (19.25, 15.4))
    return Course(world, Pose(), route, shortest_m=32.0)
