"""The account of a page's edges: what each needs, what it got, and the cause of any difference."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from vectortrap.geometry.affine import Box, Matrix
from vectortrap.geometry.arrays import as_complex, as_points, run_starts
from vectortrap.model.causes import Cause

#: In points: a stretch is cut where it leaves a square of this size, so that its box tells where it is.
SQUARE = 24
#: Most edges open whichever of their two colours slips.
_BOTH_WAYS = 2
#: The names of the colours on the two sides of an edge.
ColourNames = tuple[str, str]


def is_slight(gap_before: np.ndarray, gap_after: np.ndarray) -> np.ndarray:
    """Tell whether a trap closes more than half of each gap, so that only the largest slips show."""
    return np.asarray(gap_after < gap_before / 2)


@dataclass(frozen=True)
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


@dataclass(frozen=True)
class Pieces:
    """Every straight piece of some edges, once from each side, for the editor. Points are x + iy.

    Each array has a row for each piece, and is about the trap that lies on its left.
    """

    start: np.ndarray
    end: np.ndarray
    #: The name in the report of its main change, or "".
    kind: np.ndarray
    #: The width that the rules ask for and the width that is drawn, in points.
    asked: np.ndarray
    drawn: np.ndarray
    #: Why it is drawn narrower, and how wide the object then is in points; infinite if no far side has a say.
    narrowed_by: np.ndarray
    object_width: np.ndarray
    #: The tints at the edge, by piece and plate: without the trap, and with it.
    untrapped: np.ndarray
    trapped: np.ndarray
    #: Whether a slip would open the edge without any trap, and why one still does.
    is_needed: np.ndarray
    cause: np.ndarray

    def only(self, rows: np.ndarray) -> Pieces:
        return Pieces(*(getattr(self, each.name)[rows] for each in fields(self)))

    def placed(self, matrices: Sequence[Matrix]) -> Pieces:
        start, end = (as_complex(_at_each(matrices, as_points(points))) for points in (self.start, self.end))
        return replace(self.only(np.tile(np.arange(len(self.start)), len(matrices))), start=start, end=end)


def _at_each(matrices: Sequence[Matrix], points: np.ndarray) -> np.ndarray:
    """Give all the points as the first matrix places them, then as the second does, and so on."""
    rows = np.array(matrices, float).reshape(-1, 3, 2)
    return np.asarray(points @ rows[:, :2] + rows[:, 2:]).reshape(-1, 2)
