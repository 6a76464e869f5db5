"""What one cell of a repeating pattern shows, on the ground that the pattern lies on."""

from __future__ import annotations

from dataclasses import replace

from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.lattice import Lattice
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.shape import Clip, Shape, box_shape
from vectortrap.model.marks import NORMAL, Group, Mark, Patterned
from vectortrap.model.traps import CellMask
from vectortrap.plain_data import plain_data
from vectortrap.regions.colours.palette import Colour, Palette
from vectortrap.regions.faces import visible_regions
from vectortrap.regions.outlines import with_outlines

_MOST_MARKS = 50_000


@plain_data
class CellColour:
    """One colour of a pattern, and where it shows in and round the first cell."""

    colour: Colour
    area: Geometry


@plain_data
class Cell:
    """`period` is the first cell, and `marks` are all that lie in `box`, which has a margin round it."""

    lattice: Lattice
    period: Shape
    box: Box
    marks: list[Mark]
    #: The commonest first.
    colours: list[CellColour]

    def mask_of(self, area: Geometry) -> CellMask | None:
        """Make the mask that lets a trap through in `area` of every cell. None if that is nothing."""
        outline = Outline.of_area(area.intersection(self.period.area))
        return CellMask(self.lattice, (outline,)) if outline else None


def cell_of(patterned: Colour, margin: float, palette: Palette) -> Cell:
    """Work out what one cell of a patterned colour shows. Raises ValueError if its colours are not known."""
    lattice = next(mark.paint.lattice for mark in patterned.stack if isinstance(mark.paint, Patterned))
    period = box_shape(lattice.period, lattice.matrix)
    box = affine.padded(period.bounds, margin)
    marks = [each for mark in patterned.stack for each in cells_over(mark, box)]
    regions = visible_regions(marks, box, palette)
    parts = [CellColour(palette.colours[number], area) for number, area in regions.areas_by_colour()]
    for part in parts:
        if part.colour.unknown:
            raise ValueError(part.colour.unknown)
    showing = [part for part in parts if part.area.intersects(period.area)]
    return Cell(lattice, period, box, marks, sorted(showing, key=lambda part: -part.area.area))


def cells_over(mark: Mark, box: Box) -> list[Mark]:
    """Give the marks that paint all of `box` as this one paints its own shape."""
    clip = Clip(box)
    if not isinstance(mark.paint, Patterned):
        return [replace(mark, shape=box_shape(box), clip=clip, bounds=box)]
    if mark.paint.lattice.count(box) * len(mark.paint.cell) > _MOST_MARKS:
        raise ValueError("a pattern is too fine or too complex to trap")
    groups = () if mark.is_plain else (*mark.groups, Group(mark.blend))
    copies = (
        each.placed(dx, dy, clip, NORMAL, groups, mark.part_of)
        for dx, dy in mark.paint.lattice.places(box)
        for each in mark.paint.cell
    )
    return [each for copy in copies if copy for each in with_outlines(copy)]
