"""All the topics of this package, for tools that treat them alike."""

import pkgutil
from importlib import import_module
from typing import Any

from wheelchair_common import topics
from wheelchair_common.bus import Topic


def every_topic() -> list[Topic[Any]]:
    """Those with a fixed name that cross between processes."""
    found: dict[str, Topic[Any]] = {}
    for module in pkgutil.iter_modules(topics.__path__):
        values = vars(import_module(f"{topics.__name__}.{module.name}")).values()
        found |= {value.name: value for value in values if isinstance(value, Topic)}
    return [topic for topic in found.values() if topic.message]
