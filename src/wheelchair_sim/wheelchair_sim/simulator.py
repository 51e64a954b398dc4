"""The chair in a world: its true motion, its contacts and what its sensors read."""

import math

import numpy as np

from wheelchair_common.arrays import Floats
from wheelchair_common.geometry import Pose, Velocity
from wheelchair_common.settings import Settings
from wheelchair_common.topics.depth import Cloud
from wheelchair_common.topics.sensing import Echo, Odometry, Scan
from wheelchair_common.topics.truth import Truth
from wheelchair_sim import shapes
from wheelchair_sim.blocks import as_rows
from wheelchair_sim.crowd import BODY_RADIUS_M, Crowd
from wheelchair_sim.depth_camera import SimulatedCamera
from wheelchair_sim.drive import Drive
from wheelchair_sim.sensors import SimulatedLaser, SimulatedSonars
from wheelchair_sim.settings import SimulationSettings
from wheelchair_sim.world import NO_DISCS, World

STEP_S = 0.05
MAX_CATCH_UP_S = 1.0
MAX_CLEARANCE_M = 3.0
REFRESH_M = 1.0
RELEASE_M = 0.02
"""A contact is over once the chair is this far clear, so that leaning on a wall counts once."""
APPROACH_MPS = 0.01


class Simulator:
    def __init__(
        self, settings: Settings, world: World, crowd: Crowd | None = None, stamp: float = 0.0
    ) -> None:
        chair, faults = settings.chair, settings.section(SimulationSettings)
        random = np.random.default_rng([settings.run.seed, *b"base"])
        wheels, laser, sonars = random.spawn(3)
        self.pose = Pose(*map(float, settings.run.start))
        # A chair that must find itself on a saved map gets no help from where odometry begins.
        self._odometry = Pose() if settings.run.map else self.pose
        self.collisions = 0
        self._stamp = self._start_stamp = stamp
        self._chair, self._world, self._crowd = chair, world, crowd
        self._drive = Drive(chair, faults, wheels)
        self._lasers = [SimulatedLaser(chair.laser, faults, laser)]
        self._lasers += [SimulatedLaser(x, faults, *random.spawn(1)) for x in chair.extra_lasers]
        self._cameras = [SimulatedCamera(x, chair, faults, *random.spawn(1)) for x in chair.cameras]
        self._sonars = SimulatedSonars(chair.sonars, faults, sonars)
        self._walls = np.vstack((world.edges, world.glass))
        self._barriers, self._blocks = world.barriers(chair), as_rows(world.blocks)
        self._cuts = [world.cut(laser.mount.z_m) for laser in chair.lasers]
        heights_m = [mount.z_m for mount in chair.sonars.mounts] or [0.0]
        self._sonar_cut = np.vstack((world.cut(float(np.median(heights_m))), world.glass))
        self._gather()
        self._clearance = world.clearance(chair, self.pose)
        self._touching = False
        self._people_touched: set[float] = set()

    def command(self, stamp: float, velocity: Velocity) -> None:
        self._drive.command(stamp, velocity)

    def advance(self, stamp: float) -> None:
        elapsed = min(stamp - self._stamp, MAX_CATCH_UP_S)
        steps = math.ceil(elapsed / STEP_S - 1e-6)
        for left in range(steps, 0, -1):
            self._stamp = stamp - elapsed * (left - 1) / steps
            self._move(elapsed / steps)
            if self._crowd:
                self._meet(self._crowd.at(self._stamp - self._start_stamp))
        self._stamp = stamp

    def odometry(self) -> Odometry:
        return Odometry(self._stamp, self._odometry, self._drive.velocity)

    def truth(self) -> Truth:
        clearance = min(self._clearance, MAX_CLEARANCE_M)
        return Truth(self._stamp, self.pose, self._drive.velocity, self.collisions, clearance)

    def scan(self, laser: int = 0) -> Scan:
        """From that one of `chair.lasers`."""
        discs = self._discs(self._chair.lasers[laser].mount.z_m)
        return self._lasers[laser].scan(self._stamp, self.pose, self._in_sight[laser], discs)

    def cloud(self, camera: int = 0) -> Cloud:
        """From that one of `chair.cameras`."""
        world, blocks = self._world, self._blocks
        if self._crowd:
            blocks = np.vstack((blocks, self._crowd.bodies(self._stamp - self._start_stamp)))
        return self._cameras[camera].cloud(self._stamp, self.pose, world.edges, world.discs, blocks)

    def echoes(self) -> list[Echo]:
        return self._sonars.ping(self._stamp, self.pose, self._in_earshot, self._discs())

    def _discs(self, height_m: float = 0.0) -> Floats:
        if not self._crowd:
            return self._world.discs
        people = self._crowd.cut(self._stamp - self._start_stamp, height_m)
        return np.vstack((self._world.discs, people))

    def _gather(self) -> None:
        """Set aside the edges that matter here, so that a step costs the same in any building."""
        chair, (x, y, _) = self._chair, self.pose
        slack = chair.reach_m + REFRESH_M
        near = slack + max(chair.sonars.max_range_m, MAX_CLEARANCE_M)
        self._near = shapes.edges_near(self._walls, x, y, near)
        self._in_earshot = shapes.edges_near(self._sonar_cut, x, y, near)
        self._in_sight = [
            shapes.edges_near(edges, x, y, slack + laser.max_range_m)
            for laser, edges in zip(chair.lasers, self._cuts, strict=True)
        ]
        self._gathered_at = self.pose

    def _move(self, duration_s: float) -> None:
        if not (moves := self._drive.step(self._stamp - duration_s, duration_s)):
            return
        pose = self.pose.compose(moves[1])
        clearance = shapes.clearance(self._near, self._world.discs, (*pose,), self._chair.outline)
        for edges, outline in self._barriers:
            clearance = min(clearance, shapes.clearance(edges, NO_DISCS, (*pose,), outline))
        if clearance <= 0:
            self._drive.halt()
            self.collisions += not self._touching
            self._touching, self._clearance = True, 0.0
            return
        self._touching &= clearance < RELEASE_M
        self.pose, self._clearance = pose, clearance
        self._odometry = self._odometry.compose(moves[0])
        if pose.distance(self._gathered_at) > REFRESH_M:
            self._gather()

    def _meet(self, people: Floats) -> None:
        """Count a contact once, if the part of the chair that touches moves toward the person.

        Replayed people walk through the chair, so one who walks into it is not its collision.
        """
        rear, front, half_width = self._chair.outline
        v, w = self._drive.velocity
        distances = np.hypot(people[:, 1] - self.pose.x, people[:, 2] - self.pose.y)
        touched = set()
        for person, *place in people[distances < self._chair.reach_m + BODY_RADIUS_M, :3].tolist():
            x, y, _ = self.pose.relative(Pose(*place))
            near_x, near_y = min(max(x, rear), front), min(max(y, -half_width), half_width)
            dx, dy = x - near_x, y - near_y
            if math.hypot(dx, dy) > BODY_RADIUS_M:
                continue
            if not (dx or dy):
                dx, dy = x - (front + rear) / 2, y
            toward = (v - w * near_y) * dx + w * near_x * dy
            if person in self._people_touched or toward > APPROACH_MPS * math.hypot(dx, dy):
                touched.add(person)
        self.collisions += len(touched - self._people_touched)
        self._people_touched = touched
