"""The account of the edges inside a patch of pixels that has been trapped."""

from __future__ import annotations

import math

import numpy as np

from vectortrap.geometry.affine import Box
from vectortrap.model.account import ColourNames, Stretches
from vectortrap.model.causes import Cause
from vectortrap.rules.gaps import left_by_a_slip, opens_between, shows_as_gap
from vectortrap.rules.rulebook import Rulebook

#: Only every so many rows and columns are looked at.
_SPACING = 4


def account_of_pixels(
    names: ColourNames, before: np.ndarray, after: np.ndarray, causes: np.ndarray, box: Box, slip: int, rules: Rulebook
) -> list[Stretches]:
    """Slip the plates of a patch, which fills `box`, by so many pixels.

    `before` and `after` are bytes by row from the foot, column and plate. `causes` has the rules' own for each pixel.
    """
    left, bottom, right, top = box
    pixel = np.array([(right - left) / before.shape[1], (top - bottom) / before.shape[0]])
    across = _slipped(before, after, slip, rules)
    up_column, up_row, up_is_open = _slipped(before.swapaxes(0, 1), after.swapaxes(0, 1), slip, rules)
    row, column, is_open = map(np.append, across, (up_row, up_column, up_is_open))
    cause = np.where(is_open, np.maximum(causes[row, column], Cause.FINE_PIXELS), Cause.NONE)
    # An edge of any direction crosses the lines 4 / pi times for each spacing, and each crossing hits `slip` pixels.
    per_hit = math.pi / 4 * _SPACING * pixel.mean() / slip
    stretches = []
    for own in np.unique(cause).tolist():
        places = np.column_stack((column, row))[cause == own] * pixel + (left, bottom)
        place = (*(places.min(axis=0) - _SPACING * pixel), *(places.max(axis=0) + _SPACING * pixel))
        got = 0 if own else rules.usual_width
        stretches.append(Stretches.alike(names, [place], per_hit * len(places), rules.usual_width, got, Cause(own)))
    return stretches


def _slipped(before: np.ndarray, after: np.ndarray, slip: int, rules: Rulebook) -> tuple[np.ndarray, ...]:
    """Find where a slip along the rows opens the untrapped pixels: the row, the column, and if it still does."""
    lines = before[::_SPACING].astype(np.int16)
    change = lines[:, slip:] - lines[:, :-slip]
    line, column = np.nonzero((change.max(axis=2) > 0) & (change.min(axis=2) < 0))
    row = line * _SPACING
    old, new = (rules.plates.densities(each[row, [column, column + slip]] / 255) for each in (before, after))
    is_needed = opens_between(*old)
    is_open = shows_as_gap(left_by_a_slip(*new), old.sum(axis=2).min(axis=0))
    return row[is_needed], column[is_needed], is_open[is_needed]
