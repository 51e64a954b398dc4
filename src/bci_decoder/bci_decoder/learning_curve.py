"""How much better a model would be for more calibration."""

from collections.abc import Sequence

import numpy as np

from bci_decoder import kinds
from bci_decoder.kinds import Session
from bci_decoder.model import Model
from bci_decoder.p300.training import Assessment
from bci_decoder.windows.cues import cues
from bci_decoder.windows.online import WindowDecoder


def expected_gain(model: Model, sessions: Sequence[Session], share: float) -> float:
    """What the AUC of a P300 model, or another's accuracy, would gain from a whole calibration of
    which `sessions` are this `share`.

    A classifier does better on its training data than with unlimited data, by about as much as it
    does worse on new data, and both differences fall as 1 / n. This gap is
    far less noisy than the difference between two cross-validations.
    """
    gap = (
        _p300_gap(model, sessions) if model.header.kind == "p300" else _window_gap(model, sessions)
    )
    return max(gap, 0.0) / 2 * (1 - share)


def _p300_gap(model: Model, sessions: Sequence[Session]) -> float:
    scored = [
        (line["score"], flash.target)
        for session in sessions
        for line, flash in zip(
            kinds.decode(model, session), session.recording.flashes(), strict=True
        )
        if flash.target is not None and line["score"]
    ]
    scores, targets = map(np.array, zip(*scored, strict=True))
    return Assessment(scores, targets).auc - model.header.figures["auc"]


def _window_gap(model: Model, sessions: Sequence[Session]) -> float:
    if "held_out_logits" not in (arrays := model.arrays):
        return np.inf
    first_s, last_s = arrays["held_out_after_s"].min(), arrays["held_out_after_s"].max()
    right: list[bool] = []
    for session in sessions:
        decoder = kinds.online_decoder(model)
        assert isinstance(decoder, WindowDecoder)
        windows = [w for chunk in session.chunks() for w in decoder.feed(chunk) if not w.problem]
        ends = np.array([window.end for window in windows])
        guesses = np.array([window.probabilities.argmax() for window in windows])
        for onset_s, _, label in cues(session.recording, decoder.classes):
            right.extend(guesses[(ends >= onset_s + first_s) & (ends <= onset_s + last_s)] == label)
    held_out = arrays["held_out_logits"].argmax(axis=1) == arrays["held_out_labels"]
    return float(np.mean(right) - held_out.mean())
