"""The objects that an operator can pick: a shape, a picture, or a line of text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.polygons import polygon_parts
from vectortrap.geometry.tolerances import SAME_PLACE
from vectortrap.ink.inks import Plates
from vectortrap.model.marks import Guess, Mark, Patterned, Varying, bounds_of
from vectortrap.regions.colours.palette import is_backing
from vectortrap.regions.outlines import with_outlines
from vectortrap.regions.stacking import Stacking
from vectortrap.rules.edits import as_stated, colour_name
from vectortrap.rules.page.object_edits import colour_of, is_text
from vectortrap.rules.page.overprint import is_finishing_mark, knocks_out

#: In ems: two glyphs that lie farther apart along their line, or across it, are not of one line.
_ALONG, _ACROSS = 1.2, 0.1
#: An object with a more intricate outline is lit as a box.
_MOST_CORNERS = 20_000
#: A picture is not there where it is clearer than this.
_CLEAR = 0.05
_KINDS = {"stroke": "line", "stencil": "one-bit image", "fill": "shape"}


@dataclass(frozen=True)
class PickedObject:
    #: The places of its marks on the page's list.
    indices: tuple[int, ...]
    marks: tuple[Mark, ...]

    @property
    def box(self) -> Box:
        return affine.enclosing([mark.bounds for mark in self.marks])

    def stated(self, page: int) -> dict[str, Any]:
        """Give what one of the ObjectEdits knows it by."""
        colour, box = colour_of(self.marks[0]), " ".join(f"{value:.2f}" for value in self.box)
        text = {"Text": True} if is_text(self.marks[0]) else {}
        return {"Page": page, "Box": box} | ({} if colour is None else {"Color": as_stated(colour)}) | text

    @property
    def name(self) -> str:
        mark, colour = self.marks[0], colour_of(self.marks[0])
        if isinstance(mark.paint, Patterned) or isinstance(colour, str):
            return "A repeating pattern" if colour is None else "An image" if colour == "Image" else "A gradient"
        what = f"Text of {mark.size:.3g} pt type" if is_text(mark) else f"A {_KINDS.get(mark.kind, 'shape')}"
        unnamed = mark.paint.reason if isinstance(mark.paint, Guess) else "in an unknown colour"
        return f"{what} {unnamed}" if colour is None else f"{what} in {colour_name(colour) if colour else 'white'}"

    @cached_property
    def area(self) -> Geometry:
        try:
            if sum(mark.shape.weight for mark in self.marks) <= _MOST_CORNERS:
                return shapely.union_all(polygon_parts(np.array(list(map(_area_of, self.marks)), object))[0])
        except Exception as fault:
            contained(fault)  # trapping meets the same fault, and reports it with its place
        return shapely.box(*self.box)

    @property
    def outline(self) -> np.ndarray:
        return np.asarray(shapely.simplify(shapely.get_rings(shapely.get_parts(self.area)), SAME_PLACE / 4))


def _area_of(mark: Mark) -> Geometry:
    return shapely.intersection_all(
        [shapely.box(*mark.bounds), *(each.area for each in (mark.shape, *mark.clip.shapes))]
    )


class PageObjects:
    """`marks` are all that a page has. `version` is the number of the one that is on view."""

    def __init__(self, marks: Sequence[Mark], version: int, plates: Plates) -> None:
        self.marks, self.bounds = marks, bounds_of(marks)

        def can_be_picked(mark: Mark) -> bool:
            """A varnish or a white that is drawn over the artwork would be in the way of every click."""
            if mark.part_of or version in mark.showing.hidden_in or is_backing(mark, plates):
                return False
            return not is_finishing_mark(mark, plates) or knocks_out(mark)

        self._pickable = np.array(list(map(can_be_picked, marks)), bool)

    def at(self, x: float, y: float) -> PickedObject | None:
        """Give the topmost object at a point, or None on bare paper."""
        near = self._pickable & ((self.bounds[:, :2] <= (x, y)) & (self.bounds[:, 2:] >= (x, y))).all(axis=1)
        point, box = complex(x, y), affine.padded((x, y, x, y), 1)
        for index in np.flatnonzero(near)[::-1].tolist():
            if Stacking(with_outlines(self.marks[index]), box).stack_at(point) and not _is_clear(
                self.marks[index], point
            ):
                return self._with(index)
        return None

    def inside(self, box: Box) -> Iterator[PickedObject]:
        """Give the objects that lie wholly in a box. Of a line of text, that is the part within it."""
        inside = self._pickable & ((self.bounds[:, :2] >= box[:2]) & (self.bounds[:, 2:] <= box[2:])).all(axis=1)
        for index in np.flatnonzero(inside).tolist():
            if inside[index]:
                own = [each for each in self._with(index).indices if inside[each]]
                inside[own] = False
                yield PickedObject(tuple(own), tuple(self.marks[each] for each in own))

    def _with(self, index: int) -> PickedObject:
        """Give the object that a mark belongs to."""
        indices = [index]
        if is_text(self.marks[index]):
            before = takewhile(lambda at: self._follows(at, at + 1), range(index - 1, -1, -1))
            after = takewhile(lambda at: self._follows(at - 1, at), range(index + 1, len(self.marks)))
            indices = sorted([*before, index, *after])
        return PickedObject(tuple(indices), tuple(self.marks[at] for at in indices))

    def _follows(self, first: int, second: int) -> bool:
        one, other = self.marks[first], self.marks[second]
        if not (is_text(one) and is_text(other) and (colour_of(one), one.size) == (colour_of(other), other.size)):
            return False
        left, bottom, right, top = affine.overlap(one.bounds, other.bounds)
        across, along = sorted((left - right, bottom - top))
        return along <= _ALONG * one.size and across <= _ACROSS * one.size


def _is_clear(mark: Mark, point: complex) -> bool:
    paint = mark.paint.roughly if isinstance(mark.paint, Guess) else mark.paint
    if not isinstance(paint, Varying) or paint.opaque:
        return False
    return bool(np.max(paint.sample(as_points(np.array([point])))[1]) < _CLEAR)
