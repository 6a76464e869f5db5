"""The colours that print at chosen points of a page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np
import shapely

from vectortrap.errors import contained
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_points, components, expand, groups, run_starts
from vectortrap.geometry.shape import Placed, Shape
from vectortrap.ink.inks import ALL
from vectortrap.model.marks import IN_BLENDING_SPACE, IN_RGB, Mark, Paint, Patterned, Unknown, bounds_of
from vectortrap.regions.colours.composite import composite
from vectortrap.regions.colours.palette import Palette
from vectortrap.regions.outlines import with_outlines
from vectortrap.regions.stacking import Stacking
from vectortrap.rules.rulebook import Rulebook

#: An outline is looked at about this often, in points; and each ring at so many places at least, and at most.
_SPACING, _FEWEST_PLACES, _MOST_PLACES = 8.0, 6, 40
#: The page is cut into this many cells each way, to tell quickly where some marks lie.
_CELLS = 256
_RGB = (IN_RGB, IN_BLENDING_SPACE)


def _why_unknown(paint: Paint) -> str | None:
    if not isinstance(paint, Unknown):
        return "a repeating pattern is not looked into" if isinstance(paint, Patterned) else None
    return "the plates of RGB are known only with --convert-rgb or a profile" if paint.reason in _RGB else paint.reason


class Probe:
    """Points are x + iy. Text in a font that is not embedded has no outline, and so is not seen."""

    def __init__(self, marks: Sequence[Mark], box: Box, rules: Rulebook) -> None:
        self.all_marks, self.box, self.rules, self.plates = marks, box, rules, rules.plates
        self.palette = Palette(rules.plates, lambda _: 0, rules.rip)
        #: Why some colours are not known.
        paints = dict.fromkeys(mark.paint for mark in marks if mark.part_of is None)
        self.unknown = dict.fromkeys(filter(None, map(_why_unknown, paints)))

    @cached_property
    def _stacking(self) -> Stacking:
        marks = [each for mark in self.all_marks if not mark.live for each in with_outlines(mark)]
        paints = dict.fromkeys(mark.paint for mark in marks if mark.part_of is None)
        self.unknown |= dict.fromkeys(filter(None, map(_why_unknown, paints)))  # some outlines may have failed
        return Stacking(marks, self.box)

    @cached_property
    def _ranks(self) -> np.ndarray:
        """For each mark that is stacked, its place among all marks. The last entry is for the paper."""
        own = (at for at, mark in enumerate(self.all_marks) if not mark.live for _ in with_outlines(mark))
        return np.array([*own, -1])

    @cached_property
    def _bounds(self) -> np.ndarray:
        return bounds_of(self._stacking.marks)

    def opaque_tops(self, points: np.ndarray) -> np.ndarray:
        """Give the place among all marks of the last one that hides what is beneath each point, or -1."""
        return np.asarray(self._ranks[self._stacking.tops_at(points)[:, 1]])

    def stack_at(self, point: complex) -> list[Mark]:
        """Give the marks that show at a point, from the bottom up."""
        return self._stacking.stack_at(point)

    def marks_in(self, box: Box) -> list[Mark]:
        """Give the marks with outlines that may reach into a box, from the bottom up."""
        meets = ((self._bounds[:, :2] < box[2:]) & (self._bounds[:, 2:] > box[:2])).all(axis=1)
        return list(compress(self._stacking.marks, np.asarray(meets)))

    def colours_at(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give each point's number in the palette, and its tints.

        The tints are NaN where they are not known, in registration marks, and outside the part that is checked.
        """
        numbers = self._stacking.colours_at(np.ascontiguousarray(points), self.palette.number)
        tints = np.full((len(points), len(self.plates)), np.nan)
        for rows in groups(numbers):
            tints[rows] = self.tints_of(int(numbers[rows[0]]), points[rows])
        is_outside = ((as_points(points) < self.box[:2]) | (as_points(points) > self.box[2:])).any(axis=1)
        tints[is_outside | (tints[:, self.plates.index[ALL]] > 0 if ALL in self.plates.index else False)] = np.nan
        return numbers, tints

    def tints_of(self, number: int, points: np.ndarray) -> np.ndarray:
        """Give a colour's tints at these points, or just one row if that holds at them all."""
        colour, unknown = self.palette.colours[number], np.full(len(self.plates), np.nan)
        if colour.unknown or colour.is_patterned:
            doubt, reason = colour.as_far_as_known.doubt, colour.unknown
            if reason and reason not in _RGB and not (doubt and doubt.is_estimate):
                self.unknown[reason] = None
            return unknown
        try:
            return composite(colour.stack, as_points(points), self.plates) if colour.tints is None else colour.tints
        except Exception as fault:
            self.unknown[f"an image or a gradient cannot be read: {contained(fault)}"] = None
            return unknown

    def describe(self, number: int) -> str:
        colour = self.palette.colours[number]
        name = colour.describe(self.plates)
        return name if colour.tints is not None else f"{'an' if name == 'image' else 'a'} {name}"

    def may_lie_on(self, marks: Sequence[Mark], points: np.ndarray) -> np.ndarray:
        """Tell quickly which points lie in or near the bounds of any of these marks."""
        corners = np.zeros((_CELLS + 1, _CELLS + 1), int)
        bounds = bounds_of(marks)
        (left, bottom), (right, top) = self._cells(bounds[:, :2]).T, self._cells(bounds[:, 2:]).T + 1
        for x, y, sign in ((left, bottom, 1), (right, top, 1), (left, top, -1), (right, bottom, -1)):
            np.add.at(corners, (x, y), sign)
        return np.asarray(corners.cumsum(axis=0).cumsum(axis=1)[*self._cells(as_points(points)).T] > 0)

    def _cells(self, points: np.ndarray) -> np.ndarray:
        shares = (points - self.box[:2]) / np.subtract(self.box[2:], self.box[:2])
        return np.clip(shares * _CELLS, 0, _CELLS - 1).astype(int)


