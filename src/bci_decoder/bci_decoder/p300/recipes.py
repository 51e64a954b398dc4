"""What each preset does to the EEG."""

from dataclasses import dataclass

from bci_decoder.p300.epochs import Shape
from bci_decoder.p300.matched_filter import MatchedFilter
from bci_decoder.p300.swlda import Swlda

Classifier = MatchedFilter | Swlda


@dataclass(frozen=True)
class Recipe:
    shape: Shape
    classifier: type[Classifier]


RECIPES = {
    "best": Recipe(Shape((0.5, 14.0), filter_order=2, bins=26, bin_s=1 / 32), MatchedFilter),
    # Iturrate et al. (2009): one second at 256 Hz, decimated by 16.
    "paper": Recipe(Shape((0.5, 30.0), filter_order=4, bins=16, bin_s=16 / 256), Swlda),
}
