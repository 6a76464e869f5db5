"""The small reverses on a page's plates. All lengths are in pixels."""

from __future__ import annotations

import math

import numpy as np

from vectortrap.geometry.arrays import components, expand
from vectortrap.geometry.bitmap import extreme_nearby, runs_of
from vectortrap.geometry.thinness import rectangle_width


class SmallReverses:
    """The bare areas that are no wider than `widest` on the whole, and the parts of larger ones that are as narrow."""

    def __init__(self, is_bare: np.ndarray, widest: float) -> None:
        half = math.ceil(widest / 2)
        is_wide = extreme_nearby(extreme_nearby(is_bare, half, np.minimum), half, np.maximum)
        is_small = (is_bare & ~is_wide) | _in_thin_areas(is_bare, widest)
        self._width = is_bare.shape[1]
        row, first, last = runs_of(is_small)
        self._starts = row * self._width + first
        self._ends = row * self._width + last

    def lie_within(self, distance: float, pixels: np.ndarray) -> np.ndarray:
        """Tell for each of some pixels, by flat index, whether one of them is no farther away than this."""
        y, x = np.divmod(pixels, self._width)
        found = np.zeros(len(pixels), bool)
        for dy in sorted(range(-int(distance), int(distance) + 1), key=abs):
            rest = np.flatnonzero(~found)
            dx = int(math.sqrt(distance**2 - dy**2))
            row_start = (y[rest] + dy) * self._width
            left = row_start + np.maximum(x[rest] - dx, 0)
            right = row_start + np.minimum(x[rest] + dx + 1, self._width)
            found[rest] = self._starts.searchsorted(right) > self._ends.searchsorted(left, side="right")
        return found


def _in_thin_areas(is_bare: np.ndarray, widest: float) -> np.ndarray:
    """Measure each bare area as the rules measure an object, by its size and its outline."""
    height, width = is_bare.shape
    row, first, last = runs_of(is_bare)
    upper, lower = _touching(row * width + first, row * width + last, width)
    area_of_run = components(len(row), upper, lower)
    shared = np.minimum(last[upper], last[lower]) - np.maximum(first[upper], first[lower])
    # The rim of the plate is no outline: the area may go on beyond it.
    level_sides = np.where((row == 0) | (row == height - 1), 1, 2) * (last - first)
    ends = np.count_nonzero([first > 0, last < width], axis=0)
    outline = level_sides + ends - 2 * np.bincount(upper, shared, len(row))
    is_thin = rectangle_width(np.bincount(area_of_run, last - first), np.bincount(area_of_run, outline)) <= widest
    result = np.zeros_like(is_bare)
    result[is_bare] = np.repeat(is_thin[area_of_run], last - first)
    return result


def _touching(starts: np.ndarray, ends: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray]:
    """Pair each run of pixels with those that it touches in the next row. Runs are given by flat index."""
    first = ends.searchsorted(starts + width, side="right")
    upper, rank = expand(starts.searchsorted(ends + width) - first)
    return upper, first[upper] + rank
