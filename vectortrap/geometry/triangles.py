"""Triangles with values at their corners, painted in order: where they show, and the value at a point."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np
import shapely

from vectortrap.geometry.arrays import as_complex, as_points
from vectortrap.geometry.polygons import GRID
from vectortrap.kernels.triangle_finder import TriangleFinder

_SAME_VALUE = 0.05


def _cross(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return (first.conj() * second).imag


class Triangles:
    """`corners` is by triangle and corner: x and y in points, then the values."""

    def __init__(self, corners: np.ndarray) -> None:
        places = as_complex(np.rint(corners[..., :2] * GRID) / GRID + 0.0)
        area = _cross(places[:, 1] - places[:, 0], places[:, 2] - places[:, 0])
        solid = np.abs(area) > 1e-9
        order = np.where(area[solid, None] > 0, (0, 1, 2), (0, 2, 1))
        self.places = np.take_along_axis(places[solid], order, 1)
        self.values = np.take_along_axis(corners[solid, :, 2:], order[..., None], 1)

    def borders(self) -> tuple[np.ndarray, np.ndarray]:
        """Give the two ends of each side across which the value jumps, or the mesh ends."""
        if not len(self.places):
            return np.zeros(0, complex), np.zeros(0, complex)
        start, end = self.places.ravel(), np.roll(self.places, -1, axis=1).ravel()
        value = (self.values + np.roll(self.values, -1, axis=1)).reshape(len(start), -1) / 2
        middle = np.rint((start + end) * GRID)
        order = np.argsort((middle.real.astype(np.int64) << 32) + middle.imag.astype(np.int64))
        this, that = order[:-1], order[1:]
        inner = (start[this] == end[that]) & (end[this] == start[that])
        inner &= np.abs(value[this] - value[that]).max(axis=1) <= _SAME_VALUE * np.ptp(value)
        outer = np.ones(len(start), bool)
        outer[this[inner]] = outer[that[inner]] = False
        return start[outer], end[outer]

    def cover(self, points: np.ndarray) -> np.ndarray:
        """Tell whether any triangle lies at each point, which is x + iy."""
        return np.asarray(self._finder.locate(points)[1].min(axis=1) >= 0)

    def steep(self, tints: Callable[[np.ndarray], np.ndarray], slope: float) -> np.ndarray:
        """The triangles across which one tint rises and another falls by more than `slope` per point."""
        a, b, c = self.places.T[..., None]
        first, second, third = (tints(self.values[:, corner]) for corner in range(3))
        if ((first != second) | (first != third)).any(axis=0).sum() < 2:
            return np.zeros(0, object)
        gradient = ((third - first) * (b - a) - (second - first) * (c - a)) / _cross(b - a, c - a)
        main = np.take_along_axis(gradient, np.abs(gradient).argmax(axis=1)[:, None], 1)
        against = -(gradient * main.conj()).real.min(axis=1) / np.maximum(np.abs(main[:, 0]), 1e-9)
        return shapely.polygons(as_points(self.places[against > slope]).reshape(-1, 3, 2))

    @cached_property
    def _finder(self) -> TriangleFinder:
        return TriangleFinder(self.places.ravel())

    def at(self, points: np.ndarray) -> np.ndarray:
        triangle, weights = self._finder.locate(as_complex(points))
        weights = np.maximum(weights, 0)
        return np.asarray(np.einsum("pk,pkc->pc", weights / weights.sum(axis=1, keepdims=True), self.values[triangle]))
