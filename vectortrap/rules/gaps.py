"""What counts as a gap on the printed sheet."""

from __future__ import annotations

import numpy as np

#: A band shows as a gap if it is lighter than both its sides by this share of their density, and by this density.
_LIGHTER_SHARE, _LIGHTER_DENSITY = 0.25, 0.05
#: No gap shows where solid black still prints.
_DARK_ENOUGH = 1.5


def shows_as_gap(band: np.ndarray, lighter: np.ndarray) -> np.ndarray:
    """Tell whether a band of this density shows, between colours of which the `lighter` has that density."""
    least = lighter - np.maximum(_LIGHTER_SHARE * lighter, _LIGHTER_DENSITY)
    return np.asarray(band < np.minimum(least, _DARK_ENOUGH))
