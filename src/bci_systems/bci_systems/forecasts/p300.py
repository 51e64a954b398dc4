"""The forecast of both P300 systems."""

import numpy as np

from bci_decoder.model import Model
from bci_decoder.p300.likelihood import bounded
from bci_paradigms.flashes.attention import Attention
from bci_paradigms.flashes.groups import gap_between_flashes_s
from bci_paradigms.flashes.self_paced import stop_odds_s
from bci_paradigms.flashes.settings import P300Settings
from bci_systems.forecasts.forecast import Forecast
from wheelchair_common.settings import Settings

_TRIALS, _MAX_FLASHES = 101, 200


def forecast(model: Model, settings: Settings) -> Forecast | None:
    """The rate of unwanted moves is the setting's for anybody, since calibration gives the held-out
    ignored flashes a mean likelihood ratio of 1. A weaker rider pays for it in time."""
    pace, timing, arrays = settings.section(P300Settings), model.header.timing, model.arrays
    if not pace.self_paced or settings.run.preset == "paper":
        return None
    attended = bounded(arrays["held_out_scores"][arrays["held_out_targets"]])
    gap_s = gap_between_flashes_s(timing["interval_s"], pace.min_gap_s)
    nats = max(model.header.figures["nats_per_flash"], 0.01)
    needed_s = stop_odds_s(pace.model_copy(update={"nats_per_flash": nats}))

    def flashes_to_stop(log_ratios: list[float]) -> int:
        stop = Attention({0: 1.0})
        for count, log_ratio in enumerate(log_ratios, 1):
            stop.on_evidence(count * gap_s, (0,), log_ratio)
            if stop.odds_s[0] >= needed_s:
                break
        return count

    draws = np.random.default_rng(0).choice(attended, (_TRIALS, _MAX_FLASHES)).tolist()
    flashes = float(np.median([flashes_to_stop(each) for each in draws]))
    rate = 1 / pace.unwanted_move_interval_h
    # The wish comes, on average, half a gap before Stop's next flash.
    return Forecast(rate, rate, timing["epoch_s"] + (flashes - 0.5) * gap_s)
