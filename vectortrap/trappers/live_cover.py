"""The edge of a flat, opaque object that lies over text in a font that is not embedded.

A trap in the text is the text again, clipped to a band along the object. For a trap in the object, the text is moved
a step across the edge, so that only the parts that show can spread:

    ground | object
      #####|..          the letter goes on unseen
         ##|###         moved by a step, and clipped to the band
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.errors import contained
from vectortrap.geometry.arrays import as_complex, as_points
from vectortrap.geometry.polygons import grid_rings, only_polygons
from vectortrap.model.marks import Mark, Skipped
from vectortrap.model.traps import Found, LiveTrap, Outline, Overprint
from vectortrap.regions.colours import Colour, Palette
from vectortrap.regions.faces import visible_regions
from vectortrap.rules.rulebook import JUST_INSIDE
from vectortrap.trappers.live_ground import moved_across
from vectortrap.trappers.live_runs import BENEATH, INNER, Run, is_plain_cover
from vectortrap.trappers.live_text import text_on
from vectortrap.trappers.visible import DIRECTIONS, PAST_SLIVERS, nearest_direction

#: In points: the edge is followed in pieces no longer than this.
_PIECE = 1.0


def trap(run: Run) -> Found:
    first = run.scene.subjects[0]
    if not first.is_plain or not any(map(is_plain_cover, run.lids)):
        return Found()
    try:
        return _at_covers(run, first)
    except Exception as fault:
        reason = f"text in a font that is not embedded could not be trapped: {contained(fault)}"
        return Found(skipped=[Skipped(run.scene.core, reason)])


def _areas(marks: list[Mark], run: Run, palette: Palette) -> Iterator[tuple[int, Geometry]]:
    regions = visible_regions(marks, run.scene.core, palette)
    for number in np.unique(regions.colour).tolist():
        yield number, shapely.union_all(regions.polygons[regions.colour == number])


def _at_covers(run: Run, first: Mark) -> Found:
    found, rules, palette = Found(), run.scene.rules, run.scene.rules.palette()
    lids = [mark for mark in run.lids if is_plain_cover(mark)]
    others = run.covered_by([mark for mark in run.lids if not is_plain_cover(mark)])
    covers = [
        (palette.colours[number], only_polygons(area.intersection(run.covered_by(lids)).difference(others)))
        for number, area in _areas(lids, run, palette)
    ]
    for number, area in _areas(list(run.beneath), run, palette):
        shows = only_polygons(area.intersection(run.uncovered).intersection(run.inked))
        for cover, covered in covers:
            start, end = _rim_of(covered, shows)
            if not len(start) or not cover.is_one_known_colour:
                continue
            ground = palette.colours[number]
            if ground.is_one_known_colour or first.hides:
                text = text_on(first, np.zeros(len(rules.plates)) if ground.tints is None else ground.tints, palette)
                found.extend(_along_rim(run, (text, cover), (shows, covered), start, end))
            else:
                reason = f"the font {run.glyphs[0].font_name} is not embedded, and an object lies over its text"
                found.skipped.append(Skipped(shapely.multipoints(as_points(np.append(start, end))).bounds, reason))
    return replace(found, live=[replace(each, on_sheer=bool(palette.sheer)) for each in found.live])


def _rim_of(covered: Geometry, shows: Geometry) -> tuple[np.ndarray, np.ndarray]:
    """Give the pieces of an object's outline that face the text, each with the object on its left."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shapely.segmentize(covered, _PIECE))))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    start, end = as_complex(points[:-1])[ring[:-1] == ring[1:]], as_complex(points[1:])[ring[:-1] == ring[1:]]
    outside = (start + end) / 2 - 1j * np.exp(1j * np.angle(end - start)) * JUST_INSIDE
    faces_text = shapely.contains_xy(shows, as_points(outside))
    return start[faces_text], end[faces_text]


def _along_rim(
    run: Run, colours: tuple[Colour, Colour], areas: tuple[Geometry, Geometry], start: np.ndarray, end: np.ndarray
) -> Found:
    """Each pair has the text first, and then the object."""
    found, scene, plates = Found(), run.scene, run.scene.rules.plates
    shows, covered = (area if scene.zone is None else only_polygons(area.intersection(scene.zone)) for area in areas)
    ours, decision = (
        plates.movable & ~np.isin(plates.names, list(run.backing_inks)),
        scene.rules.decide_both_sides(*colours),
    )
    lines, way = (
        shapely.linestrings(np.stack((as_points(start), as_points(end)), axis=1)),
        nearest_direction(end - start),
    )

    def stepped(paint: Overprint, width: float, area: Geometry = covered) -> Iterator[LiveTrap]:
        for each in np.unique(way).tolist():
            edge = shapely.line_merge(shapely.multilinestrings(lines[way == each]))
            # A RIP fattens a letter by up to a pixel, and one that only comes up to the edge must not spread.
            yield from moved_across(run, edge, DIRECTIONS[each] * width, area, paint, overhang=PAST_SLIVERS)

    if scene.over_traps:  # the ground has been spread under the object, even where a letter hides it
        assert colours[0].tints is not None and colours[1].tints is not None
        if (inks := ours & run.own_inks & (colours[0].tints > 0)).any():  # a keepaway reaches back into the letter
            again = stepped(scene.overprint(colours[0].tints, inks), PAST_SLIVERS, shows)
            found.live += [replace(each, stage=BENEATH) for each in again]
        own = scene.overprint(colours[1].tints, ours)
        found.live += [replace(each, stage=BENEATH) for each in stepped(own, scene.rules.reach + PAST_SLIVERS)]
    for kind, change in decision.changes():
        for side in np.flatnonzero(change.width * (change.inks & ours).any(axis=1)).tolist():
            paint, width = scene.overprint(decision.tints[side], change.inks[side] & ours), float(change.width[side])
            if side:
                traps = list(stepped(paint, width + PAST_SLIVERS / 2))
            else:
                band = shapely.multilinestrings(lines).buffer(width, quad_segs=2).intersection(shows)
                rings = grid_rings(only_polygons(band))
                traps = [LiveTrap(run.glyphs, Outline.of(rings), paint, run.glyphs[0].stroke)] if rings else []
            found.live += [replace(each, stage=INNER, lowers=change is not decision.spread) for each in traps]
            found.pairs[kind, colours[1 - side].describe(plates), colours[side].describe(plates)] += 1
    found.edits_met = decision.edits_met
    found.left_open.update(key for key in decision.left_open.tolist() if key)
    return found
