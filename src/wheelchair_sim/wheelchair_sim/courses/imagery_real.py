"""The real path of Ron-Angevin et al. (2017), reconstructed from the paper's text.

The text gives 11 advances of 1 m, two left turns and two right turns. Their order is chosen here.
"""

from wheelchair_sim.courses import Course
from wheelchair_sim.courses._lanes import lane


def course() -> Course:
    return lane((2, 0), (2, 2), (5, 2), (5, 0), (7, 0))
