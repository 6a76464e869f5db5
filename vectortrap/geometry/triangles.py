"""Triangles with values at their corners, painted in order: where they show, and the value at a point."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
import shapely

from vectortrap.geometry.arrays import as_complex, as_points
from vectortrap.geometry.polygons import GRID
from vectortrap.kernels.triangle_finder import TriangleFinder, steep_triangles

_SAME_VALUE = 0.05


def _cross(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return (first.conj() * second).imag


def _neighbours(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give the two indices of each pair of equal keys."""
    order = np.argsort(keys, kind="stable")
    is_pair = np.diff(keys[order]) == 0
    return order[:-1][is_pair], order[1:][is_pair]


def _unmatched(count: int, this: np.ndarray, that: np.ndarray, is_match: np.ndarray) -> np.ndarray:
    is_left = np.ones(count, bool)
    is_left[this[is_match]] = False
    is_left[that[is_match]] = False
    return is_left


class Triangles:
    """Each row of `vertices` is x and y in points, then the values. Each row of `corners` picks three of them."""

    def __init__(self, vertices: np.ndarray, corners: np.ndarray) -> None:
        self._places = as_complex(np.rint(vertices[:, :2] * GRID) / GRID + 0.0)
        self._values = vertices[:, 2:].copy()
        a, b, c = self._places[corners.T]
        area = _cross(b - a, c - a)
        anticlockwise = np.where(area[:, None] > 0, corners, corners[:, [0, 2, 1]])
        self._corners = anticlockwise[np.abs(area) > 1e-9].astype(np.int32, order="C")

    def borders(self) -> tuple[np.ndarray, np.ndarray]:
        """Give the two ends of each side across which the value jumps, or the mesh ends."""
        first = self._corners.ravel()
        second = self._corners[:, [1, 2, 0]].ravel()
        # Most sides have their very vertices in common with a neighbour.
        this, that = _neighbours(
            np.minimum(first, second, dtype=np.int64) * len(self._places) + np.maximum(first, second)
        )
        is_left = _unmatched(len(first), this, that, first[this] == second[that])
        first, second = first[is_left], second[is_left]
        if not len(first):
            return np.zeros(0, complex), np.zeros(0, complex)

        start, end = self._places[first], self._places[second]
        value = (self._values[first] + self._values[second]) / 2
        middle = np.rint((start + end) * GRID)
        this, that = _neighbours((middle.real.astype(np.int64) << 32) + middle.imag.astype(np.int64))
        is_seam = (start[this] == end[that]) & (end[this] == start[that])
        is_smooth = np.abs(value[this] - value[that]).max(axis=1) <= _SAME_VALUE * np.ptp(self._values)
        is_border = _unmatched(len(start), this, that, is_seam & is_smooth)
        return start[is_border], end[is_border]

    def cover(self, points: np.ndarray) -> np.ndarray:
        """Tell whether any triangle lies at each point, which is x + iy."""
        return np.asarray(self._finder.locate(points)[1].min(axis=1) >= 0)

    def steep(self, tints: Callable[[np.ndarray], np.ndarray], slope: float) -> np.ndarray:
        """The triangles across which one tint rises and another falls by more than `slope` per point."""
        chosen = steep_triangles(self._places, self._corners, np.ascontiguousarray(tints(self._values), float), slope)
        return shapely.polygons(as_points(self._places[self._corners[chosen]]).reshape(-1, 3, 2))

    @cached_property
    def _finder(self) -> TriangleFinder:
        return TriangleFinder(self._places[self._corners.ravel()])

    def at(self, points: np.ndarray) -> np.ndarray:
        triangle, weights = self._finder.locate(as_complex(points))
        weights = np.maximum(weights, 0)
        weights /= weights.sum(axis=1, keepdims=True)
        return np.asarray(np.einsum("pk,pkc->pc", weights, self._values[self._corners[triangle]]))
