"""The outline of a trap: rings on the integer grid, in arrays, so that thousands can be handled at once."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, pairwise

import numpy as np
from shapely import Geometry

from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import expand, ring_successors, run_starts
from vectortrap.geometry.polygons import GRID, IntRing, filled_on_grid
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
    def joined(cls, parts: Sequence[Outline]) -> Outline:
        """Put outlines together. Each piece keeps its number, and those with the same number become one."""
        if len(parts) == 1:
            return parts[0]
        whole = cls(
            *(np.concatenate(column) for column in zip(*((p.points, p.sizes, p.piece) for p in parts), strict=True))
        )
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
        points, starts = self.points.tolist(), self.starts.tolist()
        return [points[start:end] for start, end in pairwise(starts)]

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

    def with_each_piece(self, numbers: np.ndarray, change: Callable[[int, list[IntRing]], list[IntRing]]) -> Outline:
        """Change the rings of the pieces with these numbers, one piece at a time."""
        if not (is_chosen := np.isin(self.piece, numbers)).any():
            return self
        chosen = self.rings_at(np.flatnonzero(is_chosen))
        changed = ((number, Outline.of(change(number, part.rings()))) for number, part in chosen.parted(chosen.piece))
        parts = [replace(part, piece=part.piece + number) for number, part in changed]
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
