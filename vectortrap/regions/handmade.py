"""Traps and keepaways that the designer has drawn, but too narrow.

The inks do not trade places at either edge of such a rim, so left alone it would keep the edge from being trapped
at all. It is counted as the colour that it lies in, and so gets the full width.
"""

from __future__ import annotations

from dataclasses import field

import numpy as np

from vectortrap.geometry.arrays import run_starts
from vectortrap.geometry.polygons import IntRing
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
    handmade_traps: dict[int, list[IntRing]] = field(default_factory=dict)


def with_rims_widened(regions: Regions, colours: list[Colour], rules: RegionRules) -> WidenedRegions:
    edges, perimeter = regions.edges, regions.perimeter
    thickness = regions.thickness
    narrow = (thickness < _NEARLY * rules.reach) & (regions.colour != PAPER)
    chosen = np.flatnonzero(narrow[edges.region] & (edges.far != OUTSIDE))
    keys, which = np.unique(edges.region[chosen] * len(colours) + edges.far[chosen], return_inverse=True)
    region, far = np.divmod(keys, len(colours))
    long = np.bincount(which, edges.length[chosen], len(keys)) > _LEAST_SHARE * perimeter[region]
    beside = np.zeros(len(keys))
    np.maximum.at(beside, which, thickness[edges.region[edges.twin[chosen]]])
    region, far, beside = region[long], far[long], beside[long]
    starts = run_starts(region)
    starts = starts[np.diff(starts, append=len(region)) == 2]
    rims, sides = region[starts], np.column_stack((far[starts], far[starts + 1]))
    judged = Rims.asked(rules, colours, regions.colour[rims], sides)
    host, width = judged.host, judged.width
    # A keepaway stops at the middle. In a keyline centred on an edge, it would only take the colour's last pixel.
    half_way = (thickness[rims] + beside[starts + (host == sides[:, 1])]) / 2
    room = np.where((sides == PAPER).any(axis=1), half_way, np.inf)
    too_narrow = thickness[rims] < _NEARLY * np.minimum(width, room)
    if not too_narrow.any():
        return WidenedRegions(regions, judged)
    colour = regions.colour.copy()
    colour[rims[too_narrow]] = host[too_narrow]
    darker = rims[too_narrow][_adds_ink(colours, regions.colour[rims[too_narrow]], host[too_narrow])]
    joined, into = regions.recoloured(colour)
    outlines: dict[int, list[IntRing]] = {}
    for rim in darker.tolist():
        outlines.setdefault(int(into[rim]), []).extend(edges.rings_of(rim))
    return WidenedRegions(joined, judged, outlines)


def _adds_ink(colours: list[Colour], rim: np.ndarray, host: np.ndarray) -> np.ndarray:
    """Tell whether each rim is a spread, and no keepaway."""
    return np.array(
        [np.greater(colours[own].tints, colours[other].tints).any() for own, other in zip(rim, host, strict=True)]
    )
