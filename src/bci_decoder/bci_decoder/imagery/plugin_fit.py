"""Calibrates a window classifier plug-in for motor imagery."""

from collections.abc import Sequence
from dataclasses import replace

from scipy.special import softmax

from bci_decoder.imagery.fit_result import FitResult, ImagerySetup, assess_trials
from bci_decoder.imagery.online import PLUGIN_WINDOWS
from bci_decoder.imagery.riemannian_fit import ENDS_S, STEP_S, is_clean
from bci_decoder.kinds import Session
from bci_decoder.model import Arrays
from bci_decoder.windows.cues import labelled_windows
from bci_decoder.windows.overview import held_out_results
from bci_decoder.windows.plugin import window_plugin
from bci_decoder.windows.plugin_fit import train
from bci_decoder.windows.stream import Windower


def fit(
    method: str, sessions: Sequence[Session], setup: ImagerySetup, previous: Arrays | None
) -> FitResult:
    """Cross-validate the plug-in named `method`, adding to a `previous` model's windows if any."""
    found = labelled_windows(
        sessions,
        setup.classes,
        lambda: Windower(setup.channels, setup.rate_hz, replace(PLUGIN_WINDOWS, step_s=STEP_S)),
        ENDS_S,
        lambda window: window.microvolts[0] if is_clean(window) else None,
    )
    arrays, logits = train(window_plugin(method, setup.channels, setup.rate_hz), found, previous)
    chances = softmax(logits, axis=1)
    return assess_trials({**arrays, **held_out_results(logits, found)}, chances, found)
