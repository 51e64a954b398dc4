"""The virtual path of Ron-Angevin et al. (2017), reconstructed from the paper's text.

The text gives 13 advances of 1 m, two left turns and two right turns. Their order is chosen here.
"""

from wheelchair_sim.courses import Course
from wheelchair_sim.courses._lanes import lane


def course() -> Course:
    return lane((3, 0), (3, 2), (6, 2), (6, 0), (9, 0))
