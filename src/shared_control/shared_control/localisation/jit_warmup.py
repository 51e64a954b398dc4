"""Runs each of the localiser's Numba functions once, so that none is compiled during a drive."""

import numpy as np

from shared_control.localisation.localiser import Localiser
from shared_control.localisation.run_map import RunMap
from shared_control.localisation.saved_map import normalised
from shared_control.mapping.mapper import Mapper
from wheelchair_common.frames import BASE
from wheelchair_common.geometry import Pose
from wheelchair_common.topics.home import Fix
from wheelchair_common.topics.sensing import Scan, Transform


def warm_up() -> None:
    """Map a round room, search it, and redraw it."""
    mapper = Mapper()
    scan = Scan(0.0, -1.5, 0.03, 0.1, 10.0, np.full(100, 1.5, np.float32))
    mapper.add_scan(scan, Transform(0.0, BASE, "laser", Pose()), Pose())
    localiser = Localiser(normalised(mapper.grid(0.0)), print)
    for scan_s in range(2):
        localiser.update(mapper, scan_s)
    localiser.jump_to(Pose())
    localiser.fix = Fix.FOUND
    run_map = RunMap(mapper, localiser, 1.0)
    for _ in range(2):
        run_map.on_scan()
        run_map.merge(mapper.grid(0.0))
