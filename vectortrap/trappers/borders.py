"""The traps along judged edges: laid out as strips, given outlines, cut to their regions, and coloured."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_points
from vectortrap.model.traps import Found
from vectortrap.regions.edges import Edges
from vectortrap.rules.widths import Stretch
from vectortrap.shapes.clearance import Neighbourhood
from vectortrap.shapes.outlines import runs
from vectortrap.trappers.cutting import cut_to_regions
from vectortrap.trappers.passages import passages_of
from vectortrap.trappers.protocol import Scene
from vectortrap.trappers.strips import in_bands, strips_along, with_guests
from vectortrap.trappers.tally import count_left_open, count_pairs, examples_of, missed_blacks, places_in_doubt
from vectortrap.trappers.visible import Visible


def traps_along(scene: Scene, visible: Visible, wanted: np.ndarray) -> Found:
    """The keepaways and the spreads along the `wanted` ones of the judged edges."""
    judged, rules, found = visible.judged, scene.rules, Found(edits_met=visible.judged.decision.edits_met)
    if not wanted.any():
        return found
    wanted = wanted & _within(judged.edges, affine.padded(scene.core, rules.margin / 2))
    owns = scene.owns(judged.edges)
    if scene.whole_colours:  # such a trap would have to know all the inks that it lies in
        decision = judged.decision
        is_blended = ~decision.takes_ink_away & rules.may_darken
        unsure = (judged.in_doubt & ~is_blended[judged.case]) | decision.carries_rgb[judged.case]
        unsure &= wanted & (decision.widest[judged.case] > 0)
        found.skipped += places_in_doubt(judged, unsure & owns)
        wanted = wanted & ~unsure
    stretches: dict[Stretch, np.ndarray] = defaultdict(lambda: np.zeros_like(wanted))
    for at_image in (False, True):
        stretches[rules.stretch(at_image)] |= wanted & (judged.decision.at_image[judged.case] == at_image)
    found.left_open = count_left_open(judged.edges, judged.decision.left_open, judged.case, wanted & owns, scene)
    found.missed_blacks = missed_blacks(judged.decision, judged.case[wanted & owns], rules.plates)
    kinds = [kind for kind, change in judged.decision.changes() if change.width.any()]
    for stretch, chosen in stretches.items():
        if not judged.decision.widest[judged.case[chosen]].any():
            continue
        nearby = Neighbourhood(judged.edges.stretched(stretch))
        for kind in kinds:
            own = strips_along(judged, kind, chosen, scene)
            if not len(own.edge):
                continue
            passages = passages_of(own, nearby, judged, ~visible.at_patterns(), rules)
            strips, walls = with_guests(own, passages, judged, kind, scene)
            for band in in_bands(strips, judged, rules):
                outlines = runs(nearby, band, walls, judged.sure_tints, rules.join_style, stretch)
                found.traps += cut_to_regions(outlines, band, visible, scene)
            found.note_ink(rules.plates.total(own.tints[owns[own.edge]]) * own.raises)
            trapped = own.edge[owns[own.edge]]
            found.pairs.update(count_pairs(kind, judged.edges, trapped, judged.colours, scene))
            found.examples = examples_of(kind, judged, trapped, rules.plates) | found.examples
    return found


def _within(edges: Edges, box: Box) -> np.ndarray:
    start, end = as_points(edges.start), as_points(edges.end)
    return (np.maximum(start, end) >= box[:2]).all(axis=1) & (np.minimum(start, end) <= box[2:]).all(axis=1)
