"""Which of a recording's channels a calibration uses."""

import re
from collections.abc import Sequence

from wheelchair_common.channels import standard_name
from wheelchair_common.errors import InputError
from wheelchair_common.recording import Recording
from wheelchair_common.text import suggestion


def is_muscle(channel: str) -> bool:
    """Whether the name says that the electrode is there for the EMG stop, and not on the scalp."""
    return re.search("emg|cheek|jaw|masseter", channel.lower()) is not None


def chosen_channels(recording: Recording, names: Sequence[str]) -> tuple[str, ...]:
    """`names` as the recording spells them; with none, all its channels."""
    known = {channel.lower(): channel for channel in recording.channels}
    keys = {standard_name(name).lower(): name for name in names}
    for key, name in keys.items():
        if key not in known:
            hint = suggestion(name, recording.channels)
            raise InputError(f"{recording.name} has no channel {name!r}; {hint}")
    return tuple(known[key] for key in keys or known)
