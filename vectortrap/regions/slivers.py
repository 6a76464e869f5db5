"""Slivers too thin to print: a needle point, or the ground that shows between two shapes that nearly meet.

Spread by a full trap width, one would print as a line that the artwork does not have. So the colours on its two
sides are made to face each other, as they will on the plate:

    near | sliver | beyond          the near edge's twin becomes the edge of `beyond`
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vectortrap.geometry.tolerances import THINNEST_PRINTED, THINNEST_STRIP, TOUCHING
from vectortrap.kernels.nearby import NearbyEdges
from vectortrap.regions.edges import OUTSIDE, Edges
from vectortrap.regions.faces import Regions

#: Within this many trap widths of a thick part of the same colour, a thin part is only a corner of it.
_CORNER = 1.0
#: The cosine of the angle below which two edges are the opposite sides of something.
_OPPOSED = -0.85
_LONGEST_SPECK = 12
_MOST_PIECES, _MOST_SIDE_BY_SIDE = 200, 3


def widest_sliver(trap_width: float) -> float:
    """Give the width, in points, below which the ground that shows between later objects does not print.

    Both neighbours gain on it, and more so in a coarse process, which shows in its trap width. So it is just under half
    a trap width; but half a point prints in any process short of large format, with its traps of over 2.5 pt.
    """
    return max(THINNEST_PRINTED, min(0.49 * trap_width, max(0.5, trap_width - 2)))


def seen_through_slivers(
    regions: Regions, edges: Edges, trap_width: float, known: np.ndarray, may_split: bool = False
) -> Edges:
    """Make the colours on the two sides of each sliver face each other.

    `known` says for each colour whether its plates are. Other colours are never taken for slivers.
    If the caller `may_split` the tile, this raises TooIntricate where it has very many.
    """
    widest = widest_sliver(trap_width)
    suspects = np.zeros(len(edges.near) + 1, bool)  # the last stands for OUTSIDE
    chosen = np.flatnonzero(known[edges.near])
    suspects[
        _nearby(edges, chosen).facing(np.full(len(chosen), -np.inf), np.full(len(chosen), widest), edges.region)
    ] = True
    perimeter = regions.perimeter
    inradius = regions.thickness
    # A speck has no opposite sides to tell it by. It is sure of a pixel only if a square of the least width fits in.
    is_speck = (2 * inradius < np.sqrt(2) * widest) & (perimeter < _LONGEST_SPECK * widest) & known[regions.colour]
    suspects[:-1] |= is_speck[edges.region]
    if not suspects.any():
        return edges
    suspects, long = suspects[:-1], ~suspects[:-1] & ~suspects[edges.twin]
    longest = np.where(long, np.inf, np.maximum(2 * widest, edges.length / _MOST_PIECES))
    counts = edges.piece_counts(longest)
    if may_split:
        edges.check_crowding(counts * ~long)
    pieces = edges.divided(longest)
    suspects = np.repeat(suspects, counts)
    own, opposite, thickness = _nearby(pieces, np.flatnonzero(suspects)).thicknesses(widest)
    thin = _too_thin(regions, pieces, own, opposite, thickness)
    beyond = np.full(len(pieces.near), OUTSIDE)
    beyond[own[thin]] = pieces.twin[opposite[thin]]
    rims = np.flatnonzero(is_speck[pieces.region])
    specks = pieces.region[rims[_too_thin(regions, pieces, rims, rims, inradius[pieces.region[rims]])]]
    thin_edges = np.union1d(own[thin], np.flatnonzero(np.isin(pieces.region, specks)))
    sliver = _far_from_thick_parts(pieces, thin_edges, 2 * widest, _CORNER * trap_width)
    sliver = sliver[pieces.twin[sliver] != OUTSIDE]
    if not len(sliver):
        return edges
    twin, on_sliver = pieces.twin.copy(), np.isin(np.arange(len(pieces.near)), sliver)
    for _ in range(_MOST_SIDE_BY_SIDE):
        twin = np.where(on_sliver[twin] & (twin != OUTSIDE), beyond[twin], twin)
    pieces = replace(pieces, twin=np.where(twin == OUTSIDE, pieces.twin, twin), on_sliver=on_sliver)
    return _past_sliver_ends(pieces, widest)


def _past_sliver_ends(edges: Edges, widest: float) -> Edges:
    """Let an edge on which a sliver ends go on facing the colour before it, so that its trap has no slit."""
    faces_sliver = edges.on_sliver[edges.twin] & (edges.twin != OUTSIDE) & ~edges.on_sliver
    rows = np.flatnonzero(faces_sliver)
    if not len(rows):
        return edges
    # A sliver's end may be in several pieces.
    starts_end = (np.diff(rows, prepend=-2) != 1) | (np.diff(edges.ring[rows], prepend=-1) != 0)
    end = np.cumsum(starts_end) - 1
    before, twin = edges.preceding[rows[starts_end]][end], edges.twin.copy()
    goes_on = (np.bincount(end, edges.length[rows])[end] < widest) & ~faces_sliver[before] & (twin[before] != OUTSIDE)
    goes_on &= (edges.heading[rows] * edges.heading[before].conj()).real > -_OPPOSED
    twin[rows[goes_on]] = twin[before[goes_on]]
    return replace(edges, twin=twin)


def facing_across(edges: Edges, chosen: np.ndarray, narrowest: np.ndarray, slack: float) -> np.ndarray:
    """Find those of `chosen` that face another of them across their region, at up to `slack` more than `narrowest`."""
    return _nearby(edges, chosen).facing(narrowest, narrowest + slack, edges.far)


def thin_places(edges: Edges, chosen: np.ndarray, widest: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Find those of `chosen` that lie less than `widest` across from another. Returns both, and the distance."""
    return _nearby(edges, chosen).thicknesses(widest)


