"""A recording's protocol, as what the rider is asked and given from one moment to the next."""

from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from bci_paradigms.flashes.train import Group
from wheelchair_common.imagery_tasks import REST
from wheelchair_common.topics.selection import NO_OPTION

ANNOUNCING_S = 3.0
LAST_EPOCH_S = 1.5


class Period(NamedTuple):
    duration_s: float
    task: str = REST
    """What to attend to or imagine."""
    events: tuple[str, ...] = ()
    """Written to the recording as the period begins."""
    frequencies_hz: Mapping[str, float] = MappingProxyType({})
    """By task: the tactors that vibrate throughout."""
    text: str = ""
    """For the rider, where the task's name is not enough."""
    picture: str = ""
    target: int = NO_OPTION
    """The option to attend to."""
    groups: tuple[Group, ...] = ()
    """Flashed or pulsed in turn, from the period's start."""
    scored: bool = False
    """Whether it is a trial, whose task a decoder should find."""


def copy_trials(
    targets: Iterable[tuple[int, str]],
    groups: Sequence[Group],
    sequences: int,
    interval_s: float,
    rng: np.random.Generator,
) -> list[Period]:
    """Each target, an option and its name, is announced and then attended through `sequences`."""
    periods = []
    for option, name in targets:
        order = [groups[i] for _ in range(sequences) for i in rng.permutation(len(groups))]
        asked = Period(ANNOUNCING_S, name, text=f"Count: {name}", target=option)
        duration_s = len(order) * interval_s + LAST_EPOCH_S
        periods += [asked, asked._replace(duration_s=duration_s, groups=tuple(order), scored=True)]
    return periods
