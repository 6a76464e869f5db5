"""The joins of Technical Note 5622. None is the stroke join of the same name.

Points are x + iy, in trap widths, with the corner X at 0 and R at 1. The bisector AB lies at the angle
`half_turn`. A join is symmetric about AB, so each of the two edges brings its own half.
"""

from __future__ import annotations

import math

import numpy as np

from vectortrap.geometry.tolerances import FLATNESS

_MOST_STEPS = 8
#: An Overlap end has as many steps as this many halves of a join.
_END_IN_JOINS = 3


def curve_steps(width: float) -> int:
    """Say how many straight steps make an eighth of a circle of this radius smooth on a fine plate."""
    return min(_MOST_STEPS, math.ceil(math.pi / 4 * math.sqrt(width / (4 * FLATNESS))))


def construction(half_turn: np.ndarray) -> dict[str, np.ndarray]:
    """Give the points that the note names."""
    tangent_point = 1 + 1j * np.tan(half_turn / 2)
    mirror = np.exp(2j * half_turn)
    return {
        "R": np.ones_like(mirror),
        "P": tangent_point,
        "Y": np.exp(1j * half_turn),
        "Q": mirror * tangent_point.conj(),
        "S": mirror,
    }


def half_join(style: str, half_turn: np.ndarray, steps: int = _MOST_STEPS) -> np.ndarray:
    """Give a row of the outline's points for each corner, from after R up to the bisector."""
    r, p, y, q, s = construction(half_turn[:, None]).values()
    if style == "Miter":
        return y
    if style == "Bevel":
        return np.hstack((p, y))
    t = np.arange(1, steps + 1) / (2 * steps)
    return (1 - t) ** 3 * r + 3 * t * (1 - t) ** 2 * p + 3 * t**2 * (1 - t) * q + t**3 * s


def wrapped_end(count: int, steps: int) -> np.ndarray:
    """Draw an Overlap end, which is half a circle round the point where three colours meet."""
    whole = _END_IN_JOINS * steps
    return np.tile(np.exp(1j * np.pi * np.arange(1, whole + 1) / whole), (count, 1))
