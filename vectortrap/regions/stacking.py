"""Which marks lie at a point, and which parts of their outlines may show."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from operator import attrgetter

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import (
    cases_of,
    flags,
)
from vectortrap.geometry.piles import CLEAR_OF_TRACING, DEPTH_AMONG_SHAPES, is_piled, traced_once
from vectortrap.geometry.polygons import GRID
from vectortrap.geometry.shape import Placed, Shape
from vectortrap.geometry.tolerances import SAME_OUTLINE, THINNEST_PRINTED, TOUCHING
from vectortrap.kernels.bridges import bridges
from vectortrap.kernels.cover import Cover
from vectortrap.kernels.hidden import VisibleOutlines
from vectortrap.model.marks import Mark, bounds_of

#: In points: a segment this close to an open cell may be joined to one in it, and so is not hidden.
_NEARLY_SHOWS = 1.25 * TOUCHING
_STYLE = attrgetter("paint", "overprint", "kind", "size", "circumstances", "treatment", "blend", "groups", "part_of")
Segments = tuple[np.ndarray, np.ndarray]


class Stacking:
    """The marks in a box, in painting order."""

    def __init__(self, marks: Sequence[Mark], box: Box) -> None:
        self.marks = marks
        self.box = box
        numbers: dict[Shape, int] = {}
        starts = [0]
        used = []
        for mark in marks:
            if not mark.shape.is_box:
                used.append(numbers.setdefault(mark.shape, len(numbers)))
            for shape in mark.clip.shapes:
                used.append(numbers.setdefault(shape, len(numbers)))
            starts.append(len(used))
        around = np.array(affine.padded(box, 1))
        bounds = bounds_of(marks)
        bounds = np.rint(np.clip(bounds, around[[0, 1, 0, 1]], around[[2, 3, 2, 3]]) * GRID) / GRID
        self.hides = np.array([mark.hides for mark in marks], bool)
        in_mask = np.array([mark.part_of is not None for mark in marks], bool)
        self._cover = Cover(around[1], around[3])
        self._cover.set_shapes(*_rings_of(list(numbers)), GRID)
        self._cover.set_marks(bounds, np.array(starts), np.array(used, np.int64), flags(self.hides), flags(in_mask))

    @cached_property
    def is_stroke(self) -> np.ndarray:
        """By mark, with a last entry for the paper."""
        return np.array([*(mark.kind == "stroke" for mark in self.marks), False])

    def tops_at(self, points: np.ndarray) -> np.ndarray:
        """Give a row for each point: the topmost mark, the topmost that hides, and how many lie on that. None is -1."""
        return self._cover.tops(np.ascontiguousarray(points))

    def stack_at(self, point: complex) -> list[Mark]:
        return [self.marks[at] for at in self._cover.stacks(np.array([point]))[1].tolist()]

    def has_hairline_at(self, points: np.ndarray) -> np.ndarray:
        """Tell whether a stroke shows at each point that prints only because a RIP gives every line a pixel."""
        is_hairline = np.array([mark.kind == "stroke" and mark.size < THINNEST_PRINTED for mark in self.marks], bool)
        starts, stacked = self._cover.stacks(np.ascontiguousarray(points))
        counted = np.append(0, np.cumsum(is_hairline[stacked]))
        return np.asarray(np.diff(counted[starts]) > 0)

    def colours_at(self, points: np.ndarray, number_of: Callable[[Sequence[Mark]], int]) -> np.ndarray:
        """Number the colour at each point, by asking `number_of` once for each distinct stack of marks."""
        starts, stacked = self._cover.stacks(points)
        depth = np.diff(starts)
        marks = self.marks
        colour = np.zeros(len(points), np.int64)
        single = np.flatnonzero(depth == 1)
        only_mark = stacked[starts[single]]
        first, style = cases_of(self._styles[only_mark])
        colour[single] = np.array([number_of([marks[at]]) for at in only_mark[first].tolist()], int)[style]
        deep = np.flatnonzero(depth > 1)
        known = dict[bytes, int]()
        for point, start, end in zip(deep.tolist(), starts[deep].tolist(), starts[deep + 1].tolist(), strict=True):
            if (key := self._styles[stacked[start:end]].tobytes()) not in known:
                known[key] = number_of([marks[at] for at in stacked[start:end].tolist()])
            colour[point] = known[key]
        return colour

    @cached_property
    def _styles(self) -> np.ndarray:
        """The same number for marks that differ in nothing but their outlines."""
        numbers: dict[Hashable, int] = {}
        return np.array([numbers.setdefault(_STYLE(mark), len(numbers)) for mark in self.marks], np.int64)

    def outlines(self) -> tuple[Segments, Segments, float]:
        """Give the segments that may show, the bridges across hairline gaps, and how clear of them a colour is sure."""
        # Opaque marks that follow each other and paint alike hide each other's outlines.
        rank = np.cumsum((np.diff(self._styles, prepend=-1) != 0) | ~self.hides)
        visible = VisibleOutlines(self._cover, complex(*self.box[:2]), complex(*self.box[2:]), _NEARLY_SHOWS)
        starts, ends, rings, corners = visible.segments(rank)
        clearance = 0.0
        if is_piled(starts, ends, DEPTH_AMONG_SHAPES):
            starts, ends, source = traced_once(starts, ends, SAME_OUTLINE)
            rings = rings[source]
            corners = np.flatnonzero(np.isin(source, corners))
            clearance = CLEAR_OF_TRACING * SAME_OUTLINE
        return (starts, ends), bridges(starts, ends, rings, corners, TOUCHING, 1 / GRID), clearance


def _rings_of(shapes: list[Shape]) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Give the rings of all the shapes in one array, and for each shape its span of that, its shift and its rule."""
    numbers: dict[Shape, int] = {}
    which = [
        numbers.setdefault(shape.original if isinstance(shape, Placed) else shape, len(numbers)) for shape in shapes
    ]
    shifts = np.array([complex(shape.dx, shape.dy) if isinstance(shape, Placed) else 0 for shape in shapes], complex)
    rings = [shape.rings for shape in numbers]
    ends = np.cumsum([0, *map(len, rings)])
    spans = np.column_stack((ends[:-1], ends[1:]))
    even_odd = np.array([shape.even_odd for shape in numbers], bool)
    return np.concatenate([np.zeros(0, complex), *rings]), spans[which], shifts, flags(even_odd[which])
