"""What shows in a box of the page: its regions, their edges, and the rules' decision at each."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from vectortrap.errors import contained
from vectortrap.geometry.affine import Box
from vectortrap.geometry.polygons import IntRing
from vectortrap.model.marks import Mark
from vectortrap.regions.cells import Cell, cell_of
from vectortrap.regions.colours import Colour, unknown_colour
from vectortrap.regions.edges import Edges
from vectortrap.regions.faces import Regions, visible_regions
from vectortrap.regions.slivers import seen_through_slivers
from vectortrap.rules.rulebook import MOST_UNDERLAP, Rulebook
from vectortrap.trappers.handmade import widened
from vectortrap.trappers.judging import Judged, judge

#: As x + iy.
DIRECTIONS = np.exp(2j * np.pi * np.arange(8) / 8)
#: A colour must be this many points wide to be sure of a pixel.
PAST_SLIVERS = 2 * MOST_UNDERLAP


def nearest_direction(heading: np.ndarray) -> np.ndarray:
    """For edges that head these ways, give the number of the direction that leads most nearly to their left."""
    return np.rint(np.angle(1j * heading) / (2 * np.pi) * len(DIRECTIONS)).astype(int) % len(DIRECTIONS)


@dataclass(frozen=True)
class Visible:
    regions: Regions
    #: The regions' boundaries as they are drawn, and the same with the colours beside a sliver facing each other.
    outlines: Edges
    edges: Edges
    judged: Judged
    #: The numbers of the colours that somewhere let the paper show through.
    sheer: list[int]
    #: By the number of each colour that is a repeating pattern. `judged` has its commonest colour in its place.
    cells: dict[int, Cell]
    #: The edits of colours that meet only across a rim which the designer has drawn.
    edits_at_rims: frozenset[int]
    #: The outlines of the spreads that the designer has drawn too narrow, by the region that they lie in.
    handmade_traps: dict[int, list[IntRing]]

    @property
    def colours(self) -> list[Colour]:
        return self.judged.colours

    def polygons_of(self, colour: int) -> np.ndarray:
        return self.regions.polygons[self.regions.colour == colour]

    def at_patterns(self) -> np.ndarray:
        """Whether a repeating pattern lies on either side of each judged edge."""
        edges, patterned = self.judged.edges, list(self.cells)
        return np.isin(edges.near, patterned) | np.isin(edges.far, patterned)

    def judged_with(self, others: Mapping[int, Colour], only: int, rules: Rulebook) -> Visible:
        """With the edges of the colour `only` judged anew, and `others` in the place of some colours."""
        colours = [others.get(number, own) for number, own in enumerate(self.colours)]
        return replace(self, judged=judge(self.edges, self.regions, colours, rules, only))

    def by_direction(self, wanted: np.ndarray, rules: Rulebook) -> Iterator[tuple[np.ndarray, complex]]:
        """The wanted edges that get a trap, by the way that it spreads, and a step just across the widest of each."""
        judged = self.judged
        width = judged.decision.widest[judged.case] * wanted * rules.tallness
        way = nearest_direction(judged.edges.heading)
        for each in np.unique(way[width > 0]):
            yield wanted & (way == each), DIRECTIONS[each] * (width[way == each].max() + PAST_SLIVERS)


def visible_in(marks: Sequence[Mark], box: Box, rules: Rulebook, may_split: bool) -> Visible:
    palette = rules.palette()
    drawn = widened(visible_regions(marks, box, palette, may_split), palette.colours, rules)
    regions, outlines = drawn.regions, drawn.edges
    colours, cells = [colour.as_far_as_known for colour in palette.colours], {}
    for number in np.unique(regions.colour).tolist():
        if colours[number].tiled:
            try:
                cells[number] = cell_of(colours[number], rules.margin, rules.palette())
                colours[number] = cells[number].colours[0].colour
            except ValueError as fault:
                colours[number] = unknown_colour(contained(fault), colours[number].stack)
    known = np.array([colour.unknown is None for colour in colours])
    edges = seen_through_slivers(regions, outlines, rules.usual_width, known)
    judged = judge(edges, regions, colours, rules)
    return Visible(regions, outlines, edges, judged, list(palette.sheer), cells, drawn.edits_met, drawn.rims)
