"""Edges that show through text in a font that is not embedded, or through an object that lies over such text.

Other colours meet along such an edge where a letter crosses it than between the letters. The rest of the artwork is
trapped only as far as suits both. Here the spread that the letters need is added, through a copy of the text.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import permutations

import numpy as np
from shapely import Geometry

from vectortrap.geometry.polygons import EMPTY, only_polygons
from vectortrap.model.marks import Skipped
from vectortrap.model.traps import Found
from vectortrap.regions.colours import Colour
from vectortrap.rules.two_readings import spread_through_text
from vectortrap.trappers.live_rim import Rim
from vectortrap.trappers.live_runs import INNER, Run, is_plain_cover, reason_for_box
from vectortrap.trappers.visible import PAST_SLIVERS


def _where_edges_show(run: Run) -> Geometry:
    """Opaque text hides every edge, except those of the objects over it that it shows through or beside."""
    is_opaque, lids = run.scene.subjects[0].is_plain, [mark for mark in run.lids if not is_plain_cover(mark)]
    if is_opaque and not lids:
        return EMPTY
    letters = run.inked.intersection(run.within_clip)
    if is_opaque:
        letters = letters.intersection(run.covered_by(lids).buffer(PAST_SLIVERS, quad_segs=1))
    return only_polygons(letters)


def trap(run: Run) -> Found:
    if run.scene.whole_colours or (letters := _where_edges_show(run)).is_empty:
        return Found()
    found, scene, palette = Found(), run.scene, run.scene.rules.palette()
    allowed = run.within_clip if scene.zone is None else run.within_clip.intersection(scene.zone)
    areas = [
        (palette.colours[number].as_far_as_known, only_polygons(area.intersection(allowed)))
        for number, area in run.areas_by_colour([*run.beneath, run.veil, *run.later], palette)
    ]
    flat = [(colour, area) for colour, area in areas if colour.with_and_without_glyph is not None]
    for (near, own), (far, across) in permutations(flat, 2):
        if (near.doubt or far.doubt) and (rim := Rim.of(own, only_polygons(across.intersection(letters)), run)):
            found.extend(_spread_along(rim, near, far, own))
    return replace(found, live=[replace(each, stage=INNER, on_sheer=bool(palette.sheer)) for each in found.live])


def _spread_along(rim: Rim, near: Colour, far: Colour, within: Geometry) -> Found:
    """Spread the far colour under the near one, as they both are where a letter crosses their edge."""
    found, run, scene, plates = Found(), rim.run, rim.run.scene, rim.run.scene.rules.plates
    own, across = near.with_and_without_glyph, far.with_and_without_glyph
    assert own is not None and across is not None
    decision = scene.rules.decide_both_sides(Colour(own[1], roles=near.roles), Colour(across[1], roles=far.roles))
    found.edits_met, width = decision.edits_met, float(decision.spread.width[0])
    ours = decision.spread.inks[0] & run.movable_inks
    if not ours.any():
        return found
    spread = spread_through_text(own, across, np.where(ours, decision.tints[0], own[1]))
    if not spread.closes_gap:
        found.skipped.append(Skipped(rim.bounds, reason_for_box(scene.subjects[0])))
    if (inks := spread.tints > own[1]).any():
        paint = scene.overprint(spread.tints, inks)
        if spread.is_moved:
            found.live += rim.through_moved_text(paint, width + PAST_SLIVERS / 2, within)
        else:
            found.live += rim.through_text(paint, width, within)
        found.pairs["spread", plates.describe(across[1]), plates.describe(own[1])] += 1
    return found
