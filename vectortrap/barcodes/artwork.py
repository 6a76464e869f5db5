"""Which marks make up each candidate, and what of them shows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.barcodes.candidates import FEWEST_IN_ROW, Candidate, candidate_in, candidates_among
from vectortrap.barcodes.code import Code
from vectortrap.barcodes.drawing import Silhouette
from vectortrap.barcodes.pictures import TwoTones, two_tones_of
from vectortrap.barcodes.search import is_too_sparse, symbols_at
from vectortrap.barcodes.sides import LARGEST, Side, sides_of
from vectortrap.barcodes.symbol import Symbol
from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.affine import UNIT_BOX, Box
from vectortrap.geometry.polygons import EMPTY
from vectortrap.geometry.shape import Placed, Shape
from vectortrap.geometry.tolerances import TOUCHING
from vectortrap.limits import check_time
from vectortrap.model.marks import Flat, Guess, Mark, Paint, Showing, Varying, bounds_of

#: Of the marks that lie over a candidate, so many of the largest count, if they cover this share of it.
_MOST_COVERS = 12
_LEAST_COVER = 0.02


@dataclass
class _OfOneColour:
    sides: list[Side] = field(default_factory=list)
    #: Intricate stencils, each of which may be a whole code.
    stencils: list[Mark] = field(default_factory=list)


class Artwork:
    """Marks with outlines, in painting order. A mark is known by its place among them."""

    def __init__(self, marks: list[Mark]) -> None:
        self.marks = marks
        self._sides: dict[Shape, list[Side] | None] = {}

    @cached_property
    def _bounds(self) -> np.ndarray:
        return bounds_of(self.marks)

    def _near(self, area: Geometry) -> list[int]:
        left, bottom, right, top = area.bounds
        is_near = (self._bounds[:, :2] < (right, top)) & (self._bounds[:, 2:] > (left, bottom))
        return list(np.flatnonzero(is_near.all(axis=1)).tolist())

    def _sides_of(self, mark: Mark) -> list[Side] | None:
        shape = mark.shape
        if mark.clip.shapes and _is_painted_through(shape, mark.clip.shapes[-1]):
            shape = mark.clip.shapes[-1]
        original = shape.original if isinstance(shape, Placed) else shape
        if original not in self._sides:
            try:
                self._sides[original] = sides_of(original, mark.kind == "text")
            except Exception as fault:
                contained(fault)  # trapping meets the same fault, and reports it with its place
                self._sides[original] = None
        sides = self._sides[original]
        if sides and isinstance(shape, Placed):
            shift = complex(shape.dx, shape.dy)
            return [(start + shift, end + shift) for start, end in sides]
        return sides

    def _by_colour(self) -> dict[tuple[Paint, Showing], _OfOneColour]:
        """Each version of a job may have its own code in the same place."""
        colours: dict[tuple[Paint, Showing], _OfOneColour] = defaultdict(_OfOneColour)
        for mark in self.marks:
            if isinstance(mark.paint, Flat | Guess | Varying) and mark.kind not in ("image", "rim", "box"):
                if sides := self._sides_of(mark):
                    colours[mark.paint, mark.showing].sides += sides
                elif mark.kind == "stencil":
                    colours[mark.paint, mark.showing].stencils.append(mark)
        return colours

    def drawn_codes(self) -> Iterator[Code]:
        for (paint, showing), own in self._by_colour().items():
            candidates = candidates_among(np.array(own.sides)) if len(own.sides) >= FEWEST_IN_ROW else []
            candidates += filter(None, map(_candidate_in_stencil, own.stencils))
            taken: list[Symbol] = []
            for candidate in candidates:
                check_time()
                place = candidate.area(-candidate.grain)
                if not any(symbol.footprint.covers(place) for symbol in taken):
                    codes = list(self._codes_at(candidate, paint, showing, taken))
                    taken += [code.symbol for code in codes]
                    yield from codes

    def _codes_at(self, candidate: Candidate, paint: Paint, showing: Showing, taken: list[Symbol]) -> Iterator[Code]:
        window = candidate.window
        core = candidate.area().bounds
        alike = (at for at in self._near(window) if (self.marks[at].paint, self.marks[at].showing) == (paint, showing))
        own = [at for at in alike if self._may_belong(self.marks[at], core)]
        # Type has square letters here and there, but they cover little.
        square = [self.marks[at] for at in own if self._sides_of(self.marks[at]) or self.marks[at].kind == "stencil"]
        if not square or is_too_sparse(candidate, Silhouette().with_ink(list(map(_printed_area, square)))):
            return
        shapes = self._visible({at: _printed_area(self.marks[at]) for at in own}, candidate)
        shapes = shapes.without([symbol.footprint for symbol in taken if symbol.footprint.intersects(window)])
        for found in symbols_at(candidate, shapes, self._ground(candidate, own)):
            yield Code(found.symbol, paint, showing, found.draws_spaces, source=self._source(found.symbol, own))

    def _source(self, symbol: Symbol, own: list[int]) -> Box:
        """A plain shape behind the whole code is a ground, although it has the same colour."""
        body = symbol.area()
        near = (self.marks[at] for at in set(own).intersection(self._near(body)))
        parts = [
            mark.shape.bounds
            for mark in near
            if not affine.holds(mark.bounds, body.bounds) or len(self._sides_of(mark) or ()) >= FEWEST_IN_ROW
        ]
        return affine.enclosing([body.bounds, *parts])

    def _may_belong(self, mark: Mark, core: Box) -> bool:
        """A shape with curves counts only amid the others, as a round finder pattern or a decorated bar does."""
        if self._sides_of(mark) is not None:
            return True
        return mark.kind != "text" and not affine.is_empty(affine.overlap(mark.bounds, core))

    def _ground(self, candidate: Candidate, own: list[int]) -> Geometry:
        """Spaces may be drawn on a block that has just the size of the code."""
        middle = candidate.area().centroid
        beneath = [self.marks[at] for at in self._near(middle.buffer(candidate.grain)) if at < own[0]]
        if beneath and _printed_area(beneath[-1]).covers(candidate.area(-candidate.grain)):
            return _printed_area(beneath[-1])
        return candidate.window

    def _visible(self, areas: dict[int, Geometry], candidate: Candidate) -> Silhouette:
        """Leave out what later marks hide, as when a new code is pasted over an old one. `areas` are by mark."""
        first = min(areas)
        place = candidate.area()
        hidden_in = self.marks[first].showing.hidden_in
        later = (at for at in self._near(place) if at > first and at not in areas)
        hiding = [at for at in later if self.marks[at].hides and self.marks[at].showing.hidden_in <= hidden_in]
        share = shapely.area(shapely.intersection(shapely.box(*self._bounds[hiding].T), place)) / place.area
        covers = [hiding[row] for row in np.argsort(-share)[:_MOST_COVERS].tolist() if share[row] > _LEAST_COVER]
        shapes = Silhouette()
        for is_own, numbers in groupby(sorted([*areas, *covers]), areas.__contains__):
            if is_own:
                shapes = shapes.with_ink([areas[at] for at in numbers])
            else:
                shapes = shapes.without([_printed_area(self.marks[at]) for at in numbers])
        return shapes

    def pictured_codes(self) -> Iterator[Code]:
        for at, mark in enumerate(self.marks):
            tones = _two_tones_if_known(mark) if mark.kind == "image" else None
            if tones is None:
                continue
            figure = _clipped(tones.on_page(tones.figure_area), mark)
            frame = tones.on_page(shapely.box(*UNIT_BOX))
            if candidate := candidate_in(figure, must_be_square=False):
                for found in symbols_at(candidate, self._visible({at: figure}, candidate), frame):
                    yield Code(found.symbol, mark.paint, mark.showing, found.draws_spaces, tones, mark.shape.bounds)


def _is_painted_through(shape: Shape, clip: Shape) -> bool:
    """The bars may be a clip, with a plain block of their colour behind it."""
    is_plainer = shape.weight < FEWEST_IN_ROW < clip.weight
    return is_plainer and affine.holds(affine.padded(shape.bounds, TOUCHING), clip.bounds)


def _clipped(area: Geometry, mark: Mark) -> Geometry:
    if not affine.holds(mark.clip.box, area.bounds):
        area = area.intersection(shapely.box(*mark.clip.box))
    for shape in mark.clip.shapes:
        area = area.intersection(shape.area)
    return area


def _printed_area(mark: Mark) -> Geometry:
    try:
        return _clipped(mark.shape.area, mark)
    except Exception as fault:
        contained(fault)  # trapping meets the same fault, and reports it with its place
        return EMPTY


def _candidate_in_stencil(mark: Mark) -> Candidate | None:
    left, bottom, right, top = mark.bounds
    if max(right - left, top - bottom) > LARGEST:
        return None
    return candidate_in(_printed_area(mark), must_be_square=True)


def _two_tones_if_known(mark: Mark) -> TwoTones | None:
    check_time()
    try:
        return two_tones_of(mark)
    except Exception as fault:
        contained(fault)  # trapping meets the same fault wherever the picture bears on a trap
        return None
