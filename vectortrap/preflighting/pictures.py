"""Pictures that are too coarse to print sharply."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.model.marks import Guess, Mark, Varying
from vectortrap.preflighting.findings import Finding, finding

_LEAST_PPI = 150
#: A picture with fewer pixels to a side is a flat colour or a ramp, and one of fewer points is a speck.
_FEWEST_PIXELS, _SMALLEST = 4, 3.0
#: A picture is sampled at so many places each way. It has detail if a tint steps this much from a pixel to the next.
_SAMPLES, _DETAIL = 48, 0.15


def coarse_pictures(marks: Sequence[Mark], bleed: Box, page: int) -> Iterator[Finding]:
    """Find the pictures of under 150 ppi. A shadow or a glow has no detail to lose, and is passed over."""
    for mark in marks:
        paint = mark.paint.roughly if isinstance(mark.paint, Guess) else mark.paint
        if mark.kind != "image" or mark.part_of or not isinstance(paint, Varying) or not (grid := paint.grid):
            continue
        a, b, c, d = grid.matrix[:4]
        pixel = max(math.hypot(a, b) / grid.columns, math.hypot(c, d) / grid.rows)
        ppi, box = round(72 / pixel), affine.overlap(mark.bounds, bleed)
        is_picture = (
            min(grid.columns, grid.rows) >= _FEWEST_PIXELS and min(box[2] - box[0], box[3] - box[1]) >= _SMALLEST
        )
        if ppi < _LEAST_PPI and is_picture and _has_detail(paint, box, pixel):
            yield finding("low-resolution", page, box, ppi, f"a picture has {ppi} ppi, and needs {_LEAST_PPI} or more")


def _has_detail(paint: Varying, box: Box, pixel: float) -> bool:
    points = np.mgrid[box[0] : box[2] : _SAMPLES * 1j, box[1] : box[3] : _SAMPLES * 1j].reshape(2, -1).T

    def ink_at(where: np.ndarray) -> np.ndarray:
        tints, opacity = paint.sample(where)
        return np.asarray(tints * np.reshape(opacity, (-1, 1)))

    try:
        return bool(np.abs(ink_at(points + pixel) - ink_at(points)).max() >= _DETAIL)
    except ValueError:  # it cannot be decoded, so only its size is known
        return True
