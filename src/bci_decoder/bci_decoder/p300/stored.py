"""What a P300 model file holds."""

from dataclasses import asdict, dataclass, fields
from typing import Any, Self

import numpy as np

from bci_decoder.classifiers import MAX_TRAINING_VALUES
from bci_decoder.model import Arrays, Model
from bci_decoder.p300.labelled_epochs import LabelledEpochs
from bci_decoder.p300.likelihood import Likelihood
from bci_decoder.p300.recipes import Classifier, Recipe, recipe_for
from bci_decoder.p300.training import Scorer
from wheelchair_common.errors import InputError

MAX_EXAMPLES = 3000


def epochs_kept(recipe: Recipe, channels: int) -> int:
    """How many epochs a model stores. A plug-in is fitted to these alone, so it gets more."""
    return MAX_TRAINING_VALUES // (recipe.shape.bins * channels) if recipe.plugin else MAX_EXAMPLES


@dataclass(frozen=True)
class P300Model:
    """The contents of a P300 model, ready to use."""

    recipe: Recipe
    scorer: Scorer
    examples: LabelledEpochs
    """The latest calibration epochs: for a top-up, for a refit without a failed electrode, and to
    fit a plug-in again."""
    newest: int
    """How many of them come from the last calibration."""

    def arrays(self) -> Arrays:
        """What `from_model` needs in `Model.arrays`."""
        count = epochs_kept(self.recipe, self.examples.microvolts.shape[2])
        kept, line = self.examples.rows(slice(-count, None)), self.scorer.likelihood
        classifier: Any = self.scorer.classifier
        return {
            "used_channels": self.scorer.channels,
            "likelihood": np.array([line.slope, line.offset]),
            **({} if self.recipe.plugin else asdict(classifier)),
            "epochs": kept.microvolts.astype(np.float32),
            "targets": kept.targets,
            "onsets_s": kept.onsets_s,
            "newest": np.array(min(self.newest, len(kept))),
        }

    @classmethod
    def from_model(cls, model: Model) -> Self:
        """Check and unpack a model, and fit its plug-in if it has one.

        Raises `InputError` if it is damaged, or if its plug-in is absent or fails.
        """
        header, arrays = model.header, model.arrays
        try:
            recipe = recipe_for(str(header.details["recipe"]))
            epochs = arrays["epochs"].astype(float)
            examples = LabelledEpochs(epochs, arrays["targets"].astype(bool), arrays["onsets_s"])
            if (
                epochs.shape != (len(examples), recipe.shape.bins, len(header.channels))
                or not {"interval_s", "epoch_s"} <= header.timing.keys()
                or not {"nats_per_flash", "auc"} <= header.figures.keys()
            ):
                raise ValueError("its parts do not fit together")
            likelihood = Likelihood(*map(float, arrays["likelihood"]))
            channels = arrays["used_channels"]
            used = examples.whole_on(channels)
            classifier = _classifier(recipe, arrays, used)
            # A real epoch, since a flat one has no covariance for a plug-in to work with.
            if not np.isfinite(likelihood(classifier(used.microvolts[[-1]])[0])).all():
                raise ValueError("its weights are not numbers")
            return cls(
                recipe, Scorer(channels, classifier, likelihood), examples, int(arrays["newest"])
            )
        except InputError:
            raise
        except (KeyError, IndexError, TypeError, ValueError) as error:
            raise InputError("the P300 model is incomplete or damaged; calibrate again") from error


def _classifier(recipe: Recipe, arrays: Arrays, used: LabelledEpochs) -> Classifier:
    if recipe.plugin:
        return recipe.classifier.fit(used, recipe.shape.bin_s)
    kind: Any = recipe.classifier
    classifier: Classifier = kind(*(arrays[field.name] for field in fields(kind)))
    return classifier
