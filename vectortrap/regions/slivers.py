"""Slivers too thin to print: a needle point, or the ground that shows between two shapes that nearly meet.

Spread by a full trap width, one would print as a line that the artwork does not have. So the colours on its two
sides are made to face each other, as they will on the plate:

    near | sliver | beyond          the near edge's twin becomes the edge of `beyond`
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from vectortrap.geometry.arrays import as_points, expand, run_starts
from vectortrap.geometry.tolerances import THINNEST_PRINTED, THINNEST_STRIP, TOUCHING
from vectortrap.regions.edges import OUTSIDE, REGION_SPACING, Edges
from vectortrap.regions.faces import Regions

#: Within this many trap widths of a thick part of the same colour, a thin part is only a corner of it.
_CORNER = 1.0
#: The cosine of the angle below which two edges are the opposite sides of something.
_OPPOSED = -0.85
#: Two shapes under one clip can leave a needle whose sides coincide, but for rounding either way.
_NO_WIDTH = 1e-6
_LONGEST_SPECK = 12
_BUNDLE, _OCTANTS = 8, 8
_MOST_PIECES, _MOST_SIDE_BY_SIDE = 200, 3


def widest_sliver(trap_width: float) -> float:
    """Give the width, in points, below which the ground that shows between later objects does not print.

    Both neighbours gain on it, and more so in a coarse process, which shows in its trap width. So it is just under half
    a trap width; but half a point prints in any process short of large format, with its traps of over 2.5 pt.
    """
    return max(THINNEST_PRINTED, min(0.49 * trap_width, max(0.5, trap_width - 2)))


def seen_through_slivers(regions: Regions, edges: Edges, trap_width: float, known: np.ndarray) -> Edges:
    """Make the colours on the two sides of each sliver face each other.

    `known` says for each colour whether its plates are. Other colours are never taken for slivers.
    """
    widest = widest_sliver(trap_width)
    suspects = np.zeros(len(edges.near) + 1, bool)  # the last stands for OUTSIDE
    suspects[_opposite_pairs(edges, np.flatnonzero(known[edges.near]), widest)[0]] = True
    perimeter = shapely.length(regions.polygons)
    inradius = regions.thickness
    # A speck has no opposite sides to tell it by. It is sure of a pixel only if a square of the least width fits in.
    is_speck = (2 * inradius < np.sqrt(2) * widest) & (perimeter < _LONGEST_SPECK * widest) & known[regions.colour]
    suspects[:-1] |= is_speck[edges.region]
    if not suspects.any():
        return edges
    suspects, long = suspects[:-1], ~suspects[:-1] & ~suspects[edges.twin]
    longest = np.where(long, np.inf, np.maximum(2 * widest, edges.length / _MOST_PIECES))
    pieces, suspects = edges.divided(longest), np.repeat(suspects, edges.piece_counts(longest))
    own, opposite, thickness = _thicknesses(pieces, np.flatnonzero(suspects), widest)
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
    own, other = _opposite_pairs(edges, chosen, float(narrowest.max(initial=0)) + slack)
    least, (tail, head) = narrowest[chosen.searchsorted(own)], _as_seen_from(edges, own, other)
    is_close = (np.minimum(tail.imag, head.imag) < least + slack) & (np.maximum(tail.imag, head.imag) > least)
    return np.unique(own[is_close & (edges.far[own] == edges.far[other])])


def _opposite_pairs(edges: Edges, chosen: np.ndarray, widest: float) -> tuple[np.ndarray, np.ndarray]:
    """Pair the `chosen` edges that face each other across less than `widest` of their own region."""
    if not len(chosen):
        return chosen, chosen
    # A few edges that follow each other and head the same way are searched for as one.
    octant = np.floor(np.angle(edges.heading[chosen]) / (2 * np.pi) * _OCTANTS + 0.5).astype(int) % _OCTANTS
    breaks = (np.diff(chosen, prepend=-2) != 1) | (np.arange(len(chosen)) % _BUNDLE == 0)
    starts = np.flatnonzero(
        breaks | (np.diff(octant, prepend=-1) != 0) | (np.diff(edges.ring[chosen], prepend=-1) != 0)
    )
    counts, region = np.diff(starts, append=len(chosen)), edges.region[chosen[starts]]
    ends = as_points(edges.start[chosen]), as_points(edges.end[chosen])
    low, high = np.minimum.reduceat(np.minimum(*ends), starts), np.maximum.reduceat(np.maximum(*ends), starts)
    apart = region[:, None] * (REGION_SPACING, 0)
    boxes = shapely.box(*(low + apart - widest / 2).T, *(high + apart + widest / 2).T)
    first, second = shapely.STRtree(boxes).query(boxes)
    turn = (octant[starts[first]] - octant[starts[second]]) % _OCTANTS
    facing = np.abs(turn - _OCTANTS // 2) <= 1
    first, second = first[facing], second[facing]
    pair, rank = expand(counts[first] * counts[second])
    row, column = np.divmod(rank, counts[second[pair]])
    own, other = chosen[starts[first[pair]] + row], chosen[starts[second[pair]] + column]
    tail, head = _as_seen_from(edges, own, other)
    close = (np.minimum(tail.imag, head.imag) < widest) & (np.maximum(tail.imag, head.imag) > -_NO_WIDTH)
    close &= (head.real < edges.length[own]) & (tail.real > 0)
    close &= (edges.heading[own] * edges.heading[other].conj()).real < _OPPOSED
    return own[close], other[close]


def _as_seen_from(edges: Edges, own: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give the other edge's start and end, with x along the own edge and y into its region."""
    frame = edges.heading[own].conj()
    return (edges.start[other] - edges.start[own]) * frame, (edges.end[other] - edges.start[own]) * frame


def _thicknesses(edges: Edges, chosen: np.ndarray, widest: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Find the edges whose region is thinner than `widest` at their middle.

    Returns them, the edge across from each, and the distance.
    """
    own, other = _opposite_pairs(edges, chosen, widest)
    tail, head = _as_seen_from(edges, own, other)
    share = (edges.length[own] / 2 - head.real) / (tail.real - head.real)
    thickness = head.imag + share * (tail.imag - head.imag)
    hits = np.flatnonzero((share >= 0) & (share <= 1) & (thickness > -_NO_WIDTH) & (thickness < widest))
    hits = hits[np.lexsort((thickness[hits], own[hits]))]
    nearest = hits[run_starts(own[hits])]
    return own[nearest], other[nearest], thickness[nearest]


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
    stretch = np.cumsum((np.diff(ring, prepend=-1) != 0) | np.diff(thick, prepend=False))
    thick &= np.bincount(stretch, length)[stretch] > shortest
    end = np.cumsum(length) + ring * 2 * corner
    last = np.maximum.accumulate(np.where(thick, end, -np.inf))
    following = np.minimum.accumulate(np.where(thick, end - length, np.inf)[::-1])[::-1]
    middle = end - length / 2
    return rows[(lap[order] == 1) & ~thick & (np.minimum(middle - last, following - middle) > corner)]
