"""Finding a decoder by its name.

A decoder `NAME` is three modules:

- `bci_decoder.NAME.calibration`, with `calibrate(sessions, options) -> Model`;
- `bci_decoder.NAME.offline`, with `decode(model, session)`, which yields the lines to print;
- `bci_decoder.nodes.NAME`, with `connect(bus, settings, model)`.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from pydantic import JsonValue

from bci_decoder.model import Model
from wheelchair_common.errors import InputError
from wheelchair_common.recording import Recording
from wheelchair_common.text import suggestion
from wheelchair_common.topics.eeg import EegChunk

Line = dict[str, JsonValue]


@dataclass(frozen=True)
class Session:
    recording: Recording
    replay: Callable[[Recording], Iterator[EegChunk]]
    """Acquisition's way of streaming a recording, which marks bad signal as it does live."""

    def chunks(self) -> Iterator[EegChunk]:
        return self.replay(self.recording)


@dataclass(frozen=True)
class Options:
    preset: str = "best"
    classes: tuple[str, ...] = ()
    frequencies_hz: tuple[float, ...] = ()
    channels: tuple[str, ...] = ()
    """The ones to use; none leaves the choice to the decoder."""
    method: str = ""
    """One of the decoder's classifiers, in place of the preset's."""
    previous: Model | None = None
    """An earlier model of the same person, which the sessions top up."""


def known_kind(kind: str) -> str:
    kinds = sorted(path.parent.name for path in Path(__file__).parent.glob("*/offline.py"))
    if kind not in kinds:
        raise InputError(f"unknown decoder {kind[:40]!r}; {suggestion(kind, kinds)}")
    return kind


def calibrate(kind: str, sessions: Sequence[Session], options: Options) -> Model:
    module = import_module(f"bci_decoder.{known_kind(kind)}.calibration")
    if options.previous:
        earlier = options.previous.header
        if (earlier.kind, earlier.preset) != (kind, options.preset):
            raise InputError(
                f"the earlier model is {earlier.kind} with the {earlier.preset} preset, "
                f"not {kind} with the {options.preset} preset"
            )
    model: Model = module.calibrate(sessions, options)
    return model


def decode(model: Model, session: Session) -> Iterator[Line]:
    module = import_module(f"bci_decoder.{known_kind(model.header.kind)}.offline")
    yield from module.decode(model, session)
