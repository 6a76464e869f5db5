"""Many overlapping areas, cut into rows. Work then grows with their outlines, and not with how often those cross."""

from __future__ import annotations

import numpy as np
import shapely

from vectortrap.geometry.arrays import as_complex, expand
from vectortrap.geometry.polygons import polygon_parts
from vectortrap.geometry.tolerances import THINNEST_LINE
from vectortrap.plain_data import plain_data

#: Areas are looked up this many at a time, with a bit for each. A float holds such a number exactly.
WORD = 48
_MOST_CROSSINGS = 1_500_000


@plain_data
class Segments:
    """The straight pieces of some areas' outlines, in order round each ring. Points are x + iy."""

    start: np.ndarray
    end: np.ndarray
    area: np.ndarray

    @classmethod
    def of(cls, areas: np.ndarray) -> Segments:
        polygons, area = polygon_parts(areas)
        rings, polygon = shapely.get_rings(polygons, return_index=True)
        coordinates, ring = shapely.get_coordinates(rings, return_index=True)
        points, inner = as_complex(coordinates), np.flatnonzero(ring[1:] == ring[:-1])
        return cls(points[inner], points[inner + 1], area[polygon][ring[inner]])

    def only(self, chosen: np.ndarray) -> Segments:
        return Segments(self.start[chosen], self.end[chosen], self.area[chosen])

    def crossings(self, bottom: float, pitch: float, rows: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Wherever a segment crosses the middle of a row: the segment, the row, and x."""
        y0, y1 = ((points.imag - bottom) / pitch - 0.5 for points in (self.start, self.end))
        first, last = (np.clip(np.ceil(y), 0, rows).astype(int) for y in (np.minimum(y0, y1), np.maximum(y0, y1)))
        segment, row = expand(last - first)
        row += first[segment]
        slope = (self.end.real - self.start.real) / np.where(y1 == y0, 1, y1 - y0)
        return segment, row, self.start.real[segment] + (row - y0[segment]) * slope[segment]


class Membership:
    """Which of many areas hold a point. Along a row, each crossing switches one area's bit on or off."""

    def __init__(self, areas: np.ndarray) -> None:
        segments = Segments.of(areas)
        self.left, self.bottom, right, top = shapely.total_bounds(areas)
        self.pitch = max(THINNEST_LINE, np.abs((segments.end - segments.start).imag).sum() / _MOST_CROSSINGS)
        self.span, rows = right - self.left + 2, int((top - self.bottom) / self.pitch) + 1
        self._words = []
        for first in range(0, len(areas), WORD):
            own = segments.only((segments.area >= first) & (segments.area < first + WORD))
            segment, row, x = own.crossings(self.bottom, self.pitch, rows)
            order = np.argsort(place := self._place(row, x))
            bits = np.bitwise_xor.accumulate(1 << (own.area[segment[order]] - first))
            self._words.append((place[order], np.append(0, bits)))

    def _place(self, row: np.ndarray, x: np.ndarray) -> np.ndarray:
        return row * self.span + np.clip(x - self.left, -0.5, self.span - 1)

    def at(self, points: np.ndarray) -> list[np.ndarray]:
        """For each `WORD` of areas, the bits of those that hold each point."""
        place = self._place(np.floor((points[:, 1] - self.bottom) / self.pitch), points[:, 0])
        ends, words = (place.min(initial=np.inf), place.max(initial=-np.inf)), []
        for places, bits in self._words:
            first, last = places.searchsorted(ends)
            words.append(bits[first + places[first:last].searchsorted(place)])
        return words

    def topmost(self, points: np.ndarray) -> np.ndarray:
        """The last area that holds each point, or -1."""
        top = np.full(len(points), -1)
        for word, bits in enumerate(self.at(points)):
            top = np.where(bits > 0, word * WORD + np.frexp(bits)[1] - 1, top)
        return top
