"""TrapFeather: the ink that a spread adds fades out towards its far side."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from psparams import TrapParams
from vectortrap.geometry.tolerances import FINEST_DETAIL
from vectortrap.rules.limiting import printable

#: The fade is painted in steps, each at least one pixel of a 2400 dpi plate wide.
_MOST_STEPS = 8


def bands(
    under: np.ndarray, tints: np.ndarray, solid: np.ndarray, params: TrapParams
) -> Iterator[tuple[float, np.ndarray]]:
    """Cut a spread into bands that all start at its edge. Each is given by its share of the width, and its tints.

    The widest and faintest comes first, so that each is painted over the last. An ink that stays `solid` ends half
    way through the fade.
    """
    feather = params.trap_feather
    steps = min(_MOST_STEPS, math.ceil(feather * (params.trap_width or 1) / FINEST_DETAIL))
    for step in range(steps):
        strength = (step + 0.5) / steps
        gain = printable((tints - under) * np.where(solid, round(strength), strength), params)
        yield 1 - feather * step / steps, np.minimum(under, tints) + gain
    if feather < 1:
        yield 1 - feather, tints
