"""Linear codes: a row of parallel bars whose widths and spaces come in a few sizes, in an order that never repeats."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from vectortrap.barcodes.symbol import Symbol
from vectortrap.geometry.arrays import run_starts

FEWEST_BARS, _MOST_BARS = 10, 250
#: In points.
_SHORTEST_BAR, _WIDEST_BAR, _LEVEL, _ABUTTING = 4.0, 20.0, 0.4, 0.05
#: In modules, the unit of a code's widths.
_WIDEST_SPACE, _QUIET_ZONE, _LEAST_HEIGHT = 5.5, 11, 6
#: Widths are of two sizes if they lie this many modules apart, and those of one size differ by no more than this.
_APART, _SPREAD = 0.35, 0.7
_MOST_SIZES = 5
#: In radians. Directions are counted from an odd one, so that upright bars do not fall on both sides of the seam.
_PARALLEL, _SEAM = 0.01, 0.3137


def linear_codes(centre: np.ndarray, half: np.ndarray, width: np.ndarray) -> Iterator[Symbol]:
    """Among rectangles of one colour. A code may come twice."""
    length = 2 * np.abs(half)
    bars = np.flatnonzero((length >= np.maximum(_SHORTEST_BAR, 1.5 * width)) & (width <= _WIDEST_BAR))
    angle = (np.angle(half[bars]) + _SEAM) % np.pi - _SEAM
    for rows in _close_together(angle, _PARALLEL):
        up, own = np.exp(1j * np.median(angle[rows])), bars[rows]
        # With the bars upright, x runs across them.
        place = centre[own] * 1j / up
        low, high = place.imag - length[own] / 2, place.imag + length[own] / 2
        boxes = np.column_stack((place.real - width[own] / 2, low, place.real + width[own] / 2, high))
        # Guard bars are longer than the rest, but all are level at one end.
        for row in (*_close_together(low, _LEVEL), *_close_together(high, _LEVEL)):
            yield from _codes_in_row(boxes[row[np.argsort(boxes[row, 0])]], up)


def _close_together(values: np.ndarray, gap: float) -> list[np.ndarray]:
    order = np.argsort(values, kind="stable")
    return [order[run] for run in _runs(np.diff(values[order]) > gap)]


def _runs(breaks: np.ndarray) -> list[slice]:
    """Those that are long enough for a code. `breaks` says after which items one ends."""
    ends = np.concatenate(([0], np.flatnonzero(breaks) + 1, [len(breaks) + 1]))
    return [slice(ends[at], ends[at + 1]) for at in np.flatnonzero(np.diff(ends) >= FEWEST_BARS).tolist()]


def _codes_in_row(boxes: np.ndarray, up: complex) -> Iterator[Symbol]:
    reached = np.maximum.accumulate(boxes[:, 2])
    starts = run_starts(np.cumsum(np.append(False, boxes[1:, 0] > reached[:-1] + _ABUTTING)))
    bars = np.hstack((np.minimum.reduceat(boxes[:, :2], starts), np.maximum.reduceat(boxes[:, 2:], starts)))
    for near in (bars[run] for run in _runs(_spaces(bars) > np.minimum(bars[1:, 3] - bars[1:, 1], _WIDEST_BAR))):
        for code in (near[run] for run in _runs(_spaces(near) > _WIDEST_SPACE * _module(near))):
            if _is_code(code):
                low, high = complex(*code[:, :2].min(axis=0)), complex(*code[:, 2:].max(axis=0))
                size, turn = high - low, up / 1j
                quiet, narrowest = (_QUIET_ZONE * _module(code), 0), min(_narrowest(code))
                yield Symbol("linear", low * turn, size.real * turn, size.imag * up, quiet, narrowest)


def _spaces(bars: np.ndarray) -> np.ndarray:
    return bars[1:, 0] - bars[:-1, 2]


def _narrowest(bars: np.ndarray) -> tuple[float, float]:
    """Give the width of the narrowest bar, and that of the narrowest space."""
    return float((bars[:, 2] - bars[:, 0]).min()), float(_spaces(bars).min())


def _module(bars: np.ndarray) -> float:
    """Bars are often made thinner for the press, and their spaces wider by as much."""
    return sum(_narrowest(bars)) / 2


def _is_code(bars: np.ndarray) -> bool:
    module, widths = _module(bars), bars[:, 2] - bars[:, 0]
    if len(bars) > _MOST_BARS or widths.max() > _WIDEST_SPACE * module:
        return False
    height = bars[:, 3].max() - bars[:, 1].min()
    if height < _LEAST_HEIGHT * module or bars[:, 3].min() - bars[:, 1].max() < height / 2:
        return False
    of_bars, of_spaces = _sizes(widths / module), _sizes(_spaces(bars) / module)
    if of_bars is None or of_spaces is None:
        return False
    pattern = of_bars[:-1] * _MOST_SIZES + of_spaces
    return not any(np.array_equal(pattern[period:], pattern[:-period]) for period in range(1, len(pattern) // 2 + 1))


def _sizes(widths: np.ndarray) -> np.ndarray | None:
    """Which of a few sizes each width is. None if all are alike, as in pinstripes, or if they are of any size."""
    ordered = np.sort(widths)
    steps = np.flatnonzero(np.diff(ordered) > _APART)
    least, most = ordered[np.append(0, steps + 1)], ordered[np.append(steps, -1)]
    if not 2 <= len(least) <= _MOST_SIZES or (most - least).max() > _SPREAD:
        return None
    return np.searchsorted(most, widths)
