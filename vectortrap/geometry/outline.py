"""The outline of a trap: rings on the integer grid, in arrays, so that thousands can be handled at once."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, pairwise

import numpy as np
import pyclipper
from shapely import Geometry

from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import expand, ring_successors, run_starts
from vectortrap.geometry.polygons import (
    GRID,
    IntRing,
    clipper_with,
    filled_on_grid,
    on_grid,
    polygon_parts,
    ring_vertices,
)
from vectortrap.kernels.clipping import Clipper, Regions, Rings, box_round
from vectortrap.plain_data import plain_data

_NO_POINTS, _NONE = np.zeros((0, 2), np.int64), np.zeros(0, np.int64)
_EVERYWHERE = (-(2**62), -(2**62), 2**62, 2**62)


@plain_data
class Outline:
    """Rings on the integer grid, to be filled by the non-zero rule.

    They are in order of their `piece`. A RIP fills many small pieces more quickly than one path that has them all.
    """

    points: np.ndarray
    sizes: np.ndarray
    piece: np.ndarray

    @classmethod
    def of(cls, rings: Sequence[IntRing]) -> Outline:
        """Make an outline of one piece."""
        points = np.fromiter(chain.from_iterable(chain.from_iterable(rings)), np.int64)
        return cls(points.reshape(-1, 2), np.fromiter(map(len, rings), np.int64), np.zeros(len(rings), np.int64))

    @classmethod
    def of_area(cls, area: Geometry) -> Outline:
        """Make an outline of one piece. Any lines and points in the area are left out."""
        points, ring, _ = ring_vertices(polygon_parts(area)[0])
        return cls.of_corners(on_grid(points), ring)

    @classmethod
    def of_corners(cls, corners: np.ndarray, ring: np.ndarray) -> Outline:
        """Make an outline of one piece from points on the grid, which are in order of their `ring`."""
        sizes = np.diff(run_starts(ring), append=len(ring))
        return cls(corners, sizes, np.zeros_like(sizes))

    @classmethod
    def of_boxes(cls, boxes: Sequence[Box] | np.ndarray) -> Outline:
        left, bottom, right, top = np.rint(np.reshape(boxes, (-1, 4)) * GRID).astype(np.int64).T
        corners = np.column_stack((left, bottom, right, bottom, right, top, left, top))
        return cls.of_corners(corners.reshape(-1, 2), np.repeat(np.arange(len(left)), 4))

    @classmethod
    def joined(cls, parts: Sequence[Outline]) -> Outline:
        """Put outlines together. Each piece keeps its number, and those with the same number become one."""
        if len(parts) <= 1:
            return parts[0] if parts else NO_OUTLINE
        columns = zip(*((part.points, part.sizes, part.piece) for part in parts), strict=True)
        whole = cls(*map(np.concatenate, columns))
        return whole.rings_at(np.argsort(whole.piece, kind="stable"))

    def __bool__(self) -> bool:
        return len(self.sizes) > 0

    @property
    def starts(self) -> np.ndarray:
        """Where each ring's points start, and then where the last one's end."""
        return np.concatenate(([0], np.cumsum(self.sizes)))

    @cached_property
    def bounds(self) -> Box:
        left, bottom, right, top = box_round(self.points)
        return (left / GRID, bottom / GRID, right / GRID, top / GRID)

    @property
    def ring_bounds(self) -> np.ndarray:
        """A row for each ring, in points."""
        starts = self.starts[:-1]
        return np.hstack((np.minimum.reduceat(self.points, starts), np.maximum.reduceat(self.points, starts))) / GRID

    @property
    def square_points(self) -> float:
        """Its area, if its rings do not overlap."""
        (x, y), after = (self.points - self.points[0]).T.astype(float), ring_successors(expand(self.sizes)[0])
        return float(x @ y[after] - y @ x[after]) / (2 * GRID * GRID)

    def rings(self) -> list[IntRing]:
        points = self.points.tolist()
        return [points[start:end] for start, end in pairwise(self.starts.tolist())]

    def intersection(self, other: Outline) -> Outline:
        return self._clipped(pyclipper.CT_INTERSECTION, other)

    def difference(self, other: Outline) -> Outline:
        return self._clipped(pyclipper.CT_DIFFERENCE, other)

    def _clipped(self, operation: int, other: Outline) -> Outline:
        try:
            clipper = clipper_with(self.rings(), other.rings())
            return Outline.of(clipper.Execute(operation, pyclipper.PFT_NONZERO, pyclipper.PFT_NONZERO))
        except pyclipper.ClipperException:
            return NO_OUTLINE

    def grown(self, points: float) -> Outline:
        """Move it outward by so many points, with mitred corners. Below 0 it moves inward."""
        offset = pyclipper.PyclipperOffset()
        offset.AddPaths(self.rings(), pyclipper.JT_MITER, pyclipper.ET_CLOSEDPOLYGON)
        return Outline.of(offset.Execute(points * GRID))

    def with_slits_closed(self, widest: float) -> Outline:
        """Fill in the slits that are narrower than `widest` points, and the holes up to twice that across."""
        largest_hole = (2 * widest * GRID) ** 2
        closed = self.grown(widest / 2).grown(-widest / 2).rings()
        return Outline.of(self.rings() + [ring for ring in closed if not -largest_hole < pyclipper.Area(ring) < 0])

    def area(self) -> Geometry:
        return filled_on_grid(self.rings())

    def rings_at(self, chosen: np.ndarray) -> Outline:
        """Pick some rings by their numbers."""
        sizes = self.sizes[chosen]
        first = np.repeat(self.starts[chosen] - (np.cumsum(sizes) - sizes), sizes)
        return Outline(self.points[first + np.arange(len(first))], sizes, self.piece[chosen])

    def parted(self, label: np.ndarray) -> Iterator[tuple[int, Outline]]:
        """Give each distinct `label` of the rings, with the outline of the rings that have it."""
        order = np.argsort(label, kind="stable")
        whole, firsts = self.rings_at(order), np.append(run_starts(label[order]), len(order))
        starts = whole.starts[firsts].tolist()
        for number, (first, last), (start, end) in zip(
            label[order[firsts[:-1]]].tolist(), pairwise(firsts.tolist()), pairwise(starts), strict=True
        ):
            yield number, Outline(whole.points[start:end], whole.sizes[first:last], whole.piece[first:last])

    def pieces(self) -> list[Outline]:
        return [self] if self.piece[0] == self.piece[-1] else [part for _, part in self.parted(self.piece)]

    def with_each_piece(self, numbers: np.ndarray, change: Callable[[int, Outline], Outline]) -> Outline:
        """Change the pieces with these numbers, one piece at a time."""
        if not (is_chosen := np.isin(self.piece, numbers)).any():
            return self
        chosen = self.rings_at(np.flatnonzero(is_chosen))
        changed = ((number, change(number, part)) for number, part in chosen.parted(chosen.piece))
        parts = [replace(part, piece=np.full_like(part.piece, number)) for number, part in changed]
        return Outline.joined([self.rings_at(np.flatnonzero(~is_chosen)), *parts])

    def within(self, box: Box) -> Outline:
        """Cut it to a box."""
        number = np.cumsum(np.diff(self.piece, prepend=self.piece[:1]) != 0)
        everywhere = np.full(number.max(initial=0) + 1, -1)
        cut = RegionCutter().cut(replace(self, piece=number), NO_OUTLINE, everywhere, 0.0 * everywhere, box)
        return replace(cut, piece=self.piece[run_starts(number)][cut.piece])


NO_OUTLINE = Outline(_NO_POINTS, _NONE, _NONE)


class RegionCutter:
    """Cuts outlines to regions, which are given by the two ends of each edge, on the grid, and its region."""

    def __init__(
        self, start: np.ndarray = _NO_POINTS, end: np.ndarray = _NO_POINTS, region: np.ndarray = _NONE
    ) -> None:
        self._clipper = Clipper(Regions(start, end, region))

    def cut(
        self, outline: Outline, more: Outline, region: np.ndarray, depth: np.ndarray, window: Box | None
    ) -> Outline:
        """Cut each piece to the window, and to its `region` together with the same piece of `more`.

        `region` and `depth` are by piece. A region of -1 is everywhere. No point of a piece may lie farther than its
        `depth`, in points, from its rings.
        """
        pieces = np.arange(len(region) + 1)
        own, wider = (Rings(each.points, each.starts, each.piece.searchsorted(pieces)) for each in (outline, more))
        left, bottom, right, top = _EVERYWHERE if window is None else (round(value * GRID) for value in window)
        return Outline(*self._clipper.cut(own, wider, region, depth * GRID, (left, bottom, right, top)))
