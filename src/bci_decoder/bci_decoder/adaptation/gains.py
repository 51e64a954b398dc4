"""Each electrode's gain since calibration, without labels."""

import numpy as np

from wheelchair_common.arrays import Floats

# Changes of log amplitude. Up to the first of each pair they are taken for chance, and from the
# second on they are followed in full. A wrong gain on one electrode would spoil spatial filters.
_OF_THE_CAP = (0.2, 0.35)
_OF_ONE_ELECTRODE = (0.3, 0.45)


def gains_from(changes: Floats) -> Floats:
    """The gain of each channel, given the change in its log amplitude (bands, channels).

    A gain changes every band alike, while alpha, imagery, movement and muscle each change only
    some. So only the change that the bands agree on counts. NaN is an electrode that is unknown,
    which gets the gain of the cap.
    """
    known = np.isfinite(changes).all(axis=0)
    if not known.any():
        return np.ones(changes.shape[1])
    common = np.median(changes[:, known], axis=1, keepdims=True)
    own = np.where(known, changes - common, 0.0)
    gains: Floats = np.exp(_followed(common, _OF_THE_CAP) + _followed(own, _OF_ONE_ELECTRODE))
    return gains


def agreed_change(changes: Floats) -> Floats:
    """For each column of (bands, channels), the change that all of its bands but one reach."""
    ranked = np.sort(changes, axis=0)
    agreed: Floats = np.maximum(ranked[1], 0.0) + np.minimum(ranked[-2], 0.0)
    return agreed


def _followed(changes: Floats, ramp: tuple[float, float]) -> Floats:
    agreed = agreed_change(changes)
    followed: Floats = agreed * np.interp(np.abs(agreed), ramp, (0.0, 1.0))
    return followed
