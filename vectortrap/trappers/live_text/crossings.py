"""Edges that show through text in a font that is not embedded, or through an object that lies over such text.

Other colours meet along such an edge where a letter crosses it than between the letters. The rest of the artwork is
trapped only as far as suits both. Here the spread that the letters need is added, through a copy of the text.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry.arrays import as_points, groups, row_numbers
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.polygons import EMPTY, only_polygons
from vectortrap.geometry.tolerances import JUST_INSIDE, PAST_SLIVERS
from vectortrap.model.marks import Skipped
from vectortrap.model.traps import TrapResult
from vectortrap.regions.colours.palette import Colour
from vectortrap.rules.doubt.two_readings import spread_through_text
from vectortrap.rules.question import Question
from vectortrap.trappers.live_text.blended import blended_traps
from vectortrap.trappers.live_text.runs import INNER, TextRun, is_plain_cover, reason_for_box
from vectortrap.trappers.live_text.text_edge import TextEdge

#: Along a colour that varies, a trap gets new tints wherever an ink has changed by this much.
_EVEN = 0.08
_SAMPLES_ACROSS = 5


def _where_edges_show(run: TextRun) -> Geometry:
    """Find where an edge may show through the letters.

    Opaque text hides every edge, except those of the objects over it that it shows through or beside.
    """
    is_opaque = run.scene.subjects[0].is_plain
    lids = [mark for mark in run.lids if not is_plain_cover(mark)]
    if is_opaque and not lids:
        return EMPTY
    letters = run.inked.intersection(run.within_clip)
    if is_opaque:
        letters = letters.intersection(run.covered_by(lids).buffer(PAST_SLIVERS, quad_segs=1))
    return only_polygons(letters)


def trap(run: TextRun) -> TrapResult:
    if (letters := _where_edges_show(run)).is_empty:
        return TrapResult()
    result = TrapResult()
    scene = run.scene
    palette = run.scene.rules.palette()
    allowed = run.within_clip if scene.zone is None else run.within_clip.intersection(scene.zone)
    is_all_allowed = allowed.covers(shapely.box(*scene.core))
    areas = [
        (palette.colours[number].as_far_as_known, area if is_all_allowed else only_polygons(area.intersection(allowed)))
        for number, area in run.areas_by_colour([*run.beneath, run.veil, *run.later], palette)
    ]
    if veils := [mark for mark in run.lids if not is_plain_cover(mark)]:
        under_veils = run.covered_by(veils).intersection(run.inked.buffer(scene.rules.reach, join_style="mitre"))
        for colour, area in areas:
            inside = only_polygons(area.intersection(under_veils))
            if colour.doubt and colour.doubt.has_trapped_outline and not inside.is_empty:
                near_rim = cache(partial(_along_rim, area, scene.rules.usual_width))
                result.extend(blended_traps(run, colour, inside, near_rim))
    known = [(colour, area) for colour, area in areas if colour.is_known_but_for_glyph and not scene.whole_colours]
    for near, own in known:
        outline = TextEdge.round(own, run).facing(letters)
        for far, across in known:
            if outline and far is not near and (near.doubt or far.doubt) and (rim := outline.facing(across)):
                for part, tints in _even_parts(rim, near, far):
                    result.extend(_spread_along(part, (near, far), tints, own))
    return replace(
        result, live=[replace(each, stage=INNER, on_see_through=bool(palette.see_through)) for each in result.live]
    )


def _along_rim(area: Geometry, width: float) -> Outline:
    return Outline.of_area(area.boundary.buffer(width))


def _even_parts(rim: TextEdge, near: Colour, far: Colour) -> Iterator[tuple[TextEdge, np.ndarray]]:
    """Cut an edge into parts that each take one flat trap, and give their tints by side, reading and plate.

    A colour that varies counts for the most that it has under the trap, and for the least that it has to spread.
    """
    rules = rim.run.scene.rules
    depths = np.linspace(JUST_INSIDE, rules.reach + PAST_SLIVERS, _SAMPLES_ACROSS)
    tints = np.stack(
        (_tints_beside(rim, near, depths, np.max), _tints_beside(rim, far, -rules.probe_depth(far).reshape(1), np.min)),
        axis=1,
    )
    for rows in groups(row_numbers(np.floor(tints / _EVEN).reshape(len(tints), -1))):
        part = replace(rim, start=rim.start[rows], end=rim.end[rows])
        yield part, np.array([tints[rows, 0].max(axis=0), tints[rows, 1].min(axis=0)])


def _tints_beside(rim: TextEdge, colour: Colour, depths: np.ndarray, extreme: Callable[..., np.ndarray]) -> np.ndarray:
    """Give a colour's `extreme` tints at these depths from the edge, by piece, reading and plate."""
    if colour.tints is not None:
        return np.repeat(colour.readings[None], len(rim.start), axis=0)
    rules = rim.run.scene.rules
    heading = np.exp(1j * np.angle(rim.end - rim.start))
    along = np.linspace(rim.start - heading * rules.usual_width, rim.end + heading * rules.usual_width, _SAMPLES_ACROSS)
    points = as_points((along[:, None] + 1j * heading * depths[:, None]).ravel())
    readings = colour.readings_at(points, rules.plates).swapaxes(0, 1)
    return extreme(readings.reshape(-1, len(heading), *readings.shape[1:]), axis=0)


def _spread_along(rim: TextEdge, colours: tuple[Colour, Colour], tints: np.ndarray, within: Geometry) -> TrapResult:
    """Spread the second colour under the first, as they both are where a letter crosses their edge."""
    result = TrapResult()
    scene = rim.run.scene
    plates = rim.run.scene.rules.plates
    own, across = tints
    near, far = (
        replace(colour, tints=None if colour.stack else side[1], doubt=None, other_reading=None)
        for colour, side in zip(colours, tints, strict=True)
    )
    decision = scene.rules.decide(Question.on_both_sides((near, far), tints[:, 1]))
    result.edits_met = decision.edits_met
    width = float(decision.spread.width[0])
    result.stretches += rim.account((near, far), tints[:, 1], decision, share=0.5)  # it is asked from both sides
    ours = decision.spread.inks[0] & rim.run.movable_inks
    if not ours.any():
        return result
    spread = spread_through_text(own, across, np.where(ours, decision.tints[0], own[1]))
    if not spread.closes_gap:
        result.skipped.append(Skipped(rim.bounds, reason_for_box(scene.subjects[0])))
    if (inks := spread.tints > own[1]).any():
        paint = scene.overprint(spread.tints, inks)
        if spread.is_moved:
            result.live += rim.through_moved_text(paint, width + PAST_SLIVERS / 2, within)
        else:
            result.live += rim.through_text(paint, width, within)
        result.pairs["spread", far.describe(plates), near.describe(plates)] += 1
    return result
