"""Bayesian dynamic stopping, in which attending to nothing is a hypothesis of its own.

Every threshold is a mean time between false alarms (see `Attention`), and follows from the error
rates that the settings ask for.
"""

import math
from collections.abc import Collection, Iterable, Mapping

import numpy as np

from bci_paradigms.flashes.attention import Attention
from bci_paradigms.flashes.drift import Drift
from bci_paradigms.flashes.groups import Grouper
from bci_paradigms.flashes.settings import P300Settings
from bci_paradigms.flashes.train import Group
from wheelchair_common.topics.selection import Evidence, Stimulus

MIN_SHARE = 0.95
"""Of the probability among the options. With the next, 0.1% of missions may be wrong."""
FALSE_CONFIRMATION = 0.02
"""The greatest chance that a confirmation passes unwanted."""
REFUSAL_RARITY_S = 100.0
"""Turning a confirmation down is harmless, so it needs little evidence."""
RESUME_RARITY_S = 3600.0
"""The least mean time for which a rest goes undisturbed."""
CHOOSING_S = 2.5
"""Allowed for the rider to find an option."""
_LEAST_STOP_SHARE = 0.5
_STIRRING_S = 5.0
_MAX_WAIT_S = 120.0
_SLOWEST_NATS = 26.0
"""Over twice the evidence that the strictest selection needs."""


def stop_odds_s(pace: P300Settings) -> float:
    """The odds at which Stop is selected.

    Odds overshoot a threshold, which makes false alarms rarer than it says, by a factor that
    Siegmund (1985) gives. A move keeps that as a margin, and Stop spends it on speed, but
    only up to a factor of two, since real noise has heavier tails than his.
    """
    share = math.exp(-0.583 * math.sqrt(2 * pace.nats_per_flash))
    return pace.false_stop_interval_s * max(share, _LEAST_STOP_SHARE)


