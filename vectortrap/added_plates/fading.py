"""An added plate under artwork that fades out through a soft mask. It fades with it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from vectortrap.added_plates.coverage import Coverage
from vectortrap.geometry.bitmap import extreme_nearby
from vectortrap.geometry.outline import Outline
from vectortrap.model.marks import Mark
from vectortrap.model.traps import Pixels, Trap
from vectortrap.rules.keepaway import CHOKED_SHARE

#: In points: 300 dpi.
_PIXEL = 0.24
#: In pixels. The grid is anchored at the page's origin, so that neighbouring tiles agree.
_PATCH = 512


def fading_inlays(area: Outline, stack: Sequence[Mark], coverage: Coverage) -> Iterator[Trap]:
    left, bottom, right, top = (int(value // (_PATCH * _PIXEL)) for value in area.bounds)
    for column, row in product(range(left, right + 1), range(bottom, top + 1)):
        x0, y0, x1, y1 = (_PATCH * _PIXEL * at for at in (column, row, column + 1, row + 1))
        if outline := area.intersection(Outline.of_boxes([(x0, y0, x1, y1)])):
            inlay = _inlay(outline, stack, coverage)
            if inlay.samples.any():
                yield Trap(outline, inlay, on_see_through=True)


def _inlay(outline: Outline, stack: Sequence[Mark], coverage: Coverage) -> Pixels:
    reach = round(coverage.plate.choke / _PIXEL)
    halo = 3 * abs(reach) + 1
    low = np.floor(np.divide(outline.bounds[:2], _PIXEL)).astype(int) - 1
    high = np.ceil(np.divide(outline.bounds[2:], _PIXEL)).astype(int) + 1
    xs, ys = ((np.arange(low[axis] - halo, high[axis] + halo) + 0.5) * _PIXEL for axis in (0, 1))
    points = np.stack(np.meshgrid(xs, ys[::-1]), axis=-1)
    tints = np.rint(coverage.tints(stack, points.reshape(-1, 2)) * 255).astype(np.uint8).reshape(points.shape[:2])
    moved = _choked(tints, reach) if reach >= 0 else extreme_nearby(tints, -reach, np.maximum)
    samples = np.pad(moved[halo:-halo, halo:-halo, None], ((0, 0), (0, 0), (0, 4)))
    (x0, y0), (x1, y1) = (low * _PIXEL).tolist(), (high * _PIXEL).tolist()
    return Pixels((coverage.plate.ink,), (x0, y0, x1, y1), samples)


def _choked(tints: np.ndarray, reach: int) -> np.ndarray:
    """Choke each part by the most that leaves some of it.

    A part counts as thin if it does not come back on growing again.
    """
    result = np.zeros_like(tints)
    regrown = result
    for pixels in dict.fromkeys((reach, int(reach * CHOKED_SHARE / 2), 0)):
        shrunk = extreme_nearby(tints, pixels, np.minimum)
        result = np.maximum(result, np.where(regrown < tints // 2, shrunk, 0))
        regrown = extreme_nearby(shrunk, pixels, np.maximum)
    return result
