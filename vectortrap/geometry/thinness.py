"""How thin a shape is, from its area and the length of its outline."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from vectortrap.geometry.tolerances import NEXT_TO_NOTHING


def strip_width(area: ArrayLike, outline: ArrayLike) -> np.ndarray:
    """Give the width of a long strip. For a compact shape this is its inner radius."""
    return np.asarray(2 * np.divide(area, np.maximum(outline, NEXT_TO_NOTHING)))


def rectangle_width(area: np.ndarray, outline: np.ndarray) -> np.ndarray:
    """Give the same without the outline of the two ends, so that a compact shape gets about its diameter."""
    long_sides = (outline + np.sqrt(np.maximum(outline**2 - 16 * area, 0))) / 2
    return strip_width(area, long_sides)
