"""The outline of text in a font that is not embedded, where the text's own colour cannot be painted again.

That is so for a watermark on a photograph, and for text under a see-through object. Each spread is a stroke along the
letters. It is blended in the Darken mode, and so changes only the side of the outline that lacks its ink.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box, halves
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.polygons import only_polygons
from vectortrap.ink.tints import SAME_TINT
from vectortrap.model.marks import Mark, Skipped
from vectortrap.model.traps import LiveTrap, TrapResult
from vectortrap.regions.colours.doubts import readings_with_glyph
from vectortrap.regions.colours.palette import Colour
from vectortrap.rules.doubt.two_readings import stays_open
from vectortrap.rules.question import Question
from vectortrap.rules.sides import certain_part
from vectortrap.rules.widths import STEM, within_stems
from vectortrap.trappers.account.estimates import LETTER_OUTLINE, account_of_pair, squares_of
from vectortrap.trappers.live_text.runs import IN_GROUND, IN_TEXT, INNER, TextRun, reason_for_box, shown
from vectortrap.trappers.live_text.strokes import stroked

#: A piece of the text gets one trap if no ink changes across it by more than this.
_EVEN = 0.1
#: Pieces are no smaller than this share of the text's size, nor than this many points.
_SMALLEST_SHARE = 1 / 8
_SMALLEST = 1.5
_SAMPLES_ACROSS = 8


def blended_traps(run: TextRun, colour: Colour, area: Geometry, near_rim: Callable[[], Outline]) -> TrapResult:
    """Trap the outlines of a run's letters where they lie in this `area`. `colour` is what shows there.

    The letters do not spread where they are `near_rim` of a see-through object, beyond which they have another colour.
    """
    assert colour.doubt
    result = TrapResult()
    for box, readings in _even_pieces(run, colour.doubt.marks, area, area.bounds):
        piece = only_polygons(area.intersection(shapely.box(*box)))
        result.extend(_in_piece(run, colour, piece, near_rim, readings))
    return result


def _even_pieces(run: TextRun, marks: tuple[Mark, ...], area: Geometry, box: Box) -> Iterator[tuple[Box, np.ndarray]]:
    """Give boxes of nearly one colour, each with its tints: for the ground and the text, by sample and plate."""
    if not area.intersection(shapely.box(*box)).area:
        return
    size = run.scene.subjects[0].size
    left, bottom, right, top = affine.padded(box, run.scene.rules.usual_width)
    points = np.mgrid[left : right : _SAMPLES_ACROSS * 1j, bottom : top : _SAMPLES_ACROSS * 1j].reshape(2, -1).T
    readings = readings_with_glyph(marks, points, run.scene.rules.plates)
    is_small = max(box[2] - box[0], box[3] - box[1]) <= max(_SMALLEST_SHARE * size, _SMALLEST)
    if is_small or np.ptp(readings, axis=2).max() <= _EVEN:
        yield box, np.concatenate(readings, axis=1)
        return
    for half in halves(box):
        yield from _even_pieces(run, marks, area, half)


def _in_piece(
    run: TextRun, colour: Colour, piece: Geometry, near_rim: Callable[[], Outline], readings: np.ndarray
) -> TrapResult:
    result = TrapResult()
    rules = run.scene.rules
    first = run.scene.subjects[0]
    reached = shapely.box(*affine.padded(piece.bounds, rules.reach))
    glyphs = shown([glyph for glyph in run.scene.subjects if reached.intersects(shapely.box(*glyph.bounds))])
    if not glyphs:
        return result
    # The first row of each side is its usual tints, and the others are the ends of its range.
    usual = readings[:, : readings.shape[1] // 2].mean(axis=1)
    sides = np.stack((usual, readings.min(axis=1), readings.max(axis=1)), axis=1)
    colours = [replace(colour, doubt=None, other_reading=None, tints=None if colour.stack else own) for own in usual]
    colours[IN_GROUND] = replace(colours[IN_GROUND], roles=0)
    roles = (0, int(rules.roles_by_width(STEM * first.size)))
    certain = np.array([certain_part(sides[side], sides[1 - side], rules.may_darken) for side in (0, 1)])
    decision = rules.decide(Question.on_both_sides(colours, usual, roles, certain=certain))
    result.edits_met = decision.edits_met
    spread = decision.spread
    # Unless it is blended, a stroke must have the very tints of the side that it is not meant for.
    is_exact = (np.where(spread.inks[:, None], np.abs(sides[::-1] - decision.tints[:, None]), 0)).max(
        axis=(1, 2)
    ) <= SAME_TINT
    can_be_drawn = rules.may_darken | (is_exact & (not rules.whole_colours))
    can_be_drawn[IN_TEXT] &= run.glyphs[0].stroke is None
    has_spread = (spread.width > 0) & can_be_drawn
    drawn = np.where(has_spread, spread.width, 0)
    drawn[IN_TEXT] = within_stems(drawn[IN_TEXT], spread.share[IN_TEXT], first.size)
    names = colours[0].describe(rules.plates), colours[1].describe(rules.plates)
    for side in np.flatnonzero(has_spread).tolist():
        clip = Outline.of_area(piece) if side == IN_TEXT else Outline.of_area(piece).difference(near_rim())
        if clip and (inks := spread.inks[side] & run.movable_inks).any():
            paint = run.scene.overprint(decision.tints[side], inks)
            copy = LiveTrap(glyphs, clip, paint, stage=INNER, only_darkens=rules.may_darken)
            result.live.append(stroked(copy, float(drawn[side]), rules.aspect(), glyphs[0].stroke or 0))
            result.pairs["spread", names[1 - side], names[side]] = 1
    lacks_spread = ((spread.width > 0) & ~can_be_drawn).any()
    is_too_faint = stays_open(rules.two_readings(sides[0][:, None], sides[1][:, None], has_spread[:, None]))[0]
    if lacks_spread or is_too_faint:
        result.skipped.append(Skipped(piece.bounds, reason_for_box(first)))
    elif boxes := squares_of(only_polygons(piece.intersection(run.inked))):
        length = LETTER_OUTLINE * min(piece.area / first.size, first.size * len(glyphs))
        result.stretches += account_of_pair(names, readings, decision, drawn, boxes, length, rules)
    return result
