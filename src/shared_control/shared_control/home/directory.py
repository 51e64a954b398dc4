"""What the navigator looks up about the home: places by name, zones, and the saved map."""

import shapely

from shared_control.home.keep_out import KeepOut
from shared_control.localisation.saved_map import saved_map_of
from shared_control.planning.costmap import Costmap
from wheelchair_common.geometry import Pose
from wheelchair_common.settings import Settings
from wheelchair_common.topics.home import Fix, Home, Localisation


class Directory:
    def __init__(self, settings: Settings) -> None:
        self.localisation = Localisation(
            0.0, Fix.SEARCHING if settings.run.localises else Fix.NO_MAP
        )
        self.saved_map: Costmap | None = None
        """With the keep-out zones."""
        self._settings, self._home = settings, Home()
        self._saved = saved_map_of(settings.run)

    def on_home(self, home: Home) -> None:
        self._home = home
        if self._saved:
            keep_out = KeepOut(self._settings)
            keep_out.on_home(home)
            self.saved_map = Costmap(keep_out.mark(self._saved), self._settings.chair.width_m / 2)

    @property
    def why_unsure(self) -> str:
        return self.localisation.reason or "the chair is not sure where it is"

    def refusal(self, name: str) -> str:
        """Why there can be no trip to that place now; empty if there can."""
        if all(place.name != name for place in self._home.places):
            return "there is no such place"
        return "" if self.localisation.sure else self.why_unsure

    def pose_of(self, name: str) -> Pose:
        return next(place.pose for place in self._home.places if place.name == name)

    def zone_at(self, position: Pose) -> str:
        """The name of the zone that holds a position in `map`; empty if none is known to."""
        for zone in self._home.keep_out if self.localisation.sure else ():
            if shapely.contains_xy(shapely.Polygon(zone.corners), position.x, position.y):
                return zone.name
        return ""
