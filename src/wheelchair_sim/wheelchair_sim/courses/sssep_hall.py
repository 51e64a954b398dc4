"""The second experiment of Kim et al. (2018), reconstructed from the paper's text.

The text gives about 40 m and, in this order, a left and two right turns round obstacles, a narrow
straightway, a doorway, and a straightway 1.37 m wide and 6.5 m long. The rest is chosen here, with
parts about as long as the paper's joystick times say.
"""

from wheelchair_common.geometry import Pose
from wheelchair_sim.courses import Course
from wheelchair_sim.world import World, room


def course() -> Course:
    turns = [
        (-1.2, 1.5, 4.5, 9.5),  # the left turn goes round its corner
        (7.5, -1.5, 12.5, 6.5),  # the two right turns go round its far end
        (3.0, -1.5, 3.5, -0.3),
        (4.5, 4.0, 5.6, 4.5),
        (9.7, 8.4, 10.2, 9.5),
    ]
    first_straightway = [(12.5, 0.0, 13.25, 4.5), (14.75, 0.0, 15.5, 4.5)]
    doorway = [(12.5, -3.1, 13.5, -3.0), (14.5, -3.1, 15.5, -3.0), (12.4, -14.0, 12.5, -1.5)]
    second_straightway = [(12.5, -12.0, 13.315, -5.5), (14.685, -12.0, 15.5, -5.5)]
    walls = [*room(-1.2, -14.0, 15.5, 9.5), (-1.2, -1.6, 7.5, -1.5)]
    world = World.from_shapes([*walls, *turns, *first_straightway, *doorway, *second_straightway])
    route = ((6.0, 0.6), (6.5, 7.3), (13.6, 7.2), (14.0, 0.0), (14.0, -3.6), (14.0, -12.6))
    return Course(world, Pose(), route, shortest_m=35.9)
