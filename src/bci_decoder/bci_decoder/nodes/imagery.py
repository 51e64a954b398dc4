"""The `decoder` node with a motor imagery model."""

from bci_decoder.imagery.online import decoder
from bci_decoder.model import Model
from wheelchair_common.bus import Bus
from wheelchair_common.settings import Settings


def connect(bus: Bus, settings: Settings, model: Model) -> None:
    decoder(model).connect(bus)
