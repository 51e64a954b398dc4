"""The `decoder` node: EEG in, evidence out, by whichever decoder the model is for."""

from importlib import import_module

from bci_decoder.kinds import known_kind
from bci_decoder.model import load_model
from bci_decoder.nodes import emg
from wheelchair_common.bus import Bus
from wheelchair_common.errors import InputError
from wheelchair_common.node import run_node
from wheelchair_common.settings import Settings
from wheelchair_common.topics.run import keep_pulse


def connect(bus: Bus, settings: Settings) -> None:
    if settings.run.model is None:
        raise InputError("the decoder needs a model; make one with 'wheelchair calibrate'")
    model = load_model(settings.run.model)
    keep_pulse(bus, "decoder")
    emg.connect(bus, settings)
    import_module(f"bci_decoder.nodes.{known_kind(model.header.kind)}").connect(
        bus, settings, model
    )


def main() -> None:
    run_node("decoder", connect)
