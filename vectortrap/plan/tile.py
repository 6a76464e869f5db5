"""The stages that every tile goes through, in order."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from vectortrap.geometry import affine
from vectortrap.geometry.tolerances import MOST_UNDERLAP
from vectortrap.limits import check_time
from vectortrap.model.traps import Overprint, Trap, TrapResult, in_painting_order
from vectortrap.regions.areas import find_areas
from vectortrap.regions.sides import read_edges
from vectortrap.rules.edges.deciding import decide_edges
from vectortrap.trappers import flat, overprinted, varying
from vectortrap.trappers.protocol import Tile, Trapper
from vectortrap.trappers.scene import Scene
from vectortrap.trappers.tally import VARIES_IN_KNOCKOUT, only_flat, unknown_edges


def trap_tile(scene: Scene, may_split: bool = False) -> TrapResult:
    """Take a part of a page from its marks to its traps.

    Raises TooIntricate beyond the limits. If the caller `may_split` the scene, it does so as soon as that would pay.
    """
    check_time()
    result = TrapResult()
    with result.timing("regions"):
        if scene.kept and scene.kept.marks is scene.marks:
            areas, edges = scene.kept.areas, scene.kept.edges
        else:
            areas = find_areas(scene.marks, scene.box, scene.rules, may_split)
            edges = read_edges(areas, scene.rules, may_split=may_split)
    with result.timing("rules"):
        decisions = decide_edges(edges, scene.rules)
    tile = Tile(scene, areas, decisions)
    result.extend(_for_the_report(tile))
    for name, draw_traps in _trappers_for(tile):
        with result.timing(name):
            result.extend(draw_traps(tile))
    return _ready_to_paint(result, tile)


def _trappers_for(tile: Tile) -> Iterator[tuple[str, Trapper]]:
    """Give one for each kind of artwork, with its name in the log. The rarer ones are loaded only for their kind."""
    if any(colour.stack or colour.unknown for colour in tile.colours):
        from vectortrap.trappers.pixels import patches

        yield "pixels", patches.trap
    yield "overprinted", overprinted.trap
    yield "flat", flat.trap
    yield "varying", varying.trap
    if tile.areas.cells:
        from vectortrap.trappers.patterns import repeating

        yield "patterns", repeating.trap


def _for_the_report(tile: Tile) -> TrapResult:
    """Note what the artwork itself adds to the report: the edges that are left alone, and its total ink."""
    scene, decided = tile.scene, tile.decided
    result = TrapResult(skipped=unknown_edges(decided, scene.owns(decided.edges)), edits_met=tile.areas.rims.edits_met)
    result.note_ink(in_artwork=scene.rules.plates.total(np.nan_to_num(decided.tints)))
    return result


def _ready_to_paint(result: TrapResult, tile: Tile) -> TrapResult:
    """Put the traps in painting order, and tell the writer which of them lie on see-through artwork."""
    if tile.scene.whole_colours:
        result = only_flat(result, VARIES_IN_KNOCKOUT)
    traps = in_painting_order(result.traps)
    return replace(result, traps=list(_with_see_through_noted(traps, tile)) if tile.areas.see_through else traps)


def _with_see_through_noted(traps: list[Trap], tile: Tile) -> Iterator[Trap]:
    """Part the pieces of each trap that come near see-through artwork from those that do not."""
    regions = tile.areas.regions
    see_through = regions.polygons[np.isin(regions.colour, tile.areas.see_through)]
    bounds = np.vstack([np.zeros((0, 4)), *(trap.outline.ring_bounds for trap in traps)])
    is_near = np.zeros(len(bounds), bool)
    boxes = shapely.box(*affine.padded_rows(bounds, MOST_UNDERLAP).T)
    is_near[shapely.STRtree(boxes).query(see_through, "intersects")[1]] = True
    for trap, near in zip(
        traps, np.split(is_near, np.cumsum([len(trap.outline.sizes) for trap in traps])), strict=False
    ):
        if near.all() or not near.any() or not isinstance(trap.paint, Overprint):
            yield replace(trap, on_see_through=True) if near.any() else trap
            continue
        parts = trap.outline.parted(np.isin(trap.outline.piece, trap.outline.piece[near]))
        yield from (replace(trap, outline=part, on_see_through=bool(on_see_through)) for on_see_through, part in parts)
