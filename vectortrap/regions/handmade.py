"""Traps and keepaways that the designer has drawn, but too narrow.

The inks do not trade places at either edge of such a rim, so left alone it would keep the edge from being trapped
at all. It is counted as the colour that it lies in, and so gets the full width.
"""

from __future__ import annotations

from dataclasses import field

import numpy as np

from vectortrap.geometry.arrays import grouped, run_starts
from vectortrap.geometry.outline import Outline
from vectortrap.plain_data import plain_data
from vectortrap.regions.colours.palette import PAPER, Colour
from vectortrap.regions.edges import OUTSIDE
from vectortrap.regions.faces import Regions
from vectortrap.regions.questions import RegionRules

#: Each of a rim's two sides is at least this share of its outline.
_LEAST_SHARE = 0.2
#: A rim that has this share of the width is wide enough.
_NEARLY = 0.9


@plain_data
class Rims:
    """The thin regions that lie between two colours, and what the rules make of them. Every array is by rim."""

    colours: list[Colour]
    colour: np.ndarray
    sides: np.ndarray
    #: The colour that it is a trap in, and the width that it should have.
    host: np.ndarray
    width: np.ndarray
    #: The edits that match the colours on the two sides of any rim.
    edits_met: frozenset[int]

    @classmethod
    def asked(cls, rules: RegionRules, colours: list[Colour], colour: np.ndarray, sides: np.ndarray) -> Rims:
        return cls(colours, colour, sides, *rules.rims_as_traps(colours, colour, sides))

    def asked_again(self, rules: RegionRules) -> Rims | None:
        """Put the same rims to other rules. Returns None if they would widen them differently."""
        new = self.asked(rules, self.colours, self.colour, self.sides)
        return new if np.array_equal(new.host, self.host) and np.array_equal(new.width, self.width) else None


@plain_data
class WidenedRegions:
    regions: Regions
    rims: Rims
    #: The spreads that have been taken for the colour they lie in, by the number of that region.
    handmade_traps: dict[int, Outline] = field(default_factory=dict)


def with_rims_widened(regions: Regions, colours: list[Colour], rules: RegionRules) -> WidenedRegions:
    rims, sides, beside = _narrow_rims(regions, _NEARLY * rules.reach)
    judged = Rims.asked(rules, colours, regions.colour[rims], sides)
    thickness = regions.thickness[rims]
    # A keepaway stops at the middle. In a keyline centred on an edge, it would only take the colour's last pixel.
    of_host = np.where(judged.host == sides[:, 1], beside[:, 1], beside[:, 0])
    room = np.where((sides == PAPER).any(axis=1), (thickness + of_host) / 2, np.inf)
    is_too_narrow = thickness < _NEARLY * np.minimum(judged.width, room)
    if not is_too_narrow.any():
        return WidenedRegions(regions, judged)

    rims = rims[is_too_narrow]
    colour = regions.colour.copy()
    colour[rims] = judged.host[is_too_narrow]
    joined, into = regions.recoloured(colour)
    spreads = rims[_adds_ink(colours, regions.colour[rims], colour[rims])]
    outlines = {int(into[own[0]]): regions.edges.outline_of(own) for own in grouped(spreads, into)}
    return WidenedRegions(joined, judged, outlines)


def _narrow_rims(regions: Regions, widest: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Find the narrow regions that run between just two colours.

    Returns them, and two columns each for those colours and for the thickness of their thickest regions beside it.
    """
    edges = regions.edges
    is_narrow = (regions.thickness < widest) & (regions.colour != PAPER)
    chosen = np.flatnonzero(is_narrow[edges.region] & (edges.far != OUTSIDE))

    # A side is all the edges of a region that face one colour.
    colour_count = regions.colour.max() + 1
    codes, side = np.unique(edges.region[chosen] * colour_count + edges.far[chosen], return_inverse=True)
    region, far = np.divmod(codes, colour_count)
    beside = np.zeros(len(codes))
    np.maximum.at(beside, side, regions.thickness[edges.region[edges.twin[chosen]]])
    length = np.bincount(side, edges.length[chosen], len(codes))
    long_sides = np.flatnonzero(length > _LEAST_SHARE * regions.perimeter[region])

    starts = run_starts(region[long_sides])
    has_two = np.diff(starts, append=len(long_sides)) == 2
    both = long_sides[starts[has_two, None] + np.arange(2)]
    return region[both[:, 0]], far[both], beside[both]


def _adds_ink(colours: list[Colour], rim: np.ndarray, host: np.ndarray) -> np.ndarray:
    """Tell whether each rim is a spread, and no keepaway."""
    return np.array(
        [np.greater(colours[own].tints, colours[other].tints).any() for own, other in zip(rim, host, strict=True)]
    )
