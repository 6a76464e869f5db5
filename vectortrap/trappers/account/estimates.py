"""The account of edges whose outlines are not at hand, as those of live text and of a pattern's cells are not."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_points, groups, row_numbers
from vectortrap.model.account import SQUARE, ColourNames, Stretches
from vectortrap.model.causes import Cause
from vectortrap.rules.decision import Decision
from vectortrap.rules.gaps import opens_between, opens_in_spite_of
from vectortrap.rules.rulebook import Rulebook
from vectortrap.trappers.account.drawn import NEARLY_ALL

#: In ems: about how long the outline of a letter is.
LETTER_OUTLINE = 3.0


def account_of_pair(
    names: ColourNames,
    samples: np.ndarray,
    decision: Decision,
    drawn: np.ndarray,
    boxes: Sequence[Box],
    length: float,
    rules: Rulebook,
) -> list[Stretches]:
    """Account for an edge of about this `length`, which lies somewhere in the `boxes`.

    `samples` are the tints that meet along it, by side, sample and plate. The `decision` has a row for each side, and
    `drawn` is the width that each side's spread has got.
    """
    if not (boxes and decision.is_in_pass.all()):
        return []
    slip = rules.usual_width
    has_spread = decision.spread.inks & (drawn > 0)[:, None]
    trapped = np.where(has_spread[:, None], np.maximum(samples, decision.tints[:, None]), samples)
    colours = rules.plates.densities(samples)
    is_needed = opens_between(*colours)
    is_open = is_needed & opens_in_spite_of(colours, rules.plates.densities(trapped))
    got = float(drawn.sum()) * rules.unfaded_share
    parts = (
        (is_open.mean(), 0.0, Cause(decision.ink_cause.max()) or Cause.TWO_READINGS),
        ((is_needed & ~is_open).mean(), got, _width_cause(decision, drawn, got >= NEARLY_ALL * slip)),
    )
    each_length = length / len(boxes)
    return [
        Stretches.alike(names, boxes, share * each_length, slip, width, cause) for share, width, cause in parts if share
    ]


def _width_cause(decision: Decision, drawn: np.ndarray, is_wide_enough: bool) -> Cause:
    if is_wide_enough:
        return Cause.NONE
    if drawn.sum() < NEARLY_ALL * decision.spread.width.sum():
        return Cause.THIN_SHARE
    return Cause(decision.width_cause[decision.spread.width.argmax()])


def squares_of(area: Geometry) -> list[Box]:
    """Give the box of each part of an area that lies in one square of the account."""
    if area.is_empty:
        return []
    bounds = area.bounds
    left, bottom, right, top = np.array(bounds) / SQUARE
    corners = np.mgrid[np.floor(left) : np.ceil(right), np.floor(bottom) : np.ceil(top)].reshape(2, -1).T * SQUARE
    boxes = np.hstack((np.maximum(corners, bounds[:2]), np.minimum(corners + SQUARE, bounds[2:])))
    shapely.prepare(area)
    return list(map(tuple, boxes[shapely.intersects(area, shapely.box(*boxes.T))].tolist()))


def squares_along(start: np.ndarray, end: np.ndarray, margin: float) -> list[Box]:
    """Give the box of the short lines in each square of the account. Their ends are x + iy."""
    ends = np.stack((as_points(start), as_points(end)), axis=1)
    squares = np.floor(ends.mean(axis=1) / SQUARE)
    boxes = []
    for rows in groups(row_numbers(squares)):
        corner = squares[rows[0]] * SQUARE
        low = np.maximum(ends[rows].min(axis=(0, 1)) - margin, corner)
        high = np.minimum(ends[rows].max(axis=(0, 1)) + margin, corner + SQUARE)
        boxes.append((*low.tolist(), *high.tolist()))
    return boxes


def all_over(area: Geometry, stretches: Stretches, times: float) -> Stretches:
    """Repeat the account of one cell of a pattern so many `times`, evenly over the area that it fills."""
    boxes = np.array(squares_of(area)).reshape(-1, 4)
    repeated = stretches.only(np.repeat(np.arange(len(stretches.length)), len(boxes)))
    return replace(repeated.times(times / max(len(boxes), 1)), boxes=np.tile(boxes, (len(stretches.length), 1)))
