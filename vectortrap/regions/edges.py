"""The boundaries of regions, as arrays of straight pieces that know what lies across them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import (
    as_points,
    expand,
    inverse,
    length_along,
    ring_successors,
    run_numbers,
)
from vectortrap.geometry.outline import Outline, RegionCutter
from vectortrap.geometry.polygons import on_grid
from vectortrap.geometry.tolerances import NEXT_TO_NOTHING
from vectortrap.limits import TooIntricate
from vectortrap.plain_data import plain_data

#: The `twin` and the `far` colour of an edge on the rim of the box.
OUTSIDE = -1
#: Each piece of an edge takes about a kilobyte while it is decided. A part of a tile gets more from its margins.
_MOST_PIECES = 100_000
_MOST_PIECES_IN_A_PART = 50_000


@plain_data
class Edges:
    """In order round each ring, with their own region on the left. Points are x + iy.

    Every boundary is here twice, once for each side; `twin` is the index of the other. Beside a sliver too thin to
    print, it is that of the edge beyond the sliver, if a colour lies there.
    """

    start: np.ndarray
    end: np.ndarray
    ring: np.ndarray
    region: np.ndarray
    near: np.ndarray
    twin: np.ndarray
    #: Whether its own region is such a sliver here.
    on_sliver: np.ndarray
    #: The width of the sliver, if one lies between an edge and its twin.
    apart: np.ndarray

    @cached_property
    def far(self) -> np.ndarray:
        return np.where(self.twin == OUTSIDE, OUTSIDE, self.near[self.twin])

    @cached_property
    def following(self) -> np.ndarray:
        return ring_successors(self.ring)

    @cached_property
    def preceding(self) -> np.ndarray:
        return inverse(self.following)

    @cached_property
    def stretch(self) -> np.ndarray:
        """The same number for edges that follow each other and face the same colour."""
        return run_numbers(self.far, self.ring)

    @cached_property
    def length(self) -> np.ndarray:
        return np.abs(self.end - self.start)

    @cached_property
    def heading(self) -> np.ndarray:
        return (self.end - self.start) / np.maximum(self.length, NEXT_TO_NOTHING)

    @cached_property
    def middle(self) -> np.ndarray:
        return np.asarray((self.start + self.end) / 2)

    @cached_property
    def inward(self) -> np.ndarray:
        """The direction that leads straight into each edge's own region."""
        return 1j * self.heading

    def spans_along(self, line: np.ndarray, reach: float, rows: np.ndarray | slice = np.s_[:]) -> np.ndarray:
        """Find the edges within `reach` of some, along their `line`: a stretch or a ring, which is numbered in order.

        Returns two columns: the first of them, and the one after the last.
        """
        # The lines are laid end to end, too far apart to bear on each other.
        place = np.cumsum(self.length) - self.length / 2 + 2 * reach * line
        first = place.searchsorted(place[rows] - reach)
        return np.column_stack((first, place.searchsorted(place[rows] + reach, side="right")))

    def summed_along(self, values: np.ndarray, line: np.ndarray, reach: float) -> np.ndarray:
        """Add up the values of the edges within `reach` of each, along its `line`."""
        first, last = self.spans_along(line, reach).T
        totals = np.append(0, np.cumsum(values))
        return np.asarray(totals[last] - totals[first])

    def piece_counts(self, longest: np.ndarray) -> np.ndarray:
        return np.maximum(1, np.ceil(self.length / longest)).astype(int)

    def check_crowding(self, piece_counts: np.ndarray) -> None:
        """Raise TooIntricate if so many pieces of each edge are more than one tile should have."""
        if piece_counts.sum() <= _MOST_PIECES:
            return
        middles = as_points(self.middle)

        def is_crowded(box: Box) -> bool:
            is_inside = ((middles >= box[:2]) & (middles < box[2:])).all(axis=1)
            return bool(piece_counts[is_inside].sum() > _MOST_PIECES_IN_A_PART)

        raise TooIntricate("its edges need too many samples", is_crowded)

    def divided(self, longest: np.ndarray) -> Edges:
        """Cut each edge into equal pieces that are no longer than `longest`."""
        counts = self.piece_counts(longest)
        edge, rank = expand(counts)
        step = ((self.end - self.start) / counts)[edge]
        start = self.start[edge] + step * rank
        across = self.twin[edge]
        # Beyond a sliver the twin can be far longer than the edge, so the piece that lies opposite is looked for.
        along_twin = length_along(self.end[across] - start - step / 2, self.heading[across])
        share = along_twin / np.maximum(self.length[across], NEXT_TO_NOTHING)
        from_end = np.clip(share * counts[across], 0, counts[across] - 1).astype(int)
        twin = np.where(across == OUTSIDE, OUTSIDE, np.cumsum(counts)[across] - 1 - from_end)
        return self.from_corners(start, edge, twin)

    def from_corners(self, start: np.ndarray, source: np.ndarray, twin: np.ndarray) -> Edges:
        """Make other edges along the same rings. Each is like its `source` among these."""
        ring = self.ring[source]
        end = start[ring_successors(ring)]
        like_source = (each[source] for each in (self.on_sliver, self.apart))
        return Edges(start, end, ring, self.region[source], self.near[source], twin, *like_source)

    def scaled(self, aspect: tuple[float, float]) -> Edges:
        """Multiply x and y by these two factors."""
        start, end = (aspect[0] * points.real + 1j * aspect[1] * points.imag for points in (self.start, self.end))
        return replace(self, start=start, end=end)

    @cached_property
    def _corners(self) -> np.ndarray:
        return on_grid(self.start)

    @cached_property
    def cutter(self) -> RegionCutter:
        """Cuts outlines to the regions that these edges bound."""
        return RegionCutter(self._corners, self._corners[self.following], self.region)

    def outline_of(self, regions: Sequence[int] | np.ndarray) -> Outline:
        is_own = np.isin(self.region, regions)
        return Outline.of_corners(self._corners[is_own], self.ring[is_own])
