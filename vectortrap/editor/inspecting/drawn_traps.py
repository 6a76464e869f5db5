"""Where a page's traps really lie, once they have been cut to the artwork."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_complex, as_points
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.polygons import GRID
from vectortrap.geometry.shape import Clip, Placed, Shape
from vectortrap.model.marks import Flat, Layer, Mark
from vectortrap.model.traps import CellMask, TrapResult
from vectortrap.regions.stacking import Stacking

#: A trap's width is measured in this many steps, and its last step again in as many.
_STEPS = 32
_ANY_INK = Flat(("Black",), (1.0,))


class _Drawn(Shape):
    __slots__ = ("outline",)

    def __init__(self, outline: Outline) -> None:
        super().__init__(outline.bounds, outline.area, len(outline.points))
        self.outline = outline

    def _find_rings(self) -> np.ndarray:
        points, starts = as_complex(self.outline.points / GRID), self.outline.starts
        closings = np.column_stack((points[starts[:-1]], np.full(len(starts) - 1, complex(np.nan, np.nan))))
        return np.insert(points, np.repeat(starts[1:], 2), closings.ravel())


class _Cover:
    """Tells which points lie in any of some shapes."""

    def __init__(self, shapes: Iterable[Shape]) -> None:
        marks = [Mark(shape, Clip(shape.bounds), shape.bounds, _ANY_INK) for shape in shapes]
        self._stacking = Stacking(marks, affine.enclosing([mark.bounds for mark in marks])) if marks else None

    def __call__(self, points: np.ndarray) -> np.ndarray:
        return self._stacking.tops_at(points)[:, 0] >= 0 if self._stacking else np.zeros(len(points), bool)


def _cover_of(outlines: Iterable[Outline]) -> _Cover:
    return _Cover(map(_Drawn, filter(None, outlines)))


def _in_first_cell(points: np.ndarray, mask: CellMask) -> np.ndarray:
    lattice = mask.lattice
    own, corner = affine.apply(affine.invert(lattice.matrix), as_points(points)), np.array(lattice.period[:2])
    return as_complex(affine.apply(lattice.matrix, corner + (own - corner) % np.abs(lattice.steps)))


def _within(box: Box, points: np.ndarray) -> np.ndarray:
    return np.flatnonzero(((as_points(points) >= box[:2]) & (as_points(points) <= box[2:])).all(axis=1))


class DrawnTraps:
    """The traps of the version of the job in which these layers are `off`. Points are x + iy."""

    def __init__(self, result: TrapResult, off: frozenset[Layer]) -> None:
        self._result = result
        self._placed = [(DrawnTraps(own, off), matrices) for own, matrices in result.placed]
        self._switched = [
            DrawnTraps(own, off)
            for when, own in result.switched
            if off.isdisjoint(when.on) and off.issuperset(when.off)
        ]

    @cached_property
    def _plain(self) -> _Cover:
        result = self._result
        shapes: list[Shape] = [_Drawn(trap.outline) for trap in result.traps if trap.outline and not trap.cell_mask]
        for repeat in result.repeats:
            own = [_Drawn(trap.outline) for trap in repeat.traps if trap.outline]
            shapes += [Placed(shape, *place) for shape in own for place in repeat.places]
        return _Cover(shapes)

    @cached_property
    def _in_patterns(self) -> list[tuple[_Cover, CellMask, _Cover]]:
        masked = ((trap.outline, trap.cell_mask) for trap in self._result.traps if trap.cell_mask)
        return [(_cover_of([outline]), mask, _cover_of(mask.outlines)) for outline, mask in masked]

    def reach_at(self, points: np.ndarray) -> np.ndarray:
        """Give 0 for a point that lies in no trap, and else infinity.

        The outline of text in a font that is not embedded is unknown. Near it, give how far its trap reaches.
        """
        reach = np.where(self._plain(points), np.inf, 0)
        for area, mask, in_cell in self._in_patterns:
            reach[area(points) & in_cell(_in_first_cell(points, mask))] = np.inf
        for live in (each for each in self._result.live if each.clip):
            rows = _within(live.clip.bounds, points)
            reach[rows] = np.maximum(reach[rows], live.stroke / 2 if live.stroke else 0)
        for own, matrices in self._placed:
            for matrix in matrices:
                there = as_complex(affine.apply(affine.invert(matrix), as_points(points)))
                reach = np.maximum(reach, own.reach_at(there))
        return np.maximum.reduce([reach, *(own.reach_at(points) for own in self._switched)])

    def depths(self, places: Sequence[complex], normals: Sequence[complex], most: float) -> np.ndarray:
        """Measure how far traps reach without a break from each place on an edge: along its normal, and against it."""
        starts, ways = np.array(places, complex)[:, None, None], np.array(normals, complex)[:, None, None] * [[1], [-1]]
        reached = np.zeros((len(starts), 2, 1))
        for step in (most / _STEPS, most / _STEPS**2):
            depths = reached + step * (np.arange(_STEPS) + 1)
            is_in = self.reach_at((starts + ways * depths).ravel()).reshape(depths.shape) >= depths
            reached = reached + step * np.logical_and.accumulate(is_in, axis=2).sum(axis=2, keepdims=True)
        return np.asarray(reached[..., 0] + step / 2 * (reached[..., 0] > 0))
