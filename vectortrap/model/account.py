"""The account of a page's edges: what each needs, what it got, and the cause of any difference."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import fields, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry.affine import Box, Matrix, apply
from vectortrap.geometry.arrays import as_complex, as_points, run_starts
from vectortrap.model.causes import Cause
from vectortrap.plain_data import plain_data, plain_value

if TYPE_CHECKING:
    from vectortrap.model.traps import Condition

#: In points: a stretch is cut where it leaves a square of this size, so that its box tells where it is.
SQUARE = 24
#: Most edges open whichever of their two colours slips.
_BOTH_WAYS = 2
#: The share of a gap that is left by a trap which is only a little too narrow.
_SLIGHT = 0.32
#: The names of the colours on the two sides of an edge.
ColourNames = tuple[str, str]


def is_slight(gap_before: np.ndarray, gap_after: np.ndarray) -> np.ndarray:
    """Tell whether a trap closes so much of each gap that only the largest slips show."""
    return np.asarray(gap_after < _SLIGHT * gap_before)


@plain_data
class Stretches:
    """Runs of edge that a slip would open if they had no trap. Every array has a row for each, in points."""

    names: tuple[ColourNames, ...]
    #: Its place in `names`.
    colours: np.ndarray
    #: Left, bottom, right and top.
    boxes: np.ndarray
    length: np.ndarray
    #: The width of the slip, and that of the trap which hides it.
    needed: np.ndarray
    got: np.ndarray
    #: `Cause.NONE` if it is protected.
    cause: np.ndarray
    #: In square points: what slips would open without any trap, and what they still do.
    gap_before: np.ndarray
    gap_after: np.ndarray

    @classmethod
    def alike(
        cls,
        names: ColourNames,
        boxes: Sequence[Box],
        length: np.ndarray | float,
        needed: float,
        got: float,
        cause: Cause,
        ways: np.ndarray | float = _BOTH_WAYS,
    ) -> Stretches:
        """Make stretches that differ only in their place, and perhaps their length and the `ways` that they open."""
        ones = np.ones(len(boxes))
        places = np.array(boxes, float).reshape(-1, 4)
        colours = np.zeros(len(boxes), int)
        gap = ways * length * ones
        gaps = gap * needed, gap * (needed - got if cause else 0)
        return cls((names,), colours, places, length * ones, needed * ones, got * ones, colours + cause, *gaps)

    @classmethod
    def joined(cls, parts: Sequence[Stretches]) -> Stretches:
        """Put stretches together. Two colours are one pair in either order."""
        number: dict[ColourNames, int] = {}
        colours = []
        for part in parts:
            own = [number.setdefault((min(names), max(names)), len(number)) for names in part.names]
            colours.append(np.array(own, int)[part.colours])
        rest = (np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)[2:])
        return cls(tuple(number), np.concatenate(colours), *rest)

    def only(self, rows: np.ndarray) -> Stretches:
        return replace(self, **{each.name: getattr(self, each.name)[rows] for each in fields(self)[1:]})

    def summed(self, group: np.ndarray) -> Stretches:
        """Make one row of each `group`, whose rows have the same colours, slip and cause. Groups count from 0."""
        order = np.argsort(group, kind="stable")
        starts = run_starts(group[order])
        low, high = (
            np.minimum.reduceat(self.boxes[order, :2], starts),
            np.maximum.reduceat(self.boxes[order, 2:], starts),
        )
        length = np.bincount(group, self.length)
        return replace(
            self.only(order[starts]),
            boxes=np.hstack((low, high)),
            length=length,
            got=np.bincount(group, self.length * self.got) / length,
            gap_before=np.bincount(group, self.gap_before),
            gap_after=np.bincount(group, self.gap_after),
        )

    def times(self, factor: float) -> Stretches:
        """Let each stand for so many like it."""
        before, after = self.gap_before * factor, self.gap_after * factor
        return replace(self, length=self.length * factor, gap_before=before, gap_after=after)

    def placed(self, matrices: Sequence[Matrix]) -> Stretches:
        """Repeat the stretches at each of these places. The matrices only shift and turn by quarters."""
        moved = _at_each(matrices, self.boxes.reshape(-1, 2)).reshape(-1, 2, 2)
        repeated = self.only(np.tile(np.arange(len(self.length)), len(matrices)))
        return replace(repeated, boxes=np.hstack((moved.min(axis=1), moved.max(axis=1))))


#: The kinds of trap by their names in the report, in the order of the columns of `Pieces`.
KINDS = ("spread", "keyline", "reverse", "choke", "keepaway")


@plain_value
class Meeting:
    """Two colours: their names in the report, what a ticket knows them by, and the roles of their topmost marks."""

    names: ColourNames
    keys: tuple[Hashable, Hashable]
    roles: tuple[int, int]


@plain_data
class Pieces:
    """Straight pieces of edge `between` two colours, for the editor. Points are x + iy, and widths are in points.

    Each array has a row for each piece, and is about the first colour, which lies on its left.
    """

    between: Meeting
    start: np.ndarray
    end: np.ndarray
    #: The roles that depend on the place.
    roles: np.ndarray
    #: By plate: the tints at the edge without the traps and with them. And why a spread lacks ink, if it does.
    untrapped: np.ndarray
    trapped: np.ndarray
    ink_cause: np.ndarray
    #: By kind and plate: the inks that change.
    inks: np.ndarray
    #: By kind: the width that the rules ask for, the width that is drawn, and that drawn in the other colour.
    asked: np.ndarray
    drawn: np.ndarray
    drawn_across: np.ndarray
    #: By kind: why it is drawn narrower.
    narrowed_by: np.ndarray
    #: How wide the colour is at the middle of the piece; infinite unless it is known to be thin.
    thickness: np.ndarray
    #: Why a slip still opens most of it, where that has been judged.
    cause: np.ndarray
    #: The version of the job that they belong to, unless all have them.
    when: Condition | None = None
    #: For the first cell of a pattern: the area all over which they repeat.
    repeated_in: Geometry | None = None

    @property
    def length(self) -> np.ndarray:
        return np.abs(self.end - self.start)

    @property
    def heading(self) -> np.ndarray:
        return (self.end - self.start) / self.length

    @property
    def middle(self) -> np.ndarray:
        return (self.start + self.end) / 2

    @property
    def _columns(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}

    @classmethod
    def joined(cls, parts: Sequence[Pieces]) -> Pieces:
        """Put their rows together. All else is as the first has it."""
        columns: dict[str, Any] = {
            name: np.concatenate([getattr(part, name) for part in parts]) for name in parts[0]._columns
        }
        return replace(parts[0], **columns)

    def only(self, rows: np.ndarray) -> Pieces:
        return replace(self, **{name: column[rows] for name, column in self._columns.items()})

    def placed(self, matrices: Sequence[Matrix]) -> Pieces:
        start, end = (as_complex(_at_each(matrices, as_points(points))) for points in (self.start, self.end))
        area = self.repeated_in
        if area is not None:
            area = shapely.union_all([shapely.transform(area, partial(apply, matrix)) for matrix in matrices])
        repeated = self.only(np.tile(np.arange(len(self.start)), len(matrices)))
        return replace(repeated, start=start, end=end, repeated_in=area)


def _at_each(matrices: Sequence[Matrix], points: np.ndarray) -> np.ndarray:
    """Give all the points as the first matrix places them, then as the second does, and so on."""
    rows = np.array(matrices, float).reshape(-1, 3, 2)
    return np.asarray(points @ rows[:, :2] + rows[:, 2:]).reshape(-1, 2)
