"""The online P300 decoder."""

import math
from collections.abc import Callable

import numpy as np

from bci_decoder.classifiers import ClassifierError
from bci_decoder.model import Model
from bci_decoder.p300.adapter import P300Adapter
from bci_decoder.p300.epochs import Epoch, Epocher
from bci_decoder.p300.likelihood import bounded
from bci_decoder.p300.stored import P300Model
from bci_decoder.p300.training import Scorer, train
from wheelchair_common.errors import InputError
from wheelchair_common.topics.eeg import EegChunk
from wheelchair_common.topics.selection import Evidence

MAX_MUSCLE_SHARE = 0.5
_REFIT_EVERY_S = 2.0
"""A refit holds up the evidence, so flickering electrodes must not cause one after another."""
_MAX_REFITS_KEPT = 32
_QUICK_REFIT_VALUES = 300_000
_QUICK_REFIT_CHANNELS = 16
"""Within these limits on the stored epochs, a built-in classifier's refit takes at most 0.25 s,
well within the gate's wait for a heartbeat. It is done in place, which keeps rides repeatable."""


class P300Decoder:
    """Turns EEG and flash onsets into one log-likelihood ratio for each flash.

    When an electrode in use fails, the classifier is fitted again without it. Raises `InputError`
    if the model is damaged or its plug-in is absent.
    """

    def __init__(self, model: Model) -> None:
        self._names, self._auc = model.header.channels, model.header.figures.get("auc", 0.5)
        self._stored = P300Model.from_model(model)
        self.plugin = self._stored.recipe.plugin
        """The plug-in that classifies; None for a built-in classifier."""
        self.failure = ""
        """How the plug-in failed during the last `feed`, if it did."""
        self.run_slow_refit: Callable[[Callable[[], None]], object] = lambda refit: refit()
        """Runs a refit that would hold up a live node. The node replaces it with one that returns
        at once, and flashes then count for nothing until the refit is done."""
        self.adapter: P300Adapter | None = None
        """If set, it turns epochs into log-likelihood ratios. Scores stay the stored model's."""
        self._epocher = Epocher(self._names, model.header.rate_hz, self._stored.recipe.shape)
        self._refits: dict[tuple[int, ...], Scorer | ClassifierError | None] = {}
        self._refitting = False
        self._last_refit = -math.inf

    def adapt(self) -> P300Adapter:
        """From now on, follow today's EEG."""
        self.adapter = P300Adapter(self._stored, self._auc)
        return self.adapter

    def expect(self, stimulus: int, onset: float) -> None:
        """Announce a flash by its id and its onset, in seconds on the EEG's clock."""
        self._epocher.expect(stimulus, onset)

    def feed(self, chunk: EegChunk) -> list[Evidence]:
        """The evidence of each announced flash whose epoch this chunk completes."""
        self.failure = ""
        evidence = []
        for epoch in self._epocher.feed(chunk):
            try:
                evidence.append(self._evidence(epoch))
            except ClassifierError as error:
                self.failure = str(error)
                evidence.append(Evidence(epoch.stimulus, 0.0, 0.0, self.failure))
        return evidence

    def _evidence(self, epoch: Epoch) -> Evidence:
        if epoch.microvolts is None:
            return Evidence(epoch.stimulus, 0.0, 0.0, "EEG samples were lost")
        scorer = self._stored.scorer
        faulty = np.isnan(epoch.microvolts[0])
        if faulty[scorer.channels].any():
            without = tuple(np.flatnonzero(faulty).tolist())
            if (refit := self._scorer_without(without, epoch.onset)) is None:
                names = ", ".join(self._names[index] for index in without)
                return Evidence(epoch.stimulus, 0.0, 0.0, f"Cannot decode without {names}")
            scorer = refit

        raw, noise = scorer.classifier(epoch.microvolts[None, :, scorer.channels])
        scores = scorer.likelihood(raw)
        if epoch.muscle > MAX_MUSCLE_SHARE:
            return Evidence(epoch.stimulus, float(scores[0]), 0.0, "Muscle activity hides the EEG")
        # An epoch that is noisier than the calibration's holds less evidence than its score says.
        log_ratio = float(bounded(scores / max(1.0, noise[0]))[0])
        evidence = Evidence(epoch.stimulus, float(scores[0]), epoch.weight * log_ratio)
        return self.adapter.revise(evidence, epoch, scorer) if self.adapter else evidence

    def _scorer_without(self, without: tuple[int, ...], now: float) -> Scorer | None:
        """A scorer for the remaining channels, if it is ready and would have passed calibration."""
        due = not self._refitting and abs(now - self._last_refit) >= _REFIT_EVERY_S
        if due and without not in self._refits:
            self._last_refit, self._refitting = now, True
            if len(self._refits) == _MAX_REFITS_KEPT:
                del self._refits[next(iter(self._refits))]
            epochs = self._stored.examples.microvolts
            large = epochs.size > _QUICK_REFIT_VALUES or epochs.shape[2] > _QUICK_REFIT_CHANNELS
            if self.plugin or large:
                self.run_slow_refit(lambda: self._refit(without))
            else:
                self._refit(without)
        result = self._refits.get(without)
        if isinstance(result, ClassifierError):
            raise ClassifierError(str(result))
        return result

    def _refit(self, without: tuple[int, ...]) -> None:
        stored = self._stored
        try:
            scorer, assessment = train(stored.examples, stored.recipe, stored.newest, without)
            if self.adapter and assessment.drivable:
                self.adapter.prepare(scorer, assessment.auc)
            self._refits[without] = scorer if assessment.drivable else None
        except InputError as error:
            self._refits[without] = error if isinstance(error, ClassifierError) else None
        finally:
            self._refitting = False
