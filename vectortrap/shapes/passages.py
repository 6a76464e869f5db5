"""Where a trap goes on beyond the region that it starts in, so that its plate has no notch.

It passes a boundary that hardly changes the colour, such as the clear frame of a shadow. With Overlap ends it also
passes into a third colour near the point where the three meet:

    spreading colour
    -------+-----------------
    trap    \\  trap              the trap from the wedge's edge goes on in the first colour,
    ---------\\---------------     and so the plate's edge is one straight line
    first     \\      wedge

The rules are asked again for each region that a trap passes into. All other edges near it are walls, which it may
have to keep clear of.
"""

from __future__ import annotations

import numpy as np

from vectortrap.geometry.arrays import (
    firsts_of,
    is_among,
)
from vectortrap.kernels.nearby import NearbyEdges
from vectortrap.regions.edges import OUTSIDE, Edges
from vectortrap.rules.edges.deciding import DecidedEdges
from vectortrap.rules.edges.onward import Passages
from vectortrap.rules.edges.strips import Strips
from vectortrap.shapes.clearance import Neighbourhood

#: A trap passes through no more regions than this, after its own.
_MOST_REGIONS = 3
#: In trap widths: how far from the meeting point an Overlap end goes on. That is enough for a wedge of 15 degrees.
_ROUND_A_JUNCTION = 8


def passages_of(
    strips: Strips, nearby: Neighbourhood, decided: DecidedEdges, passable: np.ndarray, may_pass: np.ndarray
) -> Passages:
    """Follow each strip from region to region.

    It crosses the edges that the rules call `passable`, and those near an Overlap end, if it `may_pass` them at all.
    """
    edges = nearby.edges
    count = len(strips.edge)
    colours = len(decided.colours)
    source = edges.far[strips.edge]
    at_junctions = _open_at_junctions(strips, edges, decided.is_slight, colours)

    # The strips that are on their way, and the region that each has come to. A visit is the two as one number.
    strip = np.arange(count)
    region = edges.region[strips.edge]
    visited = region * count + strip
    walls = []
    entries = [np.zeros((2, 0), int)]
    for step in range(_MOST_REGIONS + 1):
        asking, edge = nearby.pairs(strips.edge[strip], strips.width[strip], region)
        strip = strip[asking]
        is_open = may_pass[edge] & (passable[edge] | is_among(edge * colours + source[strip], at_junctions))
        visit = edges.region[edges.twin[edge]] * count + strip
        # An edge that leads back to where the trap has been is no wall: if it were, its twin would be one already.
        is_new = ~is_among(visit, visited) if step else np.ones(len(edge), bool)
        is_wall = is_new & (~is_open | (step == _MOST_REGIONS))
        walls.append(np.array([strip[is_wall], edge[is_wall]]))

        rows = np.flatnonzero(is_new & ~is_wall & (visit != visited[strip]))
        if not len(rows):
            break
        # A trap comes into each region by the edge that is nearest to its own.
        rows = rows[np.argsort(np.abs(edges.middle[edge[rows]] - edges.middle[strips.edge[strip[rows]]]))]
        rows = rows[firsts_of(visit[rows])]
        strip = strip[rows]
        entry = edges.twin[edge[rows]]
        region = edges.region[entry]
        visited = np.append(visited, visit[rows])
        entries.append(np.array([strip, entry]))

    strip, edge = np.hstack(walls)
    by_strip = np.argsort(strip, kind="stable")
    guest, entry = np.hstack(entries)
    by_region = np.lexsort((guest, edges.region[entry]))
    return Passages((strip[by_strip], edge[by_strip]), (guest[by_region], entry[by_region]))


def _open_at_junctions(strips: Strips, edges: Edges, is_slight: np.ndarray, colours: int) -> np.ndarray:
    """Find the edges with the third colour near each Overlap end, each coded with the colour that may pass it."""
    beside = np.column_stack((edges.preceding[strips.edge], edges.following[strips.edge]))
    strip, at_end = np.nonzero(strips.wraps & ~is_slight[beside])
    if not len(strip):
        return np.zeros(0, int)
    own = strips.edge[strip]
    third = beside[strip, at_end]
    sides = edges.region * colours + edges.far
    chosen = np.flatnonzero(is_among(sides, sides[third]) & (edges.far != OUTSIDE))
    points = np.where(at_end, edges.end[own], edges.start[own])
    reach = _ROUND_A_JUNCTION * strips.width[strip]
    junction, edge = NearbyEdges(edges.start, edges.end, sides, chosen).round_points(points, sides[third], reach)
    source = edges.far[own[junction]]
    return np.append(edge * colours + source, edges.twin[edge] * colours + source)
