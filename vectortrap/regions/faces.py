"""Cut a box of the page along every outline that shows, and join the pieces of one colour into regions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Protocol

import numpy as np
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_points, ring_successors
from vectortrap.geometry.cutting import arrangement_in, cut, polygons_of, region_areas
from vectortrap.geometry.polygons import GRID, side_by_side
from vectortrap.geometry.thinness import strip_width
from vectortrap.geometry.tolerances import TOUCHING
from vectortrap.kernels.arrangement import Arrangement
from vectortrap.model.marks import Mark
from vectortrap.regions.colours.masks import without_idle_masks
from vectortrap.regions.edges import Edges
from vectortrap.regions.stacking import Stacking

#: A speck may join another speck, so that is done up to this many times.
_SPECK_ROUNDS = 4


class Numbering(Protocol):
    """Gives stacks of marks that look alike the same number, as a palette does. Bare paper is 0."""

    def number(self, stack: Sequence[Mark]) -> int: ...


class Regions:
    """Areas that fill the box, with their edges. Each has one `colour`, and its neighbours have others."""

    def __init__(self, faces: Arrangement, face_colour: np.ndarray, stacking: Stacking) -> None:
        self._faces = faces
        self.stacking = stacking
        self._region_of_face, start, ring, region, twin = faces.regions(face_colour)
        self.colour = np.zeros(region[-1] + 1, np.int64)
        self.colour[self._region_of_face] = face_colour
        end = start[ring_successors(ring)]
        no_slivers = np.zeros(len(twin), bool), np.zeros(len(twin))
        self.edges = Edges(start, end, ring, region, self.colour[region], twin, *no_slivers)

    def recoloured(self, colour: np.ndarray) -> tuple[Regions, np.ndarray]:
        """Give the regions other colours. Returns the new regions, and the one that each old region has gone into."""
        joined = Regions(self._faces, colour[self._region_of_face], self.stacking)
        into = np.zeros(len(colour), int)
        into[self._region_of_face] = joined._region_of_face
        return joined, into

    @cached_property
    def polygons(self) -> np.ndarray:
        return polygons_of(self.edges.start, self.edges.ring, self.edges.region)

    @cached_property
    def area(self) -> np.ndarray:
        return region_areas(self.edges.start, self.edges.ring, self.edges.region)

    @cached_property
    def perimeter(self) -> np.ndarray:
        return np.bincount(self.edges.region, self.edges.length)

    @cached_property
    def thickness(self) -> np.ndarray:
        """The width of each region if it is a strip, and its inner radius if it is compact."""
        return strip_width(self.area, self.perimeter)

    def areas_by_colour(self) -> Iterator[tuple[int, Geometry]]:
        """Give the number of each colour, and all the area in which it shows."""
        for number in np.unique(self.colour).tolist():
            yield number, side_by_side(self.polygons[self.colour == number])


def visible_regions(marks: Sequence[Mark], box: Box, palette: Numbering, may_split: bool = False) -> Regions:
    """Cut a box into regions of one colour.

    Raises TooIntricate beyond the limits, and sooner if the caller `may_split` the box.
    """
    stacking = Stacking(without_idle_masks(_not_buried(marks, box)), box)
    faces = arrangement_in(box)
    outlines, bridges, clearance = stacking.outlines()
    faces.add(*outlines)
    faces.add(*bridges, are_bridges=True)
    cut(faces, len(outlines[0]), may_split)
    colour = stacking.colours_at(faces.probes(clearance), palette.number)
    # An area that is too thin to print takes the colour that lies beyond its longest side.
    slivers, beyond, _ = faces.slivers(colour, TOUCHING, crosses_bridges=False)
    is_in_box = ((as_points(beyond) > box[:2]) & (as_points(beyond) < box[2:])).all(axis=1)
    colour[slivers[is_in_box]] = stacking.colours_at(beyond[is_in_box], palette.number)
    # That can leave specks with next to no area, which join their neighbours.
    for _ in range(_SPECK_ROUNDS):
        specks, _, across = faces.slivers(colour, 1 / GRID, crosses_bridges=True)
        if np.array_equal(specks, across):
            break
        colour[specks] = colour[across]
    return Regions(faces, colour, stacking)


def _not_buried(marks: Sequence[Mark], box: Box) -> Sequence[Mark]:
    for index in reversed(range(len(marks))):
        mark = marks[index]
        if mark.shape.is_box and not mark.clip.shapes and affine.holds(mark.bounds, box) and mark.hides:
            return [below for below in marks[:index] if below.part_of] + list(marks[index:])
    return marks
