"""The part of the `decoder` node that follows today's EEG, and says how it differs."""

from dataclasses import replace

from bci_decoder.adaptation.monitor import EegMonitor
from bci_decoder.adaptation.spectra import STEP_S
from bci_decoder.model import Model
from bci_decoder.p300.adapter import P300Adapter
from bci_decoder.p300.online import P300Decoder
from bci_decoder.windows.online import WindowDecoder
from wheelchair_common.bus import Bus
from wheelchair_common.topics.adaptation import ADAPTATION, Adaptation
from wheelchair_common.topics.eeg import EEG, EegChunk
from wheelchair_common.topics.selection import SELECTION, STIMULUS

UNLIKE = "The EEG is unlike its calibration: check the cap, and that this is the rider's model"
_UNLIKE_WINDOWS, _WARN_AGAIN_WINDOWS = round(10 / STEP_S), round(300 / STEP_S)


def connect(bus: Bus, model: Model, decoder: P300Decoder | WindowDecoder) -> None:
    """Watch the EEG, and tell `decoder` its gains and whether to trust it."""
    monitor = EegMonitor(model, measures_noise=isinstance(decoder, WindowDecoder))
    follower = decoder.adapt() if isinstance(decoder, P300Decoder) else decoder
    publish = bus.publisher(ADAPTATION)
    unlike = 0

    def on_eeg(chunk: EegChunk) -> None:
        nonlocal unlike
        if not monitor.feed(chunk):
            return
        copes = isinstance(follower, P300Adapter) and follower.measures_noise
        problem = "" if copes and monitor.is_passing_noise else monitor.problem
        follower.gains, follower.distrust = monitor.gains, problem
        state = Adaptation(
            monitor.distance, problem, model.header.channels, monitor.gains, noise=monitor.noise
        )
        if isinstance(follower, P300Adapter):
            latency_s, size = follower.latency.latency_s, follower.response.size
            state = replace(state, latency_s=latency_s, response=size, noise=follower.noise)
        publish(state)

        unlike = unlike + 1 if monitor.distance >= 1 else 0
        if unlike % _WARN_AGAIN_WINDOWS == _UNLIKE_WINDOWS:
            bus.warn(UNLIKE)

    bus.subscribe(EEG, on_eeg)
    if isinstance(follower, P300Adapter):
        bus.subscribe(STIMULUS, follower.on_stimulus)
        bus.subscribe(SELECTION, follower.response.on_selection)
