"""The `decoder` node with a steady-state model."""

from bci_decoder.model import Model
from bci_decoder.sssep.online import decoder
from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings


def connect(bus: Bus, settings: Settings, model: Model) -> None:
    decoder(model).connect(bus)
