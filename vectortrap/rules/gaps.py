"""What counts as a gap on the printed sheet."""

from __future__ import annotations

import numpy as np

from vectortrap.geometry.bitmap import extreme_nearby
from vectortrap.ink.inks import Plates

#: A band shows as a gap if it is lighter than both its sides by this share of their density, and by this density.
_LIGHTER_SHARE = 0.25
_LIGHTER_DENSITY = 0.05
#: No gap shows where solid black still prints.
_DARK_ENOUGH = 1.5
#: An ink matters in a trap if it changes the density by this share of what the strongest does.
_MATTERS = 0.4


def shows_as_gap(band: np.ndarray, lighter: np.ndarray) -> np.ndarray:
    """Tell whether a band of this density shows, between colours of which the `lighter` has that density."""
    least = lighter - np.maximum(_LIGHTER_SHARE * lighter, _LIGHTER_DENSITY)
    return np.asarray(band < np.minimum(least, _DARK_ENOUGH))


def left_by_a_slip(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Give the density of the lightest band that one plate's slip leaves between two colours.

    Both are given as the density of each ink, with the plates along the last axis.
    """
    step = first - second
    return np.minimum(first.sum(axis=-1) - step.max(axis=-1), second.sum(axis=-1) + step.min(axis=-1))


def opens_between(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Tell whether a slip opens a gap between two colours that have no trap. They are given as for `left_by_a_slip`."""
    return shows_as_gap(left_by_a_slip(first, second), np.minimum(first.sum(axis=-1), second.sum(axis=-1)))


def ways_of_opening(first: np.ndarray, second: np.ndarray, nearby: np.ndarray | float = np.inf) -> np.ndarray:
    """Count the sides of an untrapped edge on which a slip can open a gap. The colours are as for `left_by_a_slip`.

    `nearby` is the density of the lightest other colour within a slip.
    """
    step = first - second
    darkness = first.sum(axis=-1), second.sum(axis=-1)
    bands = np.array([darkness[0] - step.max(axis=-1), darkness[1] + step.min(axis=-1)])
    return np.asarray(np.count_nonzero(shows_as_gap(bands, np.minimum(np.minimum(*darkness), nearby)), axis=0))


def opens_in_spite_of(colours: np.ndarray, trapped: np.ndarray) -> np.ndarray:
    """Tell whether a slip opens a gap although the traps are wide enough, since they have too little ink.

    Both arrays have the density of each ink by side, edge and plate: of the two colours, and of what prints at the
    edge on each side.
    """
    lightest = left_by_a_slip(*trapped)
    for side in (0, 1):
        has_trap = (trapped[side] > colours[side]).any(axis=-1)
        lightest = np.where(has_trap, np.minimum(lightest, left_by_a_slip(trapped[side], colours[1 - side])), lightest)
    return shows_as_gap(lightest, colours.sum(axis=-1).min(axis=0))


def opens_in_pixels(densities: np.ndarray, shows: np.ndarray, slip: int) -> np.ndarray:
    """Find the pixels that a slip of so many leaves lighter than all that `shows` round them.

    `densities` are by plate, row and column. A gap that is no lighter than a highlight beside it passes for that.
    """

    def least_nearby(values: np.ndarray) -> np.ndarray:
        return np.minimum(extreme_nearby(np.where(shows, values, np.inf), slip, np.minimum), values)

    darkness = densities.sum(axis=0)
    lost = np.max([own - least_nearby(own) for own in densities if own.any()] or [0], axis=0)
    return np.asarray(shows & shows_as_gap(darkness - lost, least_nearby(darkness)))


def inks_that_matter(change: np.ndarray, plates: Plates) -> np.ndarray:
    """Pick the inks of each trap without which it would not do its work. `change` is what it does to their tints."""
    weight = np.abs(change) * plates.density
    return np.asarray(weight >= _MATTERS * weight.max(axis=-1, keepdims=True))