@dataclass(frozen=True)
class Stations:
    """Evenly spaced places on some outlines. Three arrays have a row for each place, and three for each ring."""

    point: np.ndarray
    #: Of length 1, and square to the outline.
    normal: np.ndarray
    ring: np.ndarray
    shape: np.ndarray
    length: np.ndarray
    box: np.ndarray


def stations_on(shapes: Sequence[Shape]) -> Stations:
    """Work the places out once for each glyph, and move them to where it stands."""
    numbers: dict[Shape, int] = {}
    which = np.array([numbers.setdefault(getattr(shape, "original", shape), len(numbers)) for shape in shapes], int)
    shift = np.array([complex(each.dx, each.dy) if isinstance(each, Placed) else 0 for each in shapes], complex)
    own = _stations_on_distinct(list(numbers))
    rings_of = np.bincount(own.shape, minlength=len(numbers))
    shape, rank = expand(rings_of[which])
    source = (np.cumsum(rings_of) - rings_of)[which][shape] + rank
    places_of = np.bincount(own.ring, minlength=len(own.shape))
    ring, rank = expand(places_of[source])
    rows, moved = (np.cumsum(places_of) - places_of)[source][ring] + rank, shift[shape]
    box = own.box[source] + np.tile(as_points(moved), 2)
    return Stations(own.point[rows] + moved[ring], own.normal[rows], ring, shape, own.length[source], box)


def _rings_if_known(shape: Shape) -> np.ndarray:
    try:
        return shape.rings
    except ValueError as fault:
        contained(fault)  # the probe meets the same fault, and reports it
        return np.zeros(0, complex)


def _stations_on_distinct(shapes: list[Shape]) -> Stations:
    rings = list(map(_rings_if_known, shapes))
    points = np.concatenate([np.zeros(0, complex), *rings])
    owner, is_end = expand(np.array(list(map(len, rings)), int))[0], np.isnan(points.real)
    sides = np.flatnonzero(np.abs(np.nan_to_num(np.diff(points))) > 0)
    start, step = points[sides], points[sides + 1] - points[sides]
    firsts, run = run_starts(np.cumsum(is_end)[sides]), np.cumsum(np.abs(step))
    if not len(sides):
        return Stations(start, step, sides, sides, run, np.zeros((0, 4)))
    length = np.add.reduceat(np.abs(step), firsts)
    counts = np.clip(np.rint(length / _SPACING), _FEWEST_PLACES, _MOST_PLACES).astype(int)
    ring, rank = expand(counts)
    # A little off the even shares, which on a rectangle would fall on its corners.
    along = (run - np.abs(step))[firsts][ring] + length[ring] * (rank + 0.43) / counts[ring]
    side = np.minimum(np.searchsorted(run, along), len(run) - 1)
    heading = step[side] / np.abs(step[side])
    box = np.hstack([extreme.reduceat(as_points(start), firsts) for extreme in (np.minimum, np.maximum)])
    point = start[side] + step[side] - heading * (run[side] - along)
    return Stations(point, 1j * heading, ring, owner[sides[firsts]], length, box)


def near_together(boxes: np.ndarray, gap: float) -> list[tuple[np.ndarray, Box]]:
    """Gather boxes that lie within about `gap` of each other. Gives the rows of each lot, and the box round them."""
    if not len(boxes):
        return []
    # Boxes that cover the same cells are tried only once, which keeps a crowd of small ones quick.
    cells = np.hstack((np.floor(boxes[:, :2] / (gap / 2)), np.floor(boxes[:, 2:] / (gap / 2)) + 1))
    distinct, which = np.unique(cells, axis=0, return_inverse=True)
    shapes = shapely.box(*distinct.T)
    lots = groups(components(len(shapes), *shapely.STRtree(shapes).query(shapes))[which.ravel()])
    return [(rows, (*boxes[rows, :2].min(axis=0), *boxes[rows, 2:].max(axis=0))) for rows in lots]
