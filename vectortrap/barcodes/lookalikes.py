"""What looks like a code although it does not decode: a placeholder, a Pharmacode, or a rare symbology."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from vectortrap.barcodes.drawing import Drawing
from vectortrap.barcodes.symbol import Gauge
from vectortrap.barcodes.symbologies import POINTS_PER_MM

FEWEST_BARS = 5
#: Stripes need this many bars to count as a code of any widths.
_FEWEST_OF_ANY_CODE = 10
#: In modules.
_WIDEST_BAR = 4.7
_WIDEST_SPACE = 5.5
_LEAST_HEIGHT = 6
#: The bars of one row differ in height by no more than this factor.
_LIKE_HEIGHT = 1.45
#: Widths are of two sizes if they lie this many modules apart, and those of one size differ by no more than this.
_APART = 0.35
_SPREAD = 0.7
_MOST_SIZES = 5
#: A Pharmacode's bars; its narrow ones in millimetres; and its wide bars and its spaces as multiples of those.
_MOST_PHARMA_BARS = 16
_PHARMA_NARROW = (0.25, 0.75)
_PHARMA_WIDE = (2.2, 4.2)
_PHARMA_SPACE = (1.5, 3.0)
#: In modules: the least sides of a field, and the solid lines that meet at a corner of it for a scanner to find.
_LEAST_FIELD = 10
_FINDER = 7
#: Data looks like noise: about half of its modules are dark, and about half differ from the next.
_ABOUT_HALF = (0.3, 0.7)
#: So large a share of a field's edges lie within so many modules of its grid.
_ON_GRID = 0.9
_OFF_GRID = 0.25


def rows_of_bars(drawing: Drawing, module: float, widest_space: float = _WIDEST_SPACE) -> Iterator[np.ndarray]:
    """Give each row of like bars as boxes, in order. What blocks its quiet zones is left out."""
    boxes = drawing.bars(module)
    is_tall = boxes[:, 3] - boxes[:, 1] >= _LEAST_HEIGHT * module
    boxes = boxes[is_tall & (boxes[:, 2] - boxes[:, 0] <= _WIDEST_BAR * module)]
    while len(boxes) >= FEWEST_BARS:
        height = boxes[:, 3] - boxes[:, 1]
        usual = np.argsort(height)[len(boxes) // 2]
        y = (boxes[usual, 1] + boxes[usual, 3]) / 2
        is_alike = np.abs(np.log(height / height[usual])) < np.log(_LIKE_HEIGHT)
        is_in_row = is_alike & (boxes[:, 1] < y) & (boxes[:, 3] > y)
        row = boxes[is_in_row][np.argsort(boxes[is_in_row, 0])]
        parts = np.split(row, np.flatnonzero(_spaces(row) > widest_space * module) + 1)
        yield from (part for part in parts if len(part) >= FEWEST_BARS)
        boxes = boxes[~is_in_row]


def _spaces(bars: np.ndarray) -> np.ndarray:
    return np.asarray(bars[1:, 0] - bars[:-1, 2])


def looks_linear(bars: np.ndarray) -> bool:
    """Tell whether widths come in a few sizes, in an order that never repeats."""
    widths = bars[:, 2] - bars[:, 0]
    spaces = _spaces(bars)
    if spaces.min() <= 0:
        return False
    module = (widths.min() + spaces.min()) / 2
    of_bars = _sizes(widths / module)
    of_spaces = _sizes(spaces / module)
    if of_bars is None or of_spaces is None or not of_bars.any():
        return False
    if not of_spaces.any():
        return _is_pharmacode(widths, of_bars, float(spaces.mean()))
    pattern = of_bars[:-1] * _MOST_SIZES + of_spaces
    repeats = any(np.array_equal(pattern[period:], pattern[:-period]) for period in range(1, len(pattern) // 2 + 1))
    return len(bars) >= _FEWEST_OF_ANY_CODE and not repeats


def _sizes(widths: np.ndarray) -> np.ndarray | None:
    """Say which of a few sizes each width is, from 0 up. None if they are of any size."""
    ordered = np.sort(widths)
    steps = np.flatnonzero(np.diff(ordered) > _APART)
    least = ordered[np.append(0, steps + 1)]
    most = ordered[np.append(steps, -1)]
    if len(least) > _MOST_SIZES or (most - least).max() > _SPREAD:
        return None
    return np.searchsorted(most, widths)


def _is_between(value: float, span: tuple[float, float]) -> bool:
    return span[0] <= value <= span[1]


def _is_pharmacode(widths: np.ndarray, size: np.ndarray, space: float) -> bool:
    """It has narrow and wide bars with equal spaces, and any order of them is a number."""
    narrow = float(widths[size == 0].mean())
    return (
        len(widths) <= _MOST_PHARMA_BARS
        and size.max() == 1
        and _is_between(narrow / POINTS_PER_MM, _PHARMA_NARROW)
        and _is_between(widths.max() / narrow, _PHARMA_WIDE)
        and _is_between(space / narrow, _PHARMA_SPACE)
    )


def looks_like_matrix(drawing: Drawing, gauge: Gauge) -> bool:
    """Tell whether all of a drawing is noise on a square grid, with a finder pattern in a corner."""
    left, bottom, right, top = drawing.box
    columns = round((right - left + gauge.reduction) / gauge.module)
    rows = round((top - bottom) / gauge.module)
    if min(columns, rows) < _LEAST_FIELD:
        return False
    places = (drawing.left - left) / (right - left + gauge.reduction) * columns
    if np.mean(np.abs(places - np.rint(places)) < _OFF_GRID) < _ON_GRID:
        return False
    ink = drawing.pixels()
    middles = (
        ((np.arange(count) + 0.5) / count * size).astype(int)
        for count, size in zip((rows, columns), ink.shape, strict=True)
    )
    modules = ink[np.ix_(*middles)]
    corners = (np.rot90(modules, quarter_turns) for quarter_turns in range(4))
    has_finder = any(each[0, :_FINDER].all() and each[:_FINDER, 0].all() for each in corners)
    changes = max(np.diff(modules, axis=0).mean(), np.diff(modules, axis=1).mean())
    is_varied = len(np.unique(modules, axis=1).T) > columns / 2
    is_noise = _is_between(modules.mean(), _ABOUT_HALF) and _is_between(changes, _ABOUT_HALF)
    return has_finder and is_varied and is_noise and not _is_mirrored(modules)


def _is_mirrored(modules: np.ndarray) -> bool:
    """An ornament often is, and a code never."""
    return any(np.array_equal(modules, image) for image in (modules[::-1], modules[:, ::-1], modules[::-1, ::-1]))
