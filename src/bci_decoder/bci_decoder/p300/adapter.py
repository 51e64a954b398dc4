"""Turns epochs into evidence that holds for today's EEG, without changing the stored model."""

import math
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from bci_decoder.p300.adaptive_filter import STEPS_PER_BIN, AdaptiveFilter, Expectation
from bci_decoder.p300.epochs import Epoch
from bci_decoder.p300.labelled_epochs import LabelledEpochs
from bci_decoder.p300.latency import LatencyTracker
from bci_decoder.p300.likelihood import bounded
from bci_decoder.p300.matched_filter import MatchedFilter
from bci_decoder.p300.response_size import ResponseSize
from bci_decoder.p300.stored import P300Model
from bci_decoder.p300.training import Scorer
from wheelchair_common.arrays import Floats
from wheelchair_common.topics.selection import Evidence, Stimulus

ARTEFACT = "An artefact hides the EEG"
_LONGEST_STEP_S = 1.0
_MAX_AWAITED = 256
_MAX_POWER_RATIO = 2.5
_POWER_MEMORY_S = 15.0


class P300Adapter:
    """The matched filter follows noise, latency and the response's size. Any other classifier is a
    closed box, which is given EEG of the calibration's gain and is spared artefacts."""

    def __init__(self, stored: P300Model, auc: float) -> None:
        """`auc` is the stored classifier's, cross-validated."""
        self.gains = np.ones(stored.examples.microvolts.shape[2])
        """Each channel is divided by its gain."""
        self.distrust = ""
        """While this says why, flashes count for nothing and teach nothing."""
        self.measures_noise = isinstance(stored.scorer.classifier, MatchedFilter)
        """Whether added noise is allowed for in each flash's evidence, and so needs no distrust."""
        self.latency = LatencyTracker(stored.recipe.shape.bin_s / STEPS_PER_BIN)
        self.response = ResponseSize(auc)
        self.noise = 1.0
        """The amplitude of the noise, as a multiple of the calibration's."""
        self._stored = stored
        self._followers: WeakKeyDictionary[Scorer, AdaptiveFilter | _Power] = WeakKeyDictionary()
        self._shown: dict[int, Stimulus] = {}
        self._last_onset = -math.inf
        self.prepare(stored.scorer, auc)

    def prepare(self, scorer: Scorer, auc: float) -> None:
        """Get ready for a scorer, given its cross-validated AUC."""
        examples = self._stored.examples.whole_on(scorer.channels)
        bin_s = self._stored.recipe.shape.bin_s
        self._followers[scorer] = (
            AdaptiveFilter(scorer.classifier, examples, bin_s, auc)
            if isinstance(scorer.classifier, MatchedFilter)
            else _Power(examples)
        )

    def on_stimulus(self, stimulus: Stimulus) -> None:
        self._shown[stimulus.id] = stimulus
        if len(self._shown) > _MAX_AWAITED:
            del self._shown[next(iter(self._shown))]

    def revise(self, evidence: Evidence, epoch: Epoch, scorer: Scorer) -> Evidence:
        """The stored model's `evidence` for a usable epoch, with today's log-likelihood ratio."""
        assert epoch.microvolts is not None
        elapsed_s = min(abs(epoch.onset - self._last_onset), _LONGEST_STEP_S)
        self._last_onset = epoch.onset
        if self.distrust:
            return replace(evidence, log_ratio=0.0, problem=self.distrust)
        microvolts = (epoch.microvolts / self.gains)[:, scorer.channels]
        follower = self._followers[scorer]
        if isinstance(follower, AdaptiveFilter):
            log_ratio = self._filtered(follower, microvolts, epoch.stimulus, elapsed_s)
            evidence = replace(evidence, log_ratio=log_ratio)
        elif follower.stands_out(microvolts, elapsed_s):
            evidence = replace(evidence, log_ratio=0.0, problem=ARTEFACT)
        elif (self.gains != 1).any():
            scores = scorer.likelihood(scorer.classifier(microvolts[None])[0])
            evidence = replace(evidence, log_ratio=epoch.weight * float(bounded(scores)[0]))
        self.noise = follower.noise
        return evidence

    def _filtered(
        self, follower: AdaptiveFilter, microvolts: Floats, stimulus: int, elapsed_s: float
    ) -> float:
        latency, shown = self.latency, self._shown.pop(stimulus, None)
        options = shown.options if shown else ()
        chances, attention = latency.chances_if_attended(options), latency.attention
        expected = Expectation(latency.steps, latency.step, self.response.size, attention.sum())
        reading = follower(microvolts, elapsed_s, expected)
        # The latency's chances date from before this epoch, so noise cannot pick its best fit.
        log_ratio = float(bounded(np.log(chances @ reading.ratios)))
        if shown:
            size = float(chances @ reading.sizes)
            self.response.on_flash(shown.selection, shown.options, size, log_ratio)
            follower.ignored.add(self._last_onset, shown.options, reading.sigmas, attention)
        if_attended = np.exp(bounded(np.log(reading.ratios)))
        latency.update(elapsed_s, options, if_attended, reading.sensory)
        return log_ratio


class _Power:
    """Follows the power of spatially whitened epochs."""

    def __init__(self, examples: LabelledEpochs) -> None:
        samples = examples.microvolts.reshape(-1, examples.microvolts.shape[2])
        covariance = samples.T @ samples / len(samples)
        covariance += (1e-3 * covariance.diagonal().mean() + 1e-12) * np.eye(len(covariance))
        self._whitening = np.linalg.inv(np.linalg.cholesky(covariance)).T
        powers = np.mean((examples.microvolts @ self._whitening) ** 2, axis=(1, 2))
        self._whitening /= math.sqrt(np.median(powers) + 1e-12)
        self._usual = 1.0

    @property
    def noise(self) -> float:
        return math.sqrt(self._usual)

    def stands_out(self, microvolts: Floats, elapsed_s: float) -> bool:
        """Whether this epoch is far louder than the last few."""
        ratio = (float(np.mean((microvolts @ self._whitening) ** 2)) + 1e-12) / self._usual
        self._usual *= ratio ** (elapsed_s / _POWER_MEMORY_S)
        return ratio > _MAX_POWER_RATIO
