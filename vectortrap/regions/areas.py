"""The first stage of a tile: from its marks to the areas that show, each in one colour."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vectortrap.errors import contained
from vectortrap.geometry.affine import Box
from vectortrap.geometry.outline import Outline
from vectortrap.model.marks import Mark
from vectortrap.plain_data import plain_data
from vectortrap.regions.cells import Cell, cell_of
from vectortrap.regions.colours.palette import Colour, unknown_colour
from vectortrap.regions.edges import Edges
from vectortrap.regions.faces import Regions, visible_regions
from vectortrap.regions.handmade import Rims, with_rims_widened
from vectortrap.regions.questions import RegionRules
from vectortrap.regions.slivers import seen_through_slivers


@plain_data
class VisibleAreas:
    regions: Regions
    #: By number. A repeating pattern is stood in for by its commonest colour.
    colours: list[Colour]
    #: The regions' boundaries as they are drawn.
    outlines: Edges
    #: The same boundaries as they print, with the colours on the two sides of a sliver facing each other.
    edges: Edges
    #: The numbers of the colours that somewhere let the paper show through.
    see_through: list[int]
    #: One cell of each colour that is a repeating pattern, by the number of that colour.
    cells: dict[int, Cell]
    #: The thin regions that may be traps which the designer has drawn.
    rims: Rims
    #: The outlines of the spreads that the designer has drawn too narrow, by the region that they lie in.
    handmade_traps: dict[int, Outline]

    def polygons_of(self, colour: int) -> np.ndarray:
        return self.regions.polygons[self.regions.colour == colour]


def find_areas(marks: Sequence[Mark], box: Box, rules: RegionRules, may_split: bool = False) -> VisibleAreas:
    """Find what shows in a box of the page.

    Raises TooIntricate beyond the limits. If the caller `may_split` the box, it does so as soon as that would pay.
    """
    palette = rules.palette()
    widened = with_rims_widened(visible_regions(marks, box, palette, may_split), palette.colours, rules)
    regions = widened.regions
    outlines = widened.regions.edges
    colours = [colour.as_far_as_known for colour in palette.colours]
    cells = {}
    for number in np.unique(regions.colour).tolist():
        if colours[number].is_patterned:
            try:
                cells[number] = cell_of(colours[number], rules.margin, rules.palette())
                colours[number] = cells[number].colours[0].colour
            except ValueError as fault:
                colours[number] = unknown_colour(contained(fault), colours[number].stack)
    known = np.array([colour.unknown is None for colour in colours])
    edges = seen_through_slivers(regions, outlines, rules.usual_width, known, may_split)
    return VisibleAreas(
        regions, colours, outlines, edges, list(palette.see_through), cells, widened.rims, widened.handmade_traps
    )
