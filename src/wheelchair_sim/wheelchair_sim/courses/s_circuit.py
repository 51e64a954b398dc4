"""Task 1 of Iturrate et al. (2009), reconstructed from the paper's text.

The chair passes to the left of one triangle, between the two, and to the right of the second. The
text gives that and the shortest route, 12 m; the other dimensions are chosen here.
"""

from wheelchair_common.geometry import Pose
from wheelchair_sim.courses import Course
from wheelchair_sim.world import World, room


def course() -> Course:
    triangles = (
        ((2.2, -2.5), (4.6, -2.5), (3.4, 1.1)),  # leaves 1.4 m on its left
        ((4.5, 2.5), (6.9, 2.5), (5.7, -1.2)),  # 1.45 m from the first; leaves 1.3 m on its right
    )
    world = World.from_shapes(room(-1.2, -2.5, 11.5, 2.5), polygons=triangles)
    route = ((3.4, 1.8), (4.55, -0.05), (5.7, -1.85), (9.97, 0.0))
    return Course(world, Pose(), route, shortest_m=12.0)
