"""Slivers too thin to print: a needle point, or the ground that shows between two shapes that nearly meet.

Spread by a full trap width, one would print as a line that the artwork does not have. So the colours on its two
sides are made to face each other, as they will on the plate:

    near | sliver | beyond          the near edge's twin becomes the edge of `beyond`
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vectortrap.geometry.arrays import length_along, numbered, run_numbers, run_starts
from vectortrap.geometry.bitmap import extreme_nearby
from vectortrap.geometry.tolerances import THINNEST_PRINTED, THINNEST_STRIP, TOUCHING
from vectortrap.kernels.nearby import NearbyEdges
from vectortrap.regions.edges import OUTSIDE, Edges
from vectortrap.regions.faces import Regions

#: Within this many trap widths of a thick part of the same colour, a thin part is only a corner of it.
_CORNER = 1.0
#: The cosine above which two edges run the same way.
_SAME_WAY = 0.85
#: In widths of the widest sliver: the outline of a speck.
_LONGEST_SPECK = 12
#: Of one edge.
_MOST_PIECES = 200
#: An edge sees through no more slivers than this.
_MOST_SIDE_BY_SIDE = 3
_PIECES_OF_A_WEDGE = 6
_UNDER_HALF = 0.49
#: In points: ground this wide prints, unless the traps are wider than those of large format.
_PRINTS_IN_ANY_PROCESS = 0.5
_LARGE_FORMAT = 2.5


def widest_sliver(trap_width: float) -> float:
    """Give the width, in points, below which the ground that shows between later objects does not print.

    Both neighbours gain on it, and more so in a coarse process, which shows in its trap width. So it goes by that.
    """
    always_prints = max(_PRINTS_IN_ANY_PROCESS, _PRINTS_IN_ANY_PROCESS + trap_width - _LARGE_FORMAT)
    return max(THINNEST_PRINTED, min(_UNDER_HALF * trap_width, always_prints))


def seen_through_slivers(
    regions: Regions, edges: Edges, trap_width: float, known: np.ndarray, may_split: bool = False
) -> Edges:
    """Make the colours on the two sides of each sliver face each other.

    `known` says for each colour whether its plates are. Other colours are never taken for slivers.
    If the caller `may_split` the tile, this raises TooIntricate where it has very many.
    """
    widest = widest_sliver(trap_width)
    is_speck = _is_speck(regions, widest) & known[regions.colour]
    is_suspect = _faces_closely(edges, np.flatnonzero(known[edges.near]), widest) | is_speck[edges.region]
    if not is_suspect.any():
        return edges

    # An edge may be a sliver's along only a part of its length, so the suspects are cut into short pieces.
    is_cut = is_suspect | is_suspect[edges.twin]
    longest = np.where(is_cut, np.maximum(2 * widest, edges.length / _MOST_PIECES), np.inf)
    counts = edges.piece_counts(longest)
    if may_split:
        edges.check_crowding(np.where(is_cut, counts, 0))
    pieces = edges.divided(longest)

    own, opposite, thickness = thin_places(pieces, np.flatnonzero(np.repeat(is_suspect, counts)), widest)
    is_thin = _too_thin(regions, pieces, own, opposite, thickness)
    thin_edges = np.union1d(own[is_thin], _round_thin_specks(regions, pieces, is_speck))
    sliver = _far_from_thick_parts(pieces, thin_edges, 2 * widest, _CORNER * trap_width)
    sliver = sliver[pieces.twin[sliver] != OUTSIDE]
    if not len(sliver):
        return edges
    beyond = np.full(len(pieces.near), OUTSIDE)
    beyond[own[is_thin]] = pieces.twin[opposite[is_thin]]
    seen_through = _with_widths(_past_sliver_ends(_facing_beyond(pieces, sliver, beyond), widest))
    # Where a wedge between two colours opens out, the account needs short pieces to measure it by.
    is_narrow, is_wedge = np.zeros((2, 1, len(beyond)), bool)
    is_narrow[0, own] = True
    is_wedge[0, own] = pieces.far[own] != pieces.far[opposite]
    opens_out = extreme_nearby(is_wedge, _PIECES_OF_A_WEDGE, np.maximum) & ~is_narrow
    whole = run_numbers(np.repeat(np.arange(len(counts)), counts), np.cumsum(opens_out))
    return _joined_again(seen_through, whole, pieces.twin)


def _is_speck(regions: Regions, widest: float) -> np.ndarray:
    """A speck has no opposite sides to tell it by. It is sure of a pixel only if a square of the least width fits."""
    diagonal = np.sqrt(2) * widest
    return (2 * regions.thickness < diagonal) & (regions.perimeter < _LONGEST_SPECK * widest)


def _faces_closely(edges: Edges, chosen: np.ndarray, widest: float) -> np.ndarray:
    """Tell which edges face another of the `chosen` across their region, less than `widest` away."""
    any_width = np.full(len(chosen), -np.inf)
    is_close = np.zeros(len(edges.near), bool)
    is_close[_nearby(edges, chosen).facing(any_width, np.full(len(chosen), widest), edges.region)] = True
    return is_close


def _round_thin_specks(regions: Regions, edges: Edges, is_speck: np.ndarray) -> np.ndarray:
    """Give all the edges of the specks that will not print."""
    rims = np.flatnonzero(is_speck[edges.region])
    is_thin = _too_thin(regions, edges, rims, rims, regions.thickness[edges.region[rims]])
    return np.flatnonzero(np.isin(edges.region, edges.region[rims[is_thin]]))


def _facing_beyond(edges: Edges, sliver: np.ndarray, beyond: np.ndarray) -> Edges:
    """Make each edge that faces a `sliver` face what lies `beyond` that edge of it."""
    on_sliver = np.isin(np.arange(len(edges.near)), sliver)
    twin = edges.twin
    for _ in range(_MOST_SIDE_BY_SIDE):
        twin = np.where(on_sliver[twin] & (twin != OUTSIDE), beyond[twin], twin)
    return replace(edges, twin=np.where(twin == OUTSIDE, edges.twin, twin), on_sliver=on_sliver)


def _past_sliver_ends(edges: Edges, widest: float) -> Edges:
    """Let an edge on which a sliver ends go on facing the colour before it, so that its trap has no slit."""
    faces_sliver = edges.on_sliver[edges.twin] & (edges.twin != OUTSIDE) & ~edges.on_sliver
    rows = np.flatnonzero(faces_sliver)
    if not len(rows):
        return edges
    # A sliver's end may be in several pieces.
    starts_end = (np.diff(rows, prepend=-2) != 1) | (np.diff(edges.ring[rows], prepend=-1) != 0)
    end = np.cumsum(starts_end) - 1
    before = edges.preceding[rows[starts_end]][end]
    twin = edges.twin.copy()
    goes_on = (np.bincount(end, edges.length[rows])[end] < widest) & ~faces_sliver[before] & (twin[before] != OUTSIDE)
    goes_on &= length_along(edges.heading[rows], edges.heading[before]) > _SAME_WAY
    twin[rows[goes_on]] = twin[before[goes_on]]
    return replace(edges, twin=twin)


def _with_widths(edges: Edges) -> Edges:
    across = np.abs(length_along(edges.start[edges.twin] - edges.start, edges.inward))
    return replace(edges, apart=np.where(edges.twin == OUTSIDE, 0, across))


def _joined_again(pieces: Edges, whole: np.ndarray, own_twin: np.ndarray) -> Edges:
    """Join the pieces of each `whole` edge that have fared alike. Most were suspected in vain.

    `own_twin` is the piece that lies right across from each, whether that is a sliver's or not.
    """
    is_inner = own_twin != OUTSIDE
    width_class = np.digitize(pieces.apart, (TOUCHING, THINNEST_PRINTED))
    for _ in range(2):  # what the first round parts on one side of a sliver, the second parts on its other
        starts = run_starts(
            run_numbers(whole, pieces.on_sliver, width_class, np.where(is_inner, whole[pieces.twin], 0))
        )
        is_start = np.zeros(len(whole) + 1, bool)
        is_start[starts] = True
        # The two sides of a boundary run opposite ways, and must be parted at the same points.
        is_start[own_twin[starts[is_inner[starts]]] + 1] = True
        whole = np.cumsum(is_start[:-1]) - 1
    first = run_starts(whole)
    twin = np.where(is_inner[first], whole[pieces.twin[first]], OUTSIDE)
    return pieces.from_corners(pieces.start[first], first, twin)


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
    stacking = regions.stacking

    def tops_at(rows: np.ndarray, *depths: np.ndarray | float) -> np.ndarray:
        points = [edges.middle[own[rows]] + edges.inward[own[rows]] * depth for depth in depths]
        return stacking.tops_at(np.concatenate(points)).reshape(len(depths), -1, 3)

    is_thin = thickness < THINNEST_PRINTED
    rows = np.flatnonzero(is_thin & stacking.is_stroke.any())
    [inside] = tops_at(rows, thickness[rows] / 2)[..., 0]
    in_stroke = stacking.is_stroke[inside]
    [just_before] = tops_at(rows[in_stroke], -TOUCHING / 2)[..., 0]
    is_thin[rows[in_stroke]] = inside[in_stroke] <= just_before

    # Any other place is looked at in its middle, at two steps before its near side, and at two beyond its far side.
    rows = np.flatnonzero(~is_thin)
    width = thickness[rows]
    found = tops_at(rows, width / 2, -TOUCHING / 2, -THINNEST_PRINTED, width + TOUCHING / 2, width + THINNEST_PRINTED)
    inside, just_before, _, just_beyond, _ = tops = found[..., :2]
    layers_inside, layers_before, _, layers_beyond, _ = found[..., 2]
    is_covered = (tops[1:].max(axis=0) > inside).any(axis=1) | (edges.twin[opposite[rows]] == OUTSIDE)
    # Under a see-through object it is one more layer than both its sides, or else a mere strip between two edges.
    same_tops = (just_before == inside).all(axis=1) | (just_beyond == inside).all(axis=1)
    is_strip = same_tops & (layers_inside <= np.maximum(layers_before, layers_beyond)) & (width < THINNEST_STRIP)
    is_thin[rows] = is_covered | is_strip
    return np.asarray(is_thin)


def _far_from_thick_parts(edges: Edges, thin_edges: np.ndarray, shortest: float, corner: float) -> np.ndarray:
    """Pick the thin edges, and their tips, that lie more than `corner` round their ring from a thick part."""
    rows = np.flatnonzero(np.isin(edges.ring, edges.ring[thin_edges]))
    # Each ring is gone round three times, so that the middle lap sees what lies on both sides of it.
    ring = np.tile(numbered(edges.ring[rows]), 3)
    lap = np.repeat(np.arange(3), len(rows))
    order = np.lexsort((lap, ring))
    ring = ring[order]
    rows = np.tile(rows, 3)[order]
    length = edges.length[rows]

    is_thick = ~np.isin(rows, thin_edges)
    run = run_numbers(ring, is_thick)
    is_thick &= np.bincount(run, length)[run] > shortest  # a shorter one is only the sliver's tip

    # The rings are laid end to end, too far apart to bear on each other.
    end = np.cumsum(length) + ring * 2 * corner
    middle = end - length / 2
    thick_before = np.maximum.accumulate(np.where(is_thick, end, -np.inf))
    thick_after = np.minimum.accumulate(np.where(is_thick, end - length, np.inf)[::-1])[::-1]
    is_far = np.minimum(middle - thick_before, thick_after - middle) > corner
    return rows[(lap[order] == 1) & ~is_thick & is_far]
