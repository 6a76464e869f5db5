"""The traps along decided edges: laid out as strips, given outlines, cut to their regions, and coloured."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.model.traps import TrapResult
from vectortrap.regions.edges import Edges
from vectortrap.rules.edges.onward import passable_edges, with_onward_strips
from vectortrap.rules.edges.strips import in_bands, lacks_whole_colour, strips_along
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
    scene, decided, rules = tile.scene, tile.decided, tile.scene.rules
    result = TrapResult(edits_met=decided.decision.edits_met)
    if not wanted.any():
        return result
    wanted = wanted & _within(decided.edges, affine.padded(scene.core, rules.margin / 2))
    owns = scene.owns(decided.edges)
    if scene.whole_colours:
        unsure = wanted & lacks_whole_colour(decided, rules)
        result.skipped += places_in_doubt(decided, unsure & owns)
        wanted = wanted & ~unsure
    by_aspect: dict[Aspect, np.ndarray] = defaultdict(lambda: np.zeros_like(wanted))
    for at_image in (False, True):
        by_aspect[rules.aspect(at_image)] |= wanted & (decided.decision.at_image[decided.case] == at_image)
    result.left_open = count_left_open(decided.edges, decided.decision.left_open, decided.case, wanted & owns, scene)
    result.missed_blacks = missed_blacks(decided.decision, decided.case[wanted & owns], rules.plates)
    kinds = [kind for kind, change in decided.decision.changes() if change.width.any()]
    drawn = {kind: DrawnWidths(decided, kind) for kind, _ in decided.decision.changes()}
    for aspect, chosen in by_aspect.items():
        if not decided.decision.widest[decided.case[chosen]].any():
            continue
        nearby = Neighbourhood(decided.edges.scaled(aspect))
        for kind in kinds:
            own = strips_along(decided, kind, chosen, rules)
            drawn[kind].note(chosen, own)
            if not len(own.edge):
                continue
            passages = passages_of(own, nearby, decided, passable_edges(own, decided, rules), ~tile.at_patterns())
            strips, walls = with_onward_strips(own, passages, decided, kind, rules)
            for band in in_bands(strips, decided, rules):
                outlines = trap_outlines(nearby, band, walls, decided.sure_tints, rules.join_style, aspect)
                result.traps += cut_to_regions(outlines, band, tile)
            assert outlines.reaches
            drawn[kind].note_reaches(strips, outlines.reaches, len(own.edge), rules)
            result.note_ink(rules.plates.total(own.tints[owns[own.edge]]) * own.raises)
            trapped = own.edge[owns[own.edge]]
            result.pairs.update(count_pairs(kind, decided.edges, trapped, decided.colours, scene))
            result.extend(examples_of(kind, decided, trapped, rules.plates))
    if is_accounted:
        result.extend(account_along(tile, wanted, drawn))
    return result


def _within(edges: Edges, box: Box) -> np.ndarray:
    left, bottom, right, top = box
    x, y = (edges.start.real, edges.end.real), (edges.start.imag, edges.end.imag)
    is_in_columns = (np.maximum(*x) >= left) & (np.minimum(*x) <= right)
    return np.asarray(is_in_columns & (np.maximum(*y) >= bottom) & (np.minimum(*y) <= top))
