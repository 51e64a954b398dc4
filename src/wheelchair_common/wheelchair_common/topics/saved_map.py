"""The saved map by itself, on which an operator shows a lost chair where it is."""

from wheelchair_common.bus import Delivery, Topic
from wheelchair_common.topics.navigation import Grid

SAVED_MAP = Topic("/saved_map", Grid, "nav_msgs/OccupancyGrid", Delivery.LATCHED)
