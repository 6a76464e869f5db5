"""The edge of a flat, opaque object that lies over text in a font that is not embedded.

A trap in the text is the text again, clipped to a band along the object. For a trap in the object, the text is moved
a step across the edge, so that only the parts that show can spread:

    ground | object
      #####|..          the letter goes on unseen
         ##|###         moved by a step, and clipped to the band
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from shapely import Geometry

from vectortrap.geometry.polygons import only_polygons
from vectortrap.geometry.tolerances import PAST_SLIVERS
from vectortrap.model.marks import Skipped
from vectortrap.model.traps import TrapResult
from vectortrap.regions.colours.palette import Colour
from vectortrap.rules.question import Question
from vectortrap.trappers.live_text.outline import text_on
from vectortrap.trappers.live_text.runs import BENEATH, INNER, TextRun, is_plain_cover, reason_for_box
from vectortrap.trappers.live_text.text_edge import TextEdge


def trap(run: TextRun) -> TrapResult:
    first = run.scene.subjects[0]
    if not first.is_plain or not any(map(is_plain_cover, run.lids)):
        return TrapResult()
    result = TrapResult()
    rules = run.scene.rules
    palette = run.scene.rules.palette()
    lids = [mark for mark in run.lids if is_plain_cover(mark)]
    under_lids = run.covered_by(lids)
    others = run.covered_by([mark for mark in run.lids if not is_plain_cover(mark)])
    covers = [
        (palette.colours[number], only_polygons(area.intersection(under_lids).difference(others)))
        for number, area in run.areas_by_colour(lids, palette)
    ]
    for number, area in run.areas_by_colour(run.beneath, palette):
        shows = only_polygons(area.intersection(run.uncovered).intersection(run.inked))
        for cover, covered in covers:
            rim = TextEdge.round(covered, run).facing(shows)
            if rim is None or not cover.is_one_known_colour:
                continue
            ground = palette.colours[number]
            if ground.is_one_known_colour or first.hides:
                text = text_on(first, np.zeros(len(rules.plates)) if ground.tints is None else ground.tints, palette)
                result.extend(_along_rim(run, (text, cover), (shows, covered), rim))
            else:
                result.skipped.append(Skipped(rim.bounds, reason_for_box(first)))
    return replace(result, live=[replace(each, on_see_through=bool(palette.see_through)) for each in result.live])


def _along_rim(
    run: TextRun, colours: tuple[Colour, Colour], areas: tuple[Geometry, Geometry], rim: TextEdge
) -> TrapResult:
    """Trap the letters against an object along its edge. Each pair has the text first, and then the object."""
    result = TrapResult()
    scene = run.scene
    plates = run.scene.rules.plates
    shows, covered = (area if scene.zone is None else only_polygons(area.intersection(scene.zone)) for area in areas)
    ours = run.movable_inks
    decision = scene.rules.decide(Question.on_both_sides(colours))
    if scene.over_traps:  # the ground has been spread under the object, even where a letter hides it
        assert colours[0].tints is not None and colours[1].tints is not None
        if (inks := ours & run.own_inks & (colours[0].tints > 0)).any():  # a keepaway reaches back into the letter
            again = rim.through_moved_text(scene.overprint(colours[0].tints, inks), PAST_SLIVERS, shows)
            result.live += [replace(each, stage=BENEATH) for each in again]
        own = scene.overprint(colours[1].tints, ours)
        again = rim.through_moved_text(own, scene.rules.reach + PAST_SLIVERS, covered)
        result.live += [replace(each, stage=BENEATH) for each in again]
    for kind, change in decision.changes():
        for side in np.flatnonzero((change.width > 0) & (change.inks & ours).any(axis=1)).tolist():
            paint = scene.overprint(decision.tints[side], change.inks[side] & ours)
            width = float(change.width[side])
            if side:
                traps = rim.through_moved_text(paint, width + PAST_SLIVERS / 2, covered)
            else:
                traps = rim.through_text(paint, width, shows)
            result.live += [replace(each, stage=INNER, lowers=kind in decision.lowerings) for each in traps]
            result.pairs[kind, colours[1 - side].describe(plates), colours[side].describe(plates)] += 1
    result.stretches += rim.account(colours, np.array([each.tints for each in colours]), decision)
    result.edits_met = decision.edits_met
    result.left_open.update(decision.keys_that_leave_open())
    return result
