"""What the chair knows of its home: the places in order of likelihood, and edits to them."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from shared_control.home.checks import check_room
from shared_control.home.habits import Habits, habits_file
from shared_control.home.places_file import EDITED_IN_RUN, plain
from shared_control.home.store import HomeStore
from wheelchair_common.errors import InputError
from wheelchair_common.geometry import STILL, Pose
from wheelchair_common.settings import Settings
from wheelchair_common.topics.home import Change, Home, HomeEdit, HomeReply, Localisation, Place
from wheelchair_common.topics.navigation import Grid, NavigatorState, Progress

AT_PLACE_M = 0.5
AT_REST = 0.02
"""In m/s and in rad/s."""


class HomeKeeper:
    """Only a `live` run changes files outside its own folder, so that a seed fixes a ride."""

    def __init__(
        self, settings: Settings, saved: Grid | None, warn: Callable[[str], None], *, live: bool
    ) -> None:
        run = settings.run
        self.pose: Pose | None = None
        self.velocity = STILL
        self.grid: Grid | None = None
        """What the sensors have mapped, which stands in where there is no saved map."""
        self._chair, self._warn, self._sure = settings.chair, warn, not run.localises
        target = run.places if live and run.places else run.out / EDITED_IN_RUN
        self._store, self._habits = HomeStore(settings, saved, target), Habits()
        self._habits_file: Path | None = None
        self._here = self._origin = ""
        self._last_state: object = None
        if run.places:
            try:
                self._habits.read(habits_file(run.places))
                self._habits_file = habits_file(run.places) if live else None
            except InputError as error:
                warn(f"{error}. It is left alone, and this run's trips are not kept")
        self.home = self._ranked()
        """A new object whenever it should be published again."""

    def on_localisation(self, localisation: Localisation) -> None:
        self._sure = localisation.sure

    def on_navigator(self, state: NavigatorState) -> None:
        before, self._last_state = self._last_state, (state.mission, state.progress, state.place)
        if state.progress is Progress.MOVING or not self._sure:
            return
        arrived = state.place and state.progress is Progress.ARRIVED and before != self._last_state
        if arrived:
            self._learn(state.place)
        here = state.place if arrived else self._place_at(state.pose)
        if arrived or here != self._here:
            self._here, self._origin = here, here or self._origin
            self.home = self._ranked()

    def on_edit(self, edit: HomeEdit) -> HomeReply:
        try:
            if edit.change is Change.SAVE_SPOT:
                edit = replace(edit, pose=self._spot())
            elif edit.change is Change.SET_PLACE and self.grid and math.isfinite(sum(edit.pose)):
                check_room(Place(plain(edit.name), edit.pose), self._chair, self.grid)
            if edit.change in (Change.SET_PLACE, Change.SET_ZONE) and not self._sure:
                raise InputError("the chair is not sure where it is on the map")
            message = self._store.apply(edit)
        except InputError as error:
            return HomeReply(False, str(error))
        self.home = self._ranked()
        return HomeReply(True, message)

    def _spot(self) -> Pose:
        if self.pose is None or not self._sure:
            raise InputError("the chair is not sure where it is, so this spot cannot be saved")
        if not max(map(abs, self.velocity)) < AT_REST:
            raise InputError("the chair is moving; save the spot once it stands")
        return self.pose

    def _place_at(self, pose: Pose) -> str:
        apart_m = {place.name: place.pose.distance(pose) for place in self._store.home.places}
        near = [name for name, metres in apart_m.items() if metres < AT_PLACE_M]
        return self._here if self._here in near else min(near, key=apart_m.__getitem__, default="")

    def _learn(self, destination: str) -> None:
        self._habits.add_trip(self._origin, destination)
        if self._habits_file:
            try:
                self._habits.write(self._habits_file)
            except OSError as error:
                self._warn(f"cannot keep past trips in {self._habits_file}: {error.strerror}")
                self._habits_file = None

    def _ranked(self) -> Home:
        home = self._store.home
        return replace(home, places=self._habits.ranked(home.places, self._here))
