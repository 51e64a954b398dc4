"""A classifier of windows as a decoder: the one path for the graph and for `decode`."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from bci_decoder.classifiers import ClassifierError, Plugin
from bci_decoder.kinds import Line, Session
from bci_decoder.windows.stream import Window, Windower
from wheelchair_common.arrays import Floats
from wheelchair_common.topics.eeg import EegChunk
from wheelchair_common.topics.windows import WindowEvidence

Classify = Callable[[Window], Floats | str]
"""Each class's probability for a whole window, or why it cannot be used. It may keep state."""


class WindowDecoder:
    """Turns EEG into the probability of each of `classes`, for each window of `windower`."""

    def __init__(
        self,
        classes: Sequence[str],
        windower: Windower,
        classify: Classify,
        plugin: Plugin | None = None,
    ) -> None:
        self.plugin = plugin
        """The plug-in that classifies; None for a built-in classifier."""
        self.failure = ""
        """How the plug-in failed during the last `feed`, if it did."""
        self.classes = tuple(classes)
        self.gains: Floats | float = 1.0
        """Each channel is divided by its gain before it is classified."""
        self.distrust = ""
        """While this says why, windows count for nothing and the classifier sees none of them."""
        self._windower = windower
        self._classify = classify
        self._even = np.full(len(classes), 1 / len(classes))

    def feed(self, chunk: EegChunk) -> list[WindowEvidence]:
        """The evidence of each window that ends within this chunk."""
        self.failure = ""
        return [self._evidence(window) for window in self._windower.feed(chunk)]

    def _evidence(self, window: Window) -> WindowEvidence:
        try:
            undone = replace(window, microvolts=window.microvolts / self.gains)
            problem = self.distrust if window.whole else "Waiting for unbroken EEG"
            result = problem or self._classify(undone)
        except ClassifierError as error:
            result = self.failure = str(error)
        if isinstance(result, str):
            return WindowEvidence(window.end, self.classes, self._even, result)
        return WindowEvidence(window.end, self.classes, result)

    def lines(self, session: Session) -> Iterator[Line]:
        """What `wheelchair decode` prints. Raises `ClassifierError` if the plug-in fails."""
        for chunk in session.chunks():
            for evidence in self.feed(chunk):
                if self.failure:
                    raise ClassifierError(self.failure)
                chances = zip(self.classes, evidence.probabilities.tolist(), strict=True)
                yield {"t": round(evidence.end, 6), "p": dict(chances)}
