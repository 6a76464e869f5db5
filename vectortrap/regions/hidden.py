"""The parts of outlines that later marks hide. Without them, cutting a page costs only what is visible.

A grid of cells lies over the box. Each cell knows its *floor*: the last opaque mark that covers all of it. A piece of
an outline is hidden if every cell that it touches has a later floor. That errs only towards keeping a piece.
"""

from __future__ import annotations

import numpy as np

from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import expand, run_starts
from vectortrap.geometry.scanlines import Segments

_MOST_CELLS_ACROSS, _FINEST_CELL = 700, 0.1
#: Cells are as large as gives each segment about this many rows.
_ROWS_PER_SEGMENT = 1.5
#: In points: a piece this close to a cell counts as touching it, since nearly touching outlines are joined.
_SLACK = 0.05
_CROWD_CELL = 0.5


class Floors:
    """`rank` is each area's place in the painting order, and `hides` whether nothing beneath it shows."""

    def __init__(self, segments: Segments, rank: np.ndarray, hides: np.ndarray, box: Box) -> None:
        self.left, self.bottom, right, top = box
        height = np.abs(np.diff(np.clip([segments.start.imag, segments.end.imag], self.bottom, top), axis=0)).mean()
        least = max(max(right - self.left, top - self.bottom) / _MOST_CELLS_ACROSS, _FINEST_CELL)
        self.cell = max(float(height) / _ROWS_PER_SEGMENT, least)
        self.rows, self.columns = int((top - self.bottom) / self.cell) + 1, int((right - self.left) / self.cell) + 1
        segment, row, first, last = self._touched(segments)
        opaque = hides[segments.area[segment]]
        own = segments.area[segment[opaque]], row[opaque], first[opaque], last[opaque]
        self.floor = self._floors(segments.only(hides[segments.area]), *own, rank)
        piece, column = expand(last - first)
        showing = self.floor[row[piece], first[piece] + column] < rank[segments.area[segment[piece]]]
        #: Whether each segment may show in the box.
        self.shows = np.bincount(segment[piece[showing]], minlength=len(segments.start)) > 0

    def at(self, points: np.ndarray) -> np.ndarray:
        column, row = ((points - (self.left, self.bottom)) / self.cell).astype(int).T
        return self.floor[np.clip(row, 0, self.rows - 1), np.clip(column, 0, self.columns - 1)]

    def _column(self, x: np.ndarray, beyond: int = 0) -> np.ndarray:
        return np.clip(np.floor((x - self.left) / self.cell) + beyond, 0, self.columns).astype(int)

    def _touched(self, segments: Segments) -> tuple[np.ndarray, ...]:
        """Find the rows that each segment touches.

        Returns the segment, the row, its first cell, and the one after its last.
        """
        (x0, y0), (x1, y1) = (
            (each.real, (each.imag - self.bottom) / self.cell) for each in (segments.start, segments.end)
        )
        slack = _SLACK / self.cell
        low, high = np.minimum(y0, y1), np.maximum(y0, y1)
        bottom, top = (np.clip(np.floor(y), 0, self.rows).astype(int) for y in (low - slack, high + slack + 1))
        segment, row = expand(top - bottom)
        row += bottom[segment]
        level = (high - low < 1e-9)[segment]
        shares = ((row + side - y0[segment]) / np.where(level, 1, (y1 - y0)[segment]) for side in (-slack, 1 + slack))
        ends = [
            x0[segment] + np.where(level, end, np.clip(share, 0, 1)) * (x1 - x0)[segment]
            for end, share in enumerate(shares)
        ]
        return segment, row, self._column(np.minimum(*ends) - _SLACK), self._column(np.maximum(*ends) + _SLACK, 1)

    def _floors(
        self,
        segments: Segments,
        area: np.ndarray,
        row: np.ndarray,
        first: np.ndarray,
        last: np.ndarray,
        rank: np.ndarray,
    ) -> np.ndarray:
        """Find each cell's floor.

        An area covers those cells between two of its crossings of a row that its outline does not touch.
        """
        crossing, crossed_row, x = segments.crossings(self.bottom, self.cell, self.rows)
        stride, lines = self.columns + 1, (area * self.rows + row, segments.area[crossing] * self.rows + crossed_row)
        places = [lines[0] * stride + first, lines[0] * stride + last, lines[1] * stride + self._column(x)]
        # The two lowest bits say what happens at each place: touching starts, touching ends, or a crossing.
        events = np.sort(np.concatenate([place * 4 + kind for kind, place in enumerate(places)]))
        place, kind = events >> 2, events & 3
        covers = (np.cumsum(kind == 2) & 1 == 1) & (np.cumsum(np.array([1, -1, 0])[kind]) == 0)
        spans = np.flatnonzero(covers[:-1] & (place[1:] > place[:-1]))
        line, start = np.divmod(place[spans], stride)
        return self._highest(line % self.rows, start, place[spans + 1] - place[spans], rank[line // self.rows])

    def _highest(self, row: np.ndarray, start: np.ndarray, length: np.ndarray, rank: np.ndarray) -> np.ndarray:
        """Find each cell's highest rank.

        A span is two that overlap, of a power of two in length, and those are halved.
        """
        floor, level = np.full((self.rows, self.columns + 1), -1), np.frexp(length)[1] - 1
        for power in range(level.max(initial=0), -1, -1):
            size, own = 1 << power, np.flatnonzero(level == power)
            floor[:, size:] = np.maximum(floor[:, size:], floor[:, :-size])
            for begins in (start[own], start[own] + length[own] - size):
                np.maximum.at(floor.ravel(), row[own] * (self.columns + 1) + begins, rank[own])
        return floor


def likely_crossings(segments: Segments, box: Box) -> float:
    """Estimate how often segments cross. Of the lines that run through one small cell, about half of all pairs do."""
    cell = max(_CROWD_CELL, max(box[2] - box[0], box[3] - box[1]) / _MOST_CELLS_ACROSS)
    length = np.abs(segments.end - segments.start) / cell
    pieces = np.clip(np.ceil(length), 1, 2 * _MOST_CELLS_ACROSS).astype(int)
    segment, rank = expand(pieces)
    middles = segments.start[segment] + (segments.end - segments.start)[segment] * ((rank + 0.5) / pieces[segment])
    x, y = np.floor(middles.real / cell), np.floor(middles.imag / cell)
    inside = (middles.real > box[0]) & (middles.real < box[2]) & (middles.imag > box[1]) & (middles.imag < box[3])
    if not inside.any():
        return 0.0
    x, y = x[inside] - x[inside].min(), y[inside] - y[inside].min()
    lines = np.bincount((y * (x.max() + 1) + x).astype(int), np.minimum(length / pieces, 1)[segment[inside]])
    return float((lines * np.maximum(lines - 1, 0)).sum() / 4)


def unbroken(segments: Segments, kept: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Join the kept segments up again. Returns their points as x + iy, and the number of each point's line."""
    chosen = np.flatnonzero(kept)
    line = np.cumsum((np.diff(chosen, prepend=-2) != 1) | (np.diff(segments.ring[chosen], prepend=-1) != 0)) - 1
    starts = run_starts(line)
    return np.insert(segments.end[chosen], starts, segments.start[chosen[starts]]), np.insert(
        line, starts, line[starts]
    )
