"""A trap whose colour varies, cut into pieces of one colour each. Those can be painted through a pattern."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box, halves
from vectortrap.geometry.outline import Outline

#: A piece is cut in two until its tints differ by no more than this, or it is no longer than so many points.
_EVEN = 0.08
_SMALLEST = 1.0
#: The tints that vary are rounded down to such steps, so that many pieces share a colour.
_STEP = 1 / 32


def flat_pieces(
    outline: Outline, points: np.ndarray, tints: np.ndarray, reach: float
) -> Iterator[tuple[Outline, np.ndarray]]:
    """Give each piece the least of the `tints` at the `points` within `reach` of it, so that it invents no ink."""
    boxes: dict[bytes, list[Box]] = defaultdict(list)
    least = tints.min(axis=0)
    for box, own in _even_boxes(outline.bounds, points, tints, reach):
        colour = np.where(own == tints.max(axis=0), own, np.maximum(np.floor(own / _STEP) * _STEP, least))
        boxes[colour.tobytes()].append(box)
    for colour_bytes, alike in boxes.items():
        if piece := outline.intersection(Outline.of_boxes(alike)):
            yield piece, np.frombuffer(colour_bytes, tints.dtype)


def _even_boxes(box: Box, points: np.ndarray, tints: np.ndarray, reach: float) -> Iterator[tuple[Box, np.ndarray]]:
    around = affine.padded(box, reach)
    near = ((points >= around[:2]) & (points <= around[2:])).all(axis=1)
    if not near.any():
        return
    points = points[near]
    tints = tints[near]
    if np.ptp(tints, axis=0).max() <= _EVEN or max(box[2] - box[0], box[3] - box[1]) <= max(_SMALLEST, reach):
        yield box, tints.min(axis=0)
        return
    for half in halves(box):
        yield from _even_boxes(half, points, tints, reach)
