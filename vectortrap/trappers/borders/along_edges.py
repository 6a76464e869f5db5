"""The traps along decided edges: laid out as strips, given outlines, cut to their regions, and coloured."""

from __future__ import annotations

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.model.traps import Trap, TrapResult
from vectortrap.regions.edges import Edges
from vectortrap.rules.edges.onward import passable_edges, with_onward_strips
from vectortrap.rules.edges.strips import Strips, in_bands, lacks_whole_colour, strips_along
from vectortrap.rules.widths import Aspect
from vectortrap.shapes.clearance import Neighbourhood
from vectortrap.shapes.outlines import trap_outlines
from vectortrap.shapes.passages import passages_of
from vectortrap.trappers.account.along_edges import account_along
from vectortrap.trappers.account.drawn import DrawnWidths
from vectortrap.trappers.borders.cutting import cut_to_regions
from vectortrap.trappers.protocol import Tile
from vectortrap.trappers.tally import count_left_open, count_pairs, examples_of, missed_blacks, places_in_doubt


def traps_along(tile: Tile, wanted: np.ndarray, is_accounted: bool = True) -> TrapResult:
    """Draw the keepaways and the spreads along the `wanted` ones of the decided edges, and account for those edges."""
    scene = tile.scene
    decided = tile.decided
    decision = decided.decision
    result = TrapResult(edits_met=decision.edits_met)
    if not wanted.any():
        return result
    wanted = wanted & _within(decided.edges, affine.padded(scene.core, scene.rules.margin / 2))
    owns = scene.owns(decided.edges)
    if scene.whole_colours:
        unsure = wanted & lacks_whole_colour(decided, scene.rules)
        result.skipped += places_in_doubt(decided, unsure & owns)
        wanted = wanted & ~unsure
    result.left_open = count_left_open(decided.edges, decision.left_open, decided.case, wanted & owns, scene)
    result.missed_blacks = missed_blacks(decision, decided.case[wanted & owns], scene.rules.plates)

    drawn = {kind: DrawnWidths(decided, kind) for kind, _ in decision.changes()}
    for aspect, chosen in _by_aspect(tile, wanted).items():
        if not decision.widest[decided.case[chosen]].any():
            continue
        nearby = Neighbourhood(decided.edges.scaled(aspect))
        for kind in (kind for kind, change in decision.changes() if change.width.any()):
            strips = strips_along(decided, kind, chosen, scene.rules)
            drawn[kind].note(chosen, strips)
            if len(strips.edge):
                result.traps += _traps_of(strips, kind, tile, nearby, aspect, drawn[kind])
                result.extend(_for_the_report(strips, kind, tile, owns[strips.edge]))
    if is_accounted:
        result.extend(account_along(tile, wanted, drawn))
    return result


def _by_aspect(tile: Tile, wanted: np.ndarray) -> dict[Aspect, np.ndarray]:
    """Part the edges at images from the others, if their widths have another proportion across and up the page."""
    usual, of_images = map(tile.scene.rules.aspect, (False, True))
    if usual == of_images:
        return {usual: wanted}
    at_image = tile.decided.decision.at_image[tile.decided.case]
    return {usual: wanted & ~at_image, of_images: wanted & at_image}


def _traps_of(
    own: Strips, kind: str, tile: Tile, nearby: Neighbourhood, aspect: Aspect, drawn: DrawnWidths
) -> list[Trap]:
    """Draw some strips, with their parts in further regions, and note in `drawn` how deep they have come out."""
    decided = tile.decided
    rules = tile.scene.rules
    passages = passages_of(own, nearby, decided, passable_edges(own, decided, rules), ~tile.at_patterns())
    strips, walls = with_onward_strips(own, passages, decided, kind, rules)
    traps = []
    for band in in_bands(strips, decided, rules):
        outlines = trap_outlines(nearby, band, walls, decided.sure_tints, rules.join_style, aspect)
        traps += cut_to_regions(outlines, band, tile)
    assert outlines.reaches
    drawn.note_reaches(strips, outlines.reaches, len(own.edge), rules)
    return traps


def _for_the_report(strips: Strips, kind: str, tile: Tile, is_owned: np.ndarray) -> TrapResult:
    plates = tile.scene.rules.plates
    trapped = strips.edge[is_owned]
    result = examples_of(kind, tile.decided, trapped, plates)
    result.pairs = count_pairs(kind, tile.decided.edges, trapped, tile.colours, tile.scene)
    if strips.raises:
        result.note_ink(plates.total(strips.tints[is_owned]))
    return result


def _within(edges: Edges, box: Box) -> np.ndarray:
    left, bottom, right, top = box
    x = (edges.start.real, edges.end.real)
    y = (edges.start.imag, edges.end.imag)
    is_in_columns = (np.maximum(*x) >= left) & (np.minimum(*x) <= right)
    return np.asarray(is_in_columns & (np.maximum(*y) >= bottom) & (np.minimum(*y) <= top))
