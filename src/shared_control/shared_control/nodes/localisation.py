"""The mapper node's part that knows where the chair is on a saved map, and saves maps."""

import shlex
from collections.abc import Callable
from functools import cache

from shared_control.localisation.estimate import Estimate
from shared_control.localisation.external import ExternalLocaliser
from shared_control.localisation.jit_warmup import warm_up
from shared_control.localisation.localiser import Localiser
from shared_control.localisation.parked import (
    ParkingRecorder,
    parked_file,
    read_parked,
    write_parked,
)
from shared_control.localisation.run_map import RunMap
from shared_control.localisation.saved_map import normalised, saved_map_of
from shared_control.mapping.mapper import Mapper
from wheelchair_common.bus import Bus, Reply
from wheelchair_common.errors import InputError
from wheelchair_common.folders import new_folder, refusing
from wheelchair_common.geometry import Pose
from wheelchair_common.map_server import MAX_ORIGIN_M, write_grid
from wheelchair_common.settings import Settings
from wheelchair_common.topics.home import INITIAL_POSE, LOCALISATION, SAVE_MAP, InitialPose
from wheelchair_common.topics.home import Localisation as Status
from wheelchair_common.topics.navigation import FREE, Grid
from wheelchair_common.topics.saved_map import SAVED_MAP
from wheelchair_common.topics.sensing import TF


class Localisation:
    """Only a `live` run changes files outside its own folder, so that a seed fixes a ride."""

    def __init__(self, bus: Bus, settings: Settings, mapper: Mapper, *, live: bool) -> None:
        self._bus, self._run, self._mapper = bus, settings.run, mapper
        self._warn_once: Callable[[str], None] = cache(bus.warn)
        self._parking: ParkingRecorder | None = None
        saved = saved_map_of(settings.run)
        self.estimate = self._connect_localiser(saved, live=live)
        self._run_map = RunMap(mapper, self.estimate, settings.chair.sight_m)
        if saved:
            self._run_map.set_saved(saved)
        self._publish = bus.publisher(LOCALISATION)
        self._status = Status(bus.now(), self.estimate.fix, self.estimate.reason)
        self._publish(self._status)
        bus.subscribe(INITIAL_POSE, self._on_initial_pose)
        bus.serve(SAVE_MAP, self._save)

    def _connect_localiser(self, saved: Grid | None, *, live: bool) -> Estimate:
        bus, run = self._bus, self._run
        if run.localiser == "external":
            warm_up()
            external = ExternalLocaliser()
            bus.subscribe(TF, lambda message: external.on_transforms(bus.now(), message))
            if saved is None:
                bus.subscribe(SAVED_MAP, self._on_their_map)
            return external
        publish_saved = bus.publisher(SAVED_MAP)
        if saved is None or run.map is None:
            return Estimate()
        warm_up()
        publish_saved(saved)
        path = parked_file(run.map, real=run.real_base)
        if live:
            self._parking = ParkingRecorder(path, bus.warn)
            bus.at_exit(self._parking.write)
        return Localiser(saved, bus.warn, read_parked(path, bus.warn))

    def update(self) -> bool:
        """Follow the mapper's newest scan. True if `/map` is now out of date."""
        estimate, now, before = self.estimate, self._bus.now(), self._status
        estimate.update(self._mapper, now)
        try:
            self._run_map.on_scan()
        except InputError as error:
            self._warn_once(f"new ground is no longer kept for saving: {error}")
        if self._parking:
            self._parking.update(now, self._pose if estimate.sure else None)
        status = estimate.fix, estimate.reason, estimate.jumps
        if status != (before.fix, before.reason, before.jumps):
            self._status = Status(now, *status)
            self._publish(self._status)
        return (estimate.fix, estimate.jumps) != (before.fix, before.jumps)

    def merged(self, fused: Grid) -> Grid:
        """`/map`, from the mapper's `fused` grid."""
        try:
            return self._run_map.merge(fused)
        except InputError as error:
            self._warn_once(f"the saved map is left out of /map: {error}")
            return self.in_map(fused)

    def in_map(self, grid: Grid) -> Grid:
        return self._run_map.in_map(grid)

    @property
    def _pose(self) -> Pose:
        return self.estimate.in_map(self._mapper.pose)

    def _on_their_map(self, grid: Grid) -> None:
        try:
            if (grid.cells == FREE).any():  # slam_toolbox's first map may be empty
                self._run_map.set_saved(normalised(grid))
        except InputError:
            self._warn_once("the external localiser's map is too large or damaged to plan on")

    def _on_initial_pose(self, given: InitialPose) -> None:
        if isinstance(self.estimate, ExternalLocaliser):
            return  # it hears the same topic
        if not isinstance(self.estimate, Localiser):
            self._bus.warn("a pose was given, but there is no saved map; start with map:=FILE")
        elif given.frame.lstrip("/") not in ("", "map"):
            self._bus.warn(f"a pose was given in {given.frame!r:.60}; it must be in 'map'")
        elif not sum(map(abs, given.pose)) < MAX_ORIGIN_M:
            self._bus.warn("a pose was given that is not a place on any map")
        else:
            self.estimate.set_pose(given.pose, self._mapper.pose)

    def _save(self) -> Reply:
        if not self.estimate.sure:
            return Reply(False, "The map is not saved while the chair does not know where it is.")
        try:
            grid = self._run_map.for_saving()
            if self._mapper.scan is None or not (grid.cells == FREE).any():
                return Reply(False, "There is no map to save: the laser has seen nothing yet.")
            folder = new_folder(self._run.out.absolute() / "map")
            with refusing(folder):
                path = write_grid(grid, folder)
                write_parked(parked_file(path, real=self._run.real_base), self._pose)
        except InputError as error:
            return Reply(False, f"The map is not saved: {error}.")
        return Reply(True, f"Saved the map. To use it, start with {shlex.quote(f'map:={path}')}")
