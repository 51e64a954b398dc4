"""Where the chair is, for scoring a run: the simulator's truth, or else the mapper's estimate."""

import math
from collections.abc import Callable

from wheelchair_common.bus import Bus
from wheelchair_common.geometry import Pose
from wheelchair_common.settings.run import RunSettings
from wheelchair_common.topics.home import LOCALISATION, Localisation
from wheelchair_common.topics.sensing import ODOM, TF, Odometry, Transforms
from wheelchair_common.topics.truth import TRUTH, Truth


def follow_chair(bus: Bus, run: RunSettings, handler: Callable[[Truth], object]) -> None:
    """On a saved map a real chair has no pose until its first fix: none would be in that frame."""
    if not run.real_base:
        bus.subscribe(TRUTH, handler)
        return
    is_placed = run.map is None and run.localiser == "builtin"
    correction = Pose() if is_placed else None

    def on_localisation(localisation: Localisation) -> None:
        nonlocal is_placed
        is_placed = is_placed or localisation.sure

    def on_transforms(message: Transforms) -> None:
        nonlocal correction
        for transform in message.transforms:
            if is_placed and (transform.parent, transform.child) == ("map", "odom"):
                correction = transform.pose

    def on_odometry(odometry: Odometry) -> None:
        if correction and all(map(math.isfinite, (*odometry.pose, *odometry.velocity))):
            pose = correction.compose(odometry.pose)
            handler(Truth(bus.now(), pose, odometry.velocity, collisions=0, clearance=math.inf))

    bus.subscribe(LOCALISATION, on_localisation)
    bus.subscribe(TF, on_transforms)
    bus.subscribe(ODOM, on_odometry)
