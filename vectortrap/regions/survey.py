"""Most of a page needs nothing. Find that out from boxes and inks, before any outline is loaded."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
import shapely

from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.arrays import (
    grouped,
    run_starts,
)
from vectortrap.geometry.piles import depth_at_middles
from vectortrap.geometry.shape import Shape
from vectortrap.ink.inks import ALL, Plates
from vectortrap.model.marks import INK_MAKING_MODES, Flat, Mark, Paint, bounds_of, inks_laid
from vectortrap.plain_data import plain_data

#: A set of inks is an integer with a bit for each plate. A mark with a later plate than these counts as having all.
_MOST_PLATES = 61
_EVERY_INK = 2 ** (_MOST_PLATES + 1) - 1
#: So many marks are paired with their neighbours at a time.
_CHUNK = 2000
#: More marks than this in one place are taken to be busy, since pairing them all would cost more than it saves.
_MOST_IN_ONE_PLACE = 250
#: A neighbour's outline is consulted when its box is this many times the size of the mark's.
_MUCH_LARGER = 8
_INWARD = (1, 1, -1, -1)
#: How a neighbour lies to a mark and its margin.
_MISSES, _COVERS, _CROSSES = range(3)


@plain_data
class LoneMark:
    """A flat mark with one colour all round it. Only marks of its own colour, its `peers`, come near it."""

    mark: int
    ground: tuple[int, ...]
    peers: tuple[int, ...]


@plain_data
class Survey:
    """Indices of marks. One that is in neither list has too few inks around it to need a trap."""

    busy: list[int]
    lone: list[LoneMark]


def ink_sets(marks: Sequence[Mark], plates: Plates) -> np.ndarray:
    """Give each mark a bit for every plate that it may put ink on."""

    @cache
    def of_paint(paint: Paint) -> int:
        inks = inks_laid(paint)
        columns = {plates.index[ink] for ink in inks if ink in plates.index}
        if ALL in inks or max(columns, default=0) >= _MOST_PLATES or not paint.inks:
            return _EVERY_INK
        return sum(1 << column for column in columns if plates.movable[column])

    def of_transparent(mark: Mark) -> int:
        if mark.part_of:
            return 0
        return _EVERY_INK if any(blend.mode in INK_MAKING_MODES for blend in mark.blends) else of_paint(mark.paint)

    return np.array([of_paint(mark.paint) if mark.is_plain else of_transparent(mark) for mark in marks], np.int64)


def ink_count(inks: np.ndarray) -> np.ndarray:
    return np.bitwise_count(inks)


def survey(marks: Sequence[Mark], plates: Plates, margin: float, fewest_inks: int) -> Survey:
    """Sort out the marks that may need traps.

    Marks farther apart than `margin` have no bearing on each other's traps. A trap takes `fewest_inks`.
    """
    surveyor = _Surveyor(marks, plates, margin, fewest_inks)
    result = Survey([], [])
    if ink_count(np.bitwise_or.reduce(surveyor.inks, initial=0)) >= fewest_inks:
        is_piled = np.zeros(len(marks), bool)
        if len(marks) > _MOST_IN_ONE_PLACE:
            is_piled = depth_at_middles(surveyor.reach) > _MOST_IN_ONE_PLACE
        result.busy.extend(np.flatnonzero(is_piled).tolist())
        for first in range(0, len(marks), _CHUNK):
            surveyor.sort(first + np.flatnonzero(~is_piled[first : first + _CHUNK]), result)
    return result


class _Surveyor:
    """Its methods take two arrays of indices, which pair each `mark` with every `other` whose box comes near it."""

    def __init__(self, marks: Sequence[Mark], plates: Plates, margin: float, fewest_inks: int) -> None:
        self.marks = marks
        self.fewest_inks = fewest_inks
        self.inks = ink_sets(marks, plates)
        self.bounds = bounds_of(marks)
        self.reach = affine.padded_rows(self.bounds, margin)
        self.size = (self.reach[:, 2:] - self.reach[:, :2]).prod(axis=1)
        self.boxes = shapely.box(*self.reach.T)
        self.tree = shapely.STRtree(shapely.box(*self.bounds.T))
        self.rectangular = np.array([mark.shape.is_box and not mark.clip.shapes for mark in marks], bool)
        self.live = np.array([mark.live is not None for mark in marks], bool)
        self.in_mask = np.array([mark.part_of is not None for mark in marks], bool)
        styles: dict[tuple[Paint, bool, str | None], int] = {}
        #: Plain flat marks that paint alike share a style; every other mark has -1.
        self.style = np.array([
            styles.setdefault((mark.paint, mark.overprint, mark.treatment), len(styles))
            if isinstance(mark.paint, Flat) and mark.is_plain else -1
            for mark in marks
        ], int)  # fmt: skip

    def sort(self, chunk: np.ndarray, result: Survey) -> None:
        mark, other = self.tree.query(self.boxes[chunk])
        mark = chunk[mark]
        is_crowded = self._among_other_colours(mark, other)
        rows = np.flatnonzero(~is_crowded[mark])
        mark, other = self._with_enough_inks(mark[rows], other[rows])
        relation = self._relations(mark, other)
        mark, other, relation = self._with_enough_inks(
            *(column[relation != _MISSES] for column in (mark, other, relation))
        )
        crossed = mark[self._is_foreign(mark, other) & (relation == _CROSSES)]
        busy = np.union1d(crossed, chunk[self.in_mask[chunk] | is_crowded[chunk]])
        result.busy.extend(busy.tolist())
        alone = ~np.isin(mark, busy)
        result.lone.extend(_lone_marks(mark[alone], other[alone], relation[alone]))

    def _is_foreign(self, mark: np.ndarray, other: np.ndarray) -> np.ndarray:
        own = self.style[mark]
        return np.asarray((own != self.style[other]) | (own < 0))

    def _among_other_colours(self, mark: np.ndarray, other: np.ndarray) -> np.ndarray:
        """Find the marks that their neighbours of like size make busy, so that no outline need be asked."""
        rows = np.flatnonzero(~self.rectangular[other] & (self.size[other] <= _MUCH_LARGER * self.size[mark]))
        mark = mark[rows]
        other = other[rows]
        is_crossed = np.bincount(mark, self._is_foreign(mark, other), len(self.marks)) > 0
        return np.asarray(is_crossed & self._has_enough_inks(mark, other))

    def _has_enough_inks(self, mark: np.ndarray, other: np.ndarray) -> np.ndarray:
        """By mark. The pairs are in order of their `mark`."""
        inks = np.zeros(len(self.marks), np.int64)
        starts = run_starts(mark)
        if len(starts):
            inks[mark[starts]] = np.bitwise_or.reduceat(self.inks[other], starts)
        return ink_count(inks) >= self.fewest_inks

    def _with_enough_inks(self, mark: np.ndarray, other: np.ndarray, *more: np.ndarray) -> list[np.ndarray]:
        wanted = self._has_enough_inks(mark, other)[mark]
        return [column[wanted] for column in (mark, other, *more)]

    def _relations(self, mark: np.ndarray, other: np.ndarray) -> np.ndarray:
        is_box = self.rectangular[other]
        is_large = ~is_box & (self.size[other] > _MUCH_LARGER * self.size[mark])
        asked = np.flatnonzero(is_box | is_large)
        inside = np.zeros(len(mark), bool)
        inside[asked] = ((self.reach[mark[asked]] - self.bounds[other[asked]]) * _INWARD >= 0).all(axis=1)
        relation = np.where(inside & is_box, _COVERS, _CROSSES)
        unsure = np.flatnonzero(is_large)
        for rows in grouped(unsure, other):
            large = self.marks[other[rows[0]]]
            covers = inside[rows]
            touches = np.ones(len(rows), bool)
            for shape in (large.shape, *large.clip.shapes):
                holds, meets = _against(shape, self.boxes[mark[rows]])
                covers = covers & holds
                touches = touches & meets
            relation[rows] = np.where(covers, _COVERS, np.where(touches, _CROSSES, _MISSES))
        return np.where(self.live[other] & (relation == _COVERS), _CROSSES, relation)


def _against(shape: Shape, boxes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Tell which boxes lie inside the shape, and which meet it."""
    try:
        area = shape.area
    except Exception as fault:
        contained(fault)  # cutting the regions meets the same fault, and reports it with its place
        return np.zeros(len(boxes), bool), np.ones(len(boxes), bool)
    shapely.prepare(area)
    return shapely.contains_properly(area, boxes), shapely.intersects(area, boxes)


def _lone_marks(mark: np.ndarray, other: np.ndarray, relation: np.ndarray) -> Iterator[LoneMark]:
    # For each mark, those that cover it come first, and then those that cross it.
    order = np.lexsort((other, relation, mark))
    mark = mark[order]
    others = other[order].tolist()
    starts = run_starts(mark)
    if len(starts):
        middles = starts + np.add.reduceat(relation[order] == _COVERS, starts, dtype=int)
        ends = [*starts[1:].tolist(), len(mark)]
        for index, start, middle, end in np.column_stack((mark[starts], starts, middles, ends)).tolist():
            peers = tuple(peer for peer in others[middle:end] if peer != index)
            yield LoneMark(index, tuple(others[start:middle]), peers)
