"""Cut the outlines of traps to the regions that they lie in, and hand them on to be coloured."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import shapely

from vectortrap.geometry.arrays import row_numbers
from vectortrap.geometry.polygons import IntRing, intersect_rings, ring_boxes, subtract_rings, with_slits_closed
from vectortrap.geometry.tolerances import JUST_INSIDE
from vectortrap.ink.tints import SAME_TINT
from vectortrap.model.traps import SPREADS, Outline, Trap
from vectortrap.rules.edges.deciding import DecidedEdges
from vectortrap.rules.edges.strips import Strips
from vectortrap.shapes.outlines import TrapOutline
from vectortrap.shapes.rays import continuing
from vectortrap.trappers.borders.colouring import Border, InkOutlines, coloured, inks_in
from vectortrap.trappers.protocol import Tile

_MANY = 6


@dataclass
class _Batch:
    """Runs that lie in the same region, face the same colour, and give the same inks the same tints."""

    strip: int
    #: The inks, with a bit for each plate, and a number for their tints.
    paint: tuple[int, int]
    #: Whether any of them is fainter than the colour that spreads, and whether any leaves a slit.
    is_faint: bool = False
    leaves_slit: bool = False
    rings: list[IntRing] = field(default_factory=list)
    underlaps: list[IntRing] = field(default_factory=list)


def cut_to_regions(outlines: Iterable[TrapOutline], strips: Strips, tile: Tile) -> list[Trap]:
    """Make the finished traps from the outlines of these strips."""
    edges, faint = tile.decided.edges, []
    near, far = edges.near[strips.host].tolist(), edges.far[strips.edge].tolist()
    borders: dict[tuple[int, int], Border] = {}
    for region, batches in _batches(outlines, strips, tile.decided).items():
        for batch, boundary in zip(batches, _near_each(tile.areas.outlines.rings_of(region), batches), strict=True):
            limit = boundary if batch.is_faint else boundary + batch.underlaps
            rings = intersect_rings(batch.rings, limit)
            if rings and batch.leaves_slit:
                rings = intersect_rings(rings + with_slits_closed(rings, tile.scene.rules.widest_slit), limit)
            if rings and batch.is_faint:
                # An underlap that is painted apart has one colour, which would be wrong along a gradient.
                is_flat = tile.colours[far[batch.strip]].tints is not None
                faint += [batch] * bool(is_flat and strips.underlap[batch.strip])
                if region in tile.areas.handmade_traps:  # the designer's own trap is stronger, and must keep its ink
                    rings = subtract_rings(rings, tile.areas.handmade_traps[region])
            if rings := tile.scene.inside_window(rings):
                if (pair := (near[batch.strip], far[batch.strip])) not in borders:
                    borders[pair] = Border(tile.decided, strips, *pair)
                borders[pair].by_inks.setdefault(batch.paint, InkOutlines(batch.strip)).outlines.append(rings)
    traps = [trap for border in borders.values() for trap in coloured(border, tile.scene)]
    return traps + list(_underlaps_apart(faint, strips, tile) if faint else ())


def _batches(outlines: Iterable[TrapOutline], strips: Strips, decided: DecidedEdges) -> dict[int, list[_Batch]]:
    """Gather the runs by the region that they lie in."""
    edges, varies = decided.edges, decided.varies()
    run_of = np.cumsum(~continuing(edges, strips))

    def anywhere_in_run(flags: np.ndarray) -> list[bool]:
        return list((np.bincount(run_of, flags) > 0)[run_of].tolist())

    is_faint = anywhere_in_run(((strips.tints_behind - strips.tints) * strips.inks > SAME_TINT).any(axis=1))
    leaves_slit = anywhere_in_run(np.zeros(len(run_of)) if strips.leaves_slit is None else strips.leaves_slit)
    # A thin object may get other tints than a large one of its colour. Where a colour varies, tiles carry the tints.
    is_flat, tints = ~varies[strips.edge] & ~varies[strips.host], np.zeros(len(run_of), int)
    tints[is_flat] = row_numbers(strips.tints[is_flat])
    region, far, tint = edges.region[strips.host].tolist(), edges.far[strips.edge].tolist(), tints.tolist()
    batches: dict[int, dict[tuple[int, int, int], _Batch]] = defaultdict(dict)
    for run in outlines:
        strip = run.first_strip
        own, key = batches[region[strip]], (far[strip], run.inks, tint[strip])
        if key not in own:
            own[key] = _Batch(strip, key[1:])
        batch = own[key]
        batch.is_faint |= is_faint[strip]
        batch.leaves_slit |= leaves_slit[strip]
        batch.rings.append(run.ring)
        batch.underlaps.append(run.underlap)
    return {number: list(own.values()) for number, own in batches.items()}


def _near_each(boundary: list[IntRing], batches: list[_Batch]) -> list[list[IntRing]]:
    """Pick the rings of a region that are near each batch, to make clipping quicker."""
    if len(boundary) < _MANY or len(batches) < _MANY:
        return [boundary] * len(batches)
    tree = shapely.STRtree(ring_boxes(boundary))
    return [[boundary[ring] for ring in np.unique(tree.query(ring_boxes(each.rings))[1])] for each in batches]


def _underlaps_apart(batches: list[_Batch], strips: Strips, tile: Tile) -> Iterator[Trap]:
    """Paint the underlaps of faint traps in the tints of the colour that they lie in.

    A RIP gives the pixels on an edge to the upper of its two colours. The underlap and the trap both touch them, so
    the one on the upper colour's side is painted last.
    """
    edges, edge = tile.decided.edges, strips.edge[[batch.strip for batch in batches]]
    middles, across = (edges.start[edge] + edges.end[edge]) / 2, 1j * edges.heading[edge] * JUST_INSIDE
    own, other = tile.areas.regions.stacking.tops_at(np.append(middles + across, middles - across))[:, 0].reshape(2, -1)
    for batch, is_upper in zip(batches, (other > own).tolist(), strict=True):
        if rings := tile.scene.inside_window(batch.underlaps):
            paint = tile.scene.overprint(
                strips.tints_behind[batch.strip], inks_in(batch.paint[0], len(tile.scene.rules.plates))
            )
            yield Trap(Outline.of(rings), paint, stage=SPREADS, strength=1 if is_upper else -1)