def _nearby(edges: Edges, chosen: np.ndarray) -> NearbyEdges:
    return NearbyEdges(edges.start, edges.end, edges.region, chosen)


def _too_thin(
    regions: Regions, edges: Edges, own: np.ndarray, opposite: np.ndarray, thickness: np.ndarray
) -> np.ndarray:
    """Tell which thin places will not print.

    An object that is thin in itself always gets a pixel from the RIP, and a stroked hairline is meant to.
    """
    middle, inward = (edges.start[own] + edges.end[own]) / 2, 1j * edges.heading[own]
    aside = np.array([[TOUCHING / 2], [THINNEST_PRINTED]])
    depths = np.vstack((thickness / 2, np.zeros_like(thickness) - aside, thickness + aside))
    stacking = regions.stacking.tops_at((middle + inward * depths).ravel()).reshape(len(depths), -1, 3)
    (inside, *beside), layers = stacking[..., :2], stacking[..., 2]
    is_covered = (np.max(beside, axis=0) > inside).any(axis=1) | (edges.twin[opposite] == OUTSIDE)
    # Under a see-through object it is one more layer than both its sides, or else a mere strip between two edges.
    same_tops = (beside[0] == inside).all(axis=1) | (beside[2] == inside).all(axis=1)
    is_strip = same_tops & (layers[0] <= np.maximum(layers[1], layers[3])) & (thickness < THINNEST_STRIP)
    is_hairline = regions.stacking.is_stroke[inside[:, 0]] & (inside[:, 0] > beside[0][:, 0])
    return is_covered | is_strip | ((thickness < THINNEST_PRINTED) & ~is_hairline)


def _far_from_thick_parts(edges: Edges, thin_edges: np.ndarray, shortest: float, corner: float) -> np.ndarray:
    """Pick the thin edges, and their tips, that lie more than `corner` round their ring from a thick part."""
    rows = np.flatnonzero(np.isin(edges.ring, edges.ring[thin_edges]))
    thick, length = ~np.isin(rows, thin_edges), edges.length[rows]
    ring = np.unique(edges.ring[rows], return_inverse=True)[1]
    # Each ring is gone round three times, so that the middle lap sees what lies on both sides of it.
    lap = np.repeat(np.arange(3), len(rows))
    order = np.lexsort((lap, np.tile(ring, 3)))
    thick, length, ring, rows = (np.tile(column, 3)[order] for column in (thick, length, ring, rows))
    run = np.cumsum((np.diff(ring, prepend=-1) != 0) | np.diff(thick, prepend=False))
    thick &= np.bincount(run, length)[run] > shortest
    end = np.cumsum(length) + ring * 2 * corner
    last = np.maximum.accumulate(np.where(thick, end, -np.inf))
    following = np.minimum.accumulate(np.where(thick, end - length, np.inf)[::-1])[::-1]
    middle = end - length / 2
    return rows[(lap[order] == 1) & ~thick & (np.minimum(middle - last, following - middle) > corner)]
