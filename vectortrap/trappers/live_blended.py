"""See-through text in a font that is not embedded, on a ground that varies or that RIPs read in two ways.

A watermark over a photograph is such text. Its colour is not known well enough to be painted again. So each spread is
a stroke along the letters in the Darken mode, which changes only the side of the outline that lacks its ink.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.polygons import grid_rings, only_polygons
from vectortrap.model.marks import Mark, Skipped
from vectortrap.model.traps import Found, LiveTrap, Outline
from vectortrap.regions.colours import Colour
from vectortrap.regions.doubts import readings_with_glyph
from vectortrap.regions.tiles import halves
from vectortrap.rules.sides import certain_part
from vectortrap.rules.two_readings import stays_open
from vectortrap.trappers.live_runs import INNER, Run, reason_for_box, shown
from vectortrap.trappers.live_strokes import STEM, stroked, within_stems

#: A piece of the text gets one trap if no ink changes across it by more than this.
_EVEN = 0.1
#: Pieces are no smaller than this share of the text's size, nor than this many points.
_SMALLEST_SHARE, _SMALLEST = 1 / 8, 1.5
_SAMPLES_ACROSS = 8


def blended_traps(run: Run, colour: Colour, area: Geometry) -> Found:
    """Trap the outlines of a run's letters where they lie in this `area`. `colour` is what shows there."""
    assert colour.doubt
    found = Found()
    for box, readings in _even_pieces(run, colour.doubt.marks, area, area.bounds):
        found.extend(_in_piece(run, colour, only_polygons(area.intersection(shapely.box(*box))), readings))
    return found


def _even_pieces(run: Run, marks: tuple[Mark, ...], area: Geometry, box: Box) -> Iterator[tuple[Box, np.ndarray]]:
    """Give boxes of nearly one colour, each with its tints: for the ground and the text, by sample and plate."""
    if not area.intersection(shapely.box(*box)).area:
        return
    rules, size = run.scene.rules, run.scene.subjects[0].size
    left, bottom, right, top = affine.padded(box, rules.usual_width)
    points = np.mgrid[left : right : _SAMPLES_ACROSS * 1j, bottom : top : _SAMPLES_ACROSS * 1j].reshape(2, -1).T
    readings = readings_with_glyph(marks, points, rules.plates)
    is_small = max(box[2] - box[0], box[3] - box[1]) <= max(_SMALLEST_SHARE * size, _SMALLEST)
    if is_small or np.ptp(readings, axis=2).max() <= _EVEN:
        yield box, np.concatenate(readings, axis=1)
        return
    for half in halves(box):
        yield from _even_pieces(run, marks, area, half)


def _in_piece(run: Run, colour: Colour, piece: Geometry, readings: np.ndarray) -> Found:
    found, scene, rules, first = Found(), run.scene, run.scene.rules, run.scene.subjects[0]
    reached = shapely.box(*affine.padded(piece.bounds, rules.reach))
    glyphs = shown([glyph for glyph in scene.subjects if reached.intersects(shapely.box(*glyph.bounds))])
    # The first row of each side is its usual tints, and the others are the ends of its range.
    usual = readings[:, : readings.shape[1] // 2].mean(axis=1)
    sides = np.stack((usual, readings.min(axis=1), readings.max(axis=1)), axis=1)
    colours = [replace(colour, doubt=None, other_reading=None, tints=None if colour.stack else own) for own in usual]
    colours[0] = replace(colours[0], roles=0)
    roles = np.array([0, int(rules.roles_by_width(STEM * first.size))])
    far = np.array([certain_part(sides[side], sides[1 - side], may_darken=True) for side in (0, 1)])
    decision = rules.decide(colours, np.arange(2), np.arange(2)[::-1], (usual, far), roles=(roles, roles[::-1]))
    found.edits_met, spread = decision.edits_met, decision.spread
    can_be_drawn = np.array([True, glyphs[0].stroke is None]) & rules.may_darken if glyphs else np.zeros(2, bool)
    has_spread = (spread.width > 0) & can_be_drawn
    for side in np.flatnonzero(has_spread).tolist():
        if (inks := spread.inks[side] & run.movable_inks).any() and (rings := grid_rings(piece)):
            width = within_stems(float(spread.width[side]), float(spread.share[side]) if side else 1, first.size)
            paint = scene.overprint(decision.tints[side], inks)
            copy = LiveTrap(glyphs, Outline.of(rings), paint, stage=INNER, only_darkens=True)
            found.live.append(stroked(copy, width, rules.stretch(), glyphs[0].stroke or 0))
            names = [each.describe(rules.plates) for each in colours]
            found.pairs["spread", names[1 - side], names[side]] = 1
    lacks_spread = ((spread.width > 0) & ~can_be_drawn).any()
    is_too_faint = stays_open(rules.two_readings(sides[0][:, None], sides[1][:, None], has_spread[:, None]))[0]
    if glyphs and (lacks_spread or is_too_faint):
        found.skipped.append(Skipped(piece.bounds, reason_for_box(first)))
    return found