class SelfPaced:
    """Serves a whole run, since Stop's evidence and the gaps between flashes outlast a selection.

    `stop`, wherever it is given, is an option that is watched beside the selection. It flashes
    alone and as often as it may, so that attending to something else is no evidence for it.
    """

    def __init__(
        self, pace: P300Settings, rng: np.random.Generator, most_together: int = 6
    ) -> None:
        self._pace = pace
        self._grouper = Grouper(pace.interval_s, pace.min_gap_s, most_together, rng)
        self._choice_rarity_s = 3600 * pace.unwanted_move_interval_h * FALSE_CONFIRMATION
        flashes = _SLOWEST_NATS / pace.nats_per_flash
        self._drift = Drift(CHOOSING_S + flashes * self._grouper.gap_s)
        self._stop_odds_s = stop_odds_s(pace)
        self._attention = Attention({})
        self._rarities_s: dict[int, float] = {}
        self._stop = Attention({})
        self._first_onset = self._offered = self._window_s = math.inf

    def choose(
        self,
        priors: Mapping[int, float],
        stop: int | None = None,
        rarity_s: float | None = None,
        final: Collection[int] = (),
    ) -> None:
        """Open a choice. By default it is as strict as one that a confirmation follows must be.

        The `final` options get none, and so need the evidence of both at once."""
        total = sum(priors.values())
        self._open(
            {option: prior / total for option, prior in priors.items()},
            self._rarities(priors, rarity_s or self._choice_rarity_s, final),
            stop,
        )

    def amend(
        self, priors: Mapping[int, float], stop: int | None = None, final: Collection[int] = ()
    ) -> None:
        """Change the options of the open choice. Those that stay keep their evidence."""
        total = sum(priors.values())
        if priors.keys() - self._rarities_s.keys():
            self._offered = math.inf
        self._attention.reweigh({option: prior / total for option, prior in priors.items()})
        self._rarities_s = self._rarities(priors, self._choice_rarity_s, final)
        self._watch(stop)

    def confirm(self, yes: Iterable[int], others: Iterable[int], stop: int | None = None) -> None:
        """Open a confirmation, which expires unless the rider answers. Those of its options that
        are `yes` have an effect, and so need more evidence."""
        window_s = self._time_for(10.0 / FALSE_CONFIRMATION, margin=3.0)
        rarities_s = dict.fromkeys(others, REFUSAL_RARITY_S)
        rarities_s |= dict.fromkeys(yes, window_s / FALSE_CONFIRMATION)
        self._open(dict.fromkeys(rarities_s, 1.0), rarities_s, stop)
        self._window_s = window_s

    def unattended(self, now: float) -> bool:
        """Whether a rider who wanted one of the options would have shown it by now."""
        age_s = now - self._offered
        due_s = self._time_for(20 * _STIRRING_S, margin=1.5)
        stirring = max(self._attention.odds_s.values(), default=0.0) > _STIRRING_S
        return age_s > (4 * due_s if stirring else due_s)

    def next_group(self, onset: float) -> Group | None:
        self._first_onset = min(self._first_onset, onset)
        self._offered = min(self._offered, onset)
        for stop in self._stop.priors:
            if self._grouper.rested(stop, onset):
                return Group(0, self._grouper.flash((stop,), onset))
        options = self._grouper.choose(self._attention.shares(), onset)
        return Group(0, options) if options else None

    def on_evidence(self, stimulus: Stimulus, evidence: Evidence) -> int | None:
        log_ratio = 0.0
        if not evidence.problem:
            log_ratio = evidence.log_ratio - self._drift.nats
            self._drift.on_evidence(stimulus.onset, stimulus.options, evidence.log_ratio)
        for stop in self._stop.priors.keys() & stimulus.options:
            self._stop.on_evidence(stimulus.onset, stimulus.options, log_ratio)
            if self._stop.odds_s[stop] >= self._stop_odds_s:
                self._stop = Attention({stop: 1.0})
                self._drift.settle((stop,))
                return stop
        if not 0 <= stimulus.onset - self._first_onset <= self._window_s:
            return None
        self._attention.on_evidence(stimulus.onset, stimulus.options, log_ratio)
        odds_s = self._attention.odds_s
        enough_s = MIN_SHARE * sum(odds_s.values())
        sure = (o for o in odds_s if odds_s[o] >= max(enough_s, self._rarities_s[o]))
        return None if evidence.problem else next(sure, None)

    def probabilities(self) -> dict[int, float]:
        """What is left of 1 is the probability that the rider attends to nothing."""
        odds_s = self._attention.odds_s | self._stop.odds_s
        total_s = sum(odds_s.values()) + 4 * _STIRRING_S
        return {option: each / total_s for option, each in odds_s.items()}

    def expired(self, now: float) -> bool:
        return now - self._first_onset > self._window_s + self._pace.epoch_s

    def _open(
        self, priors: Mapping[int, float], rarities_s: dict[int, float], stop: int | None
    ) -> None:
        odds_s = self._attention.odds_s | self._stop.odds_s
        self._drift.settle([option for option in odds_s if odds_s[option] > _STIRRING_S])
        self._attention, self._rarities_s = Attention(priors), rarities_s
        self._first_onset = self._offered = self._window_s = math.inf
        self._watch(stop)

    def _rarities(
        self, options: Iterable[int], rarity_s: float, final: Collection[int]
    ) -> dict[int, float]:
        return {each: rarity_s / (FALSE_CONFIRMATION if each in final else 1) for each in options}

    def _watch(self, stop: int | None) -> None:
        watched = {} if stop is None else {stop: 1.0}
        if watched != self._stop.priors:
            self._stop = Attention(watched)

    def _time_for(self, odds_s: float, margin: float) -> float:
        """How long this rider may need to bring an option's odds so far."""
        nats = max(self._pace.nats_per_flash - self._drift.nats, self._pace.nats_per_flash / 2)
        flashes = math.log(odds_s / self._grouper.gap_s) / nats
        return (
            CHOOSING_S
            + self._pace.epoch_s
            + min(margin * flashes * self._grouper.gap_s, _MAX_WAIT_S)
        )
