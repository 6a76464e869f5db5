"""Cut the outlines of traps to the regions that they lie in, and hand them on to be coloured."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vectortrap.geometry.arrays import cases_of, groups, row_numbers
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.tolerances import JUST_INSIDE
from vectortrap.ink.tints import SAME_TINT
from vectortrap.model.traps import SPREADS, Trap
from vectortrap.plain_data import plain_data
from vectortrap.rules.edges.deciding import DecidedEdges
from vectortrap.rules.edges.strips import Strips
from vectortrap.shapes.outlines import RunOutlines
from vectortrap.shapes.rays import continuing
from vectortrap.trappers.borders.colouring import Border, InkOutline, coloured
from vectortrap.trappers.borders.shading import Shader
from vectortrap.trappers.protocol import Tile


@plain_data
class _Batches:
    """Runs that lie in one region, face the same colour, and give the same inks the same tints are cut together.

    Every array is by batch, and the outlines have a piece for each.
    """

    strip: np.ndarray
    region: np.ndarray
    inks: np.ndarray
    #: Batches with the same number are painted alike: in one colour, along its edge with one other colour.
    paint: np.ndarray
    #: Whether any of its runs is fainter than the colour that spreads, and whether any leaves a slit.
    is_faint: np.ndarray
    leaves_slit: np.ndarray
    depth: np.ndarray
    rings: Outline
    underlaps: Outline


def cut_to_regions(runs: RunOutlines, strips: Strips, tile: Tile) -> list[Trap]:
    """Make the finished traps from the outlines of these strips."""
    if not len(runs.first_strip):
        return []
    batches = _batches(runs, strips, tile.decided)
    if strips.raises and tile.scene.rules.may_darken:  # a faint trap is then blended, and lightens nothing
        batches = replace(batches, is_faint=np.zeros_like(batches.is_faint))
    outline = _inside_regions(batches, tile)
    near = tile.decided.edges.near[strips.host[batches.strip]]
    far = tile.decided.edges.far[strips.edge[batches.strip]]
    along = _strips_by_colours(strips, tile.decided)
    borders: dict[tuple[int, int], Border] = {}
    for _, alike in outline.parted(batches.paint[outline.piece]):
        first = alike.piece[0]
        if (pair := (int(near[first]), int(far[first]))) not in borders:
            borders[pair] = Border(tile.decided, strips, *pair, along[pair])
        borders[pair].parts.append(InkOutline(batches.strip[first], batches.inks[first], alike))
    traps = coloured(borders.values(), Shader(strips, tile.decided, tile.scene))
    # An underlap that is painted apart has one colour, which would be wrong along a gradient.
    is_flat = np.array([colour.tints is not None for colour in tile.colours])[far]
    apart = batches.is_faint & is_flat & (strips.underlap[batches.strip] > 0)
    apart &= np.bincount(outline.piece, minlength=len(apart)) > 0
    if apart.any():
        traps += _underlaps_apart(batches, apart, strips, tile)
    return traps


def _strips_by_colours(strips: Strips, decided: DecidedEdges) -> dict[tuple[int, int], np.ndarray]:
    """Gather the strips by the colour that they lie in and the colour that they face."""
    near = decided.edges.near[strips.host]
    far = decided.edges.far[strips.edge]
    return {(int(near[rows[0]]), int(far[rows[0]])): rows for rows in groups(near * len(decided.colours) + far)}


def _batches(runs: RunOutlines, strips: Strips, decided: DecidedEdges) -> _Batches:
    edges = decided.edges
    strip = runs.first_strip
    run_of = np.cumsum(~continuing(edges, strips))
    host = strips.host[strip]
    edge = strips.edge[strip]
    # A thin object may get other tints than a large one of its colour. Where a colour varies, inlays carry the tints.
    is_flat = ~decided.varies[edge] & ~decided.varies[host]
    colours = edges.near[host], edges.far[edge], runs.inks, np.where(is_flat[:, None], strips.tints[strip], 0)
    paint = row_numbers(np.column_stack(colours))
    first, batch = cases_of(edges.region[host] * len(paint) + paint)

    def anywhere_in_batch(by_strip: np.ndarray) -> np.ndarray:
        return np.bincount(batch, np.bincount(run_of, by_strip)[run_of[strip]]) > 0

    depth = np.zeros(len(first))
    order = np.argsort(batch, kind="stable")
    np.maximum.at(depth, batch, runs.depth)
    is_faint = ((strips.tints_behind - strips.tints > SAME_TINT) & strips.inks).any(axis=1)
    return _Batches(
        strip=strip[first],
        region=edges.region[host[first]],
        inks=runs.inks[first],
        paint=paint[first],
        is_faint=anywhere_in_batch(is_faint),
        leaves_slit=anywhere_in_batch(np.zeros(len(run_of)) if strips.leaves_slit is None else strips.leaves_slit),
        # Runs that overlap can make a batch twice as thick as any one of them.
        depth=depth * np.minimum(np.bincount(batch), 2),
        rings=replace(runs.rings, piece=batch).rings_at(order),
        underlaps=replace(runs.underlaps, piece=batch).rings_at(order),
    )


def _inside_regions(batches: _Batches, tile: Tile) -> Outline:
    """Cut each batch to its region and to the tile's window. Unless it is faint, it keeps its underlap."""
    scene = tile.scene
    cutter = tile.areas.outlines.cutter
    handmade = tile.areas.handmade_traps
    underlaps = batches.underlaps.rings_at(np.flatnonzero(~batches.is_faint[batches.underlaps.piece]))
    outline = cutter.cut(batches.rings, underlaps, batches.region, batches.depth, scene.window_box)
    if (has_slit := batches.leaves_slit[outline.piece]).any():
        slit = outline.rings_at(np.flatnonzero(has_slit))
        widest = scene.rules.widest_slit
        closed = slit.with_each_piece(slit.piece, lambda _, piece: piece.with_slits_closed(widest))
        closed = cutter.cut(closed, underlaps, batches.region, 2 * (batches.depth + widest), scene.window_box)
        outline = Outline.joined([outline.rings_at(np.flatnonzero(~has_slit)), closed])
    # The designer's own trap is stronger than a faint one, and must keep its ink.
    at_handmade = np.flatnonzero(batches.is_faint & np.isin(batches.region, list(handmade)))
    outline = outline.with_each_piece(at_handmade, lambda at, piece: piece.difference(handmade[batches.region[at]]))
    return scene.inside_zone(outline)


def _underlaps_apart(batches: _Batches, chosen: np.ndarray, strips: Strips, tile: Tile) -> Iterator[Trap]:
    """Paint the underlaps of faint traps in the tints of the colour that they lie in.

    A RIP gives the pixels on an edge to the upper of its two colours. The underlap and the trap both touch them, so
    the one on the upper colour's side is painted last.
    """
    scene = tile.scene
    edges = tile.decided.edges
    edge = strips.edge[batches.strip]
    step = edges.inward[edge] * JUST_INSIDE
    own, other = (tile.areas.regions.stacking.tops_at(edges.middle[edge] + way * step)[:, 0] for way in (1, -1))
    outline = batches.underlaps.rings_at(np.flatnonzero(chosen[batches.underlaps.piece]))
    outline = scene.inside_zone(outline.within(scene.window_box))
    tints = strips.tints_behind[batches.strip]
    for _, alike in outline.parted(row_numbers(np.column_stack((tints, batches.inks, other > own)))[outline.piece]):
        first = alike.piece[0]
        paint = scene.overprint(tints[first], batches.inks[first])
        yield Trap(alike, paint, stage=SPREADS, strength=1 if other[first] > own[first] else -1)
