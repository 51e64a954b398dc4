"""The mapper node: from the sensors to the chair's pose, the grids and the people."""

import math
from functools import partial

from shared_control.depth import depth_mapper
from shared_control.mapping.fusion import Layer
from shared_control.mapping.jit_warmup import warm_up
from shared_control.mapping.sensor_input import SensorInput
from shared_control.nodes import home
from shared_control.nodes.localisation import Localisation
from shared_control.sensor_set import lasers_in_use, sonars_in_use
from wheelchair_common.bus import Bus, Publisher
from wheelchair_common.node import run_node
from wheelchair_common.settings import Settings
from wheelchair_common.topics import depth, sensing
from wheelchair_common.topics.depth import Cloud
from wheelchair_common.topics.home import Fix
from wheelchair_common.topics.navigation import MAP
from wheelchair_common.topics.people import LASER_GRID, SONAR_GRID, SURROUNDINGS
from wheelchair_common.topics.run import Health
from wheelchair_common.topics.sensing import Scan, Transform, Transforms

MAP_PERIOD_S = 0.95
"""Just under a second, so that jitter does not put a map off until the scan after."""
TRANSFORM_TOLERANCE_S = 1.0
"""`map` to `odom` is dated this far ahead, as AMCL dates it. It comes only once a scan, and tf2
refuses a look-up that is newer than the newest transform."""


def connect(bus: Bus, settings: Settings, *, live: bool = False) -> None:
    """Put the mapper on `bus`, live or in lock step."""
    warm_up()
    chair = settings.chair
    depth_mapper.warm_up(chair)
    sensor_input = SensorInput(chair, bus.warn)
    mapper = sensor_input.mapper
    localisation = Localisation(bus, settings, mapper, live=live)
    estimate, owns_tf = localisation.estimate, settings.run.localiser == "builtin"
    keep_out = home.connect(bus, settings, live=live)
    publish_surroundings, publish_tf = bus.publisher(SURROUNDINGS), bus.publisher(sensing.TF)
    topics = {Layer.FUSED: MAP, Layer.LASER: LASER_GRID, Layer.SONAR: SONAR_GRID}
    publish_grids = {layer: bus.publisher(topic) for layer, topic in topics.items()}
    map_published_at = -math.inf

    def report_grids(stamp: float) -> None:
        for layer, publish in publish_grids.items():
            if layer is Layer.FUSED:
                grid = localisation.merged(sensor_input.grid(stamp, layer))
                publish(grid if estimate.fix is Fix.SEARCHING else keep_out.mark(grid))
            elif publish.has_subscribers:
                publish(localisation.in_map(sensor_input.grid(stamp, layer)))

    def report(stamp: float) -> None:
        nonlocal map_published_at
        map_is_stale = localisation.update()
        known = estimate.surroundings(sensor_input.surroundings(stamp))
        known = keep_out.add_to(known, estimate.poses(mapper.pose))
        if map_is_stale or abs(bus.now() - map_published_at) >= MAP_PERIOD_S:
            map_published_at = bus.now()
            report_grids(stamp)
        publish_surroundings(known)
        if owns_tf and publish_tf.has_subscribers:
            valid_until = stamp + TRANSFORM_TOLERANCE_S
            publish_tf(Transforms((Transform(valid_until, "map", "odom", known.correction),)))

    def on_scan(scan: Scan) -> None:
        if sensor_input.on_scan(scan):
            report(scan.stamp)

    def on_cloud(camera: int, publish_status: Publisher[Health], cloud: Cloud) -> None:
        if (fault := sensor_input.on_cloud(camera, cloud)) is not None:
            publish_status(Health(cloud.stamp, chair.cameras[camera].name, fault))

    def update_from_sonars() -> None:
        if sensor_input.update_from_sonars():
            report(bus.now())

    bus.subscribe(sensing.TF_STATIC, sensor_input.mounts.update)
    bus.subscribe(sensing.ODOM, sensor_input.on_odometry)
    for name in sonars_in_use(settings):
        bus.subscribe(sensing.sonar(name), partial(sensor_input.on_echo, name))
    for number, scans in enumerate(lasers_in_use(settings)):
        bus.subscribe(scans, partial(sensor_input.on_scan, laser=number) if number else on_scan)
    for number, camera in enumerate(chair.cameras):
        publish_status = bus.publisher(depth.status(camera))
        bus.subscribe(depth.cloud(camera), partial(on_cloud, number, publish_status))
    if settings.run.sensors == "sonar":
        bus.every(1 / chair.sonars.rate_hz, update_from_sonars)


def main() -> None:
    run_node("mapper", partial(connect, live=True), sections=["chair", "safety"])
