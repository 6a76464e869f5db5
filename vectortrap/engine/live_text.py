"""Text in a font that is not embedded. Its outline is unknown, so its trap is the same text, stroked."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
import shapely
from shapely import Geometry

from vectortrap import rules
from vectortrap.engine.job import MOST_UNDERLAP, ZoneJob, underlap
from vectortrap.errors import cause
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.polygons import grid_rings, only_polygons
from vectortrap.ink.inks import ALL
from vectortrap.marks import Flat, LiveGlyph, Mark, Skipped, Unknown
from vectortrap.regions.colours import Colour, Palette
from vectortrap.regions.composite import composite
from vectortrap.regions.faces import clipped_areas, visible_regions
from vectortrap.regions.outlines import with_outlines
from vectortrap.traps import Found, LiveTrap, Outline, Trap

_LONGEST_RUN = 200
_SAMPLES_ACROSS = (16, 128)
# An outer stroke covers its own glyph and the next, so all are filled again before any inner trap.
_OUTER, _REFILL, _INNER = range(3)


def trap_live_text(marks: Sequence[Mark], wanted: Sequence[int], others: Sequence[Trap], job: ZoneJob) -> Found:
    """`wanted` indexes the glyphs among all the page's marks. `others` are the traps of the rest of the artwork."""
    found, trapped = Found(), shapely.STRtree([shapely.box(*trap.outline.bounds) for trap in others])
    scene = np.array([index for index, mark in enumerate(marks) if mark.live is None], int)
    tree = shapely.STRtree(shapely.box(*np.array([marks[index].bounds for index in scene]).reshape(-1, 4).T))
    for run in _runs(marks, wanted):
        glyphs = [marks[index] for index in run]
        box = affine.padded(affine.enclosing([glyph.bounds for glyph in glyphs]), job.margin / 2)
        nearby = np.sort(scene[tree.query(shapely.box(*box))]).tolist()
        below = [marks[index] for index in nearby if index < run[0]]
        above = [marks[index] for index in nearby if index > run[0] and marks[index].part_of is None]
        try:
            _trap_run(glyphs, box, below, above, bool(len(trapped.query(shapely.box(*box)))), job, found)
        except (ValueError, shapely.errors.GEOSException) as fault:
            found.skipped.append(
                Skipped(box, f"text in a font that is not embedded could not be trapped: {cause(fault)}")
            )
    found.live.sort(key=lambda trap: trap.stage)
    return found


def in_scene(marks: Sequence[Mark], wanted: Sequence[int]) -> Iterator[Mark]:
    """The `wanted` marks as the rest of the artwork is trapped against them.

    Live text is left out, except where an object lies over it: which colours meet along that edge is not known.
    """
    glyphs = np.array([index for index in wanted if marks[index].live], int)
    covered = set()
    if len(glyphs):
        others = np.array([index for index in wanted if not (marks[index].live or marks[index].part_of)], int)
        boxes = [
            shapely.box(*np.array([marks[index].bounds for index in each]).reshape(-1, 4).T)
            for each in (glyphs, others)
        ]
        glyph, other = shapely.STRtree(boxes[1]).query(boxes[0])
        for lower, upper in zip(glyphs[glyph].tolist(), others[other].tolist(), strict=True):
            if upper > lower and lower not in covered and _cuts_into(marks[upper], marks[lower]):
                covered.add(lower)
    for index in wanted:
        if not (live := marks[index].live):
            yield marks[index]
        elif index in covered:
            reason = f"the font {live.font_name} is not embedded, and an object lies over its text"
            yield replace(marks[index], live=None, paint=Unknown(reason))


def _cuts_into(mark: Mark, glyph: Mark) -> bool:
    if (mark.paint, mark.overprint) == (glyph.paint, glyph.overprint):
        return False
    return any(not area.is_empty for area in clipped_areas(with_outlines(mark), glyph.bounds))


def _runs(marks: Sequence[Mark], wanted: Sequence[int]) -> Iterator[list[int]]:
    def likeness(item: tuple[int, int]) -> tuple[object, ...]:
        mark = marks[item[1]]
        assert mark.live
        return (
            item[1] - item[0],
            item[0] // _LONGEST_RUN,
            mark.paint,
            mark.overprint,
            mark.clip,
            mark.live.stroke,
            mark.size,
        )

    return ([index for _, index in run] for _, run in groupby(enumerate(wanted), likeness))


def _trap_run(
    glyphs: list[Mark], box: Box, below: list[Mark], above: list[Mark], crossed: bool, job: ZoneJob, found: Found
) -> None:
    """`crossed` is whether other traps may run on under the text."""
    first, shown = glyphs[0], tuple(glyph.live for glyph in glyphs if glyph.live)
    font = f"the font {shown[0].font_name} is not embedded"
    inked = shapely.union_all(clipped_areas(glyphs, box))
    window = shapely.buffer(inked, job.margin / 2, join_style="mitre")
    seen = shapely.intersection_all([shapely.box(*first.clip.box), *(shape.area for shape in first.clip.shapes)])
    for area in clipped_areas(above, box):
        seen = only_polygons(shapely.difference(seen, area))
    window = only_polygons(shapely.intersection_all([window, seen, job.area]))
    # The copy is of whole glyphs, and the parts of them that are hidden must spread nothing.
    hidden = shapely.difference(shapely.union_all([glyph.shape.area for glyph in glyphs]), seen)
    trappable = only_polygons(shapely.difference(window, hidden.buffer(job.reach, join_style="mitre")))
    palette = Palette(job.plates, job.params)
    regions = visible_regions(below, box, palette)
    earlier = len(found.live)
    for number in np.unique(regions.colour).tolist():
        area = only_polygons(
            shapely.intersection(shapely.union_all(regions.polygons[regions.colour == number]), trappable)
        )
        if area.is_empty:
            continue
        ground = palette.colours[number]
        if ground.unknown or ground.tiled or ground.other_reading is not None:
            found.skipped.append(
                Skipped(area.bounds, f"{font}, and its text lies on a pattern or on a colour that is not known")
            )
            continue
        for some in [glyphs] if ground.tints is not None else [[glyph] for glyph in glyphs]:
            tints = ground.tints if ground.tints is not None else _sure_ground(ground, some[0], palette, job)
            lives, text = tuple(glyph.live for glyph in some if glyph.live), _over(first, tints, palette)
            small = first.size <= job.params.small_text_size
            if first.kind == "overprinted" and (beneath := (tints > 0) & job.plates.trapped).any():
                clip = Outline.of(grid_rings(area))
                found.live.append(LiveTrap(lives, clip, job.overprint(text, beneath), lives[0].stroke, stage=_INNER))
                found.pairs["overprint", "Black", job.plates.describe(text)] += len(lives)
            if not _trap_on_ground(lives, area, tints, text, ground.tints is not None, small, job, found):
                found.skipped.append(Skipped(area.bounds, f"{font}, and its text is stroked"))
    own_inks = job.plates.trapped & (
        first.hides | np.isin(job.plates.names, first.paint.inks) | (ALL in first.paint.inks)
    )
    if crossed and own_inks.any() and not window.is_empty:
        # Traps between the colours beneath run on under the text, so it is painted over them once more.
        paint = job.overprint(_over(first, np.zeros(len(job.plates)), palette), own_inks)
        found.live.append(LiveTrap(shown, Outline.of(grid_rings(window)), paint, shown[0].stroke, stage=_REFILL))
    if palette.sheer:
        found.live[earlier:] = [replace(trap, on_sheer=True) for trap in found.live[earlier:]]


def _sure_ground(ground: Colour, glyph: Mark, palette: Palette, job: ZoneJob) -> np.ndarray:
    """One colour for all that varies round a glyph: as much of it as differs from the text everywhere."""
    left, bottom, right, top = affine.padded(glyph.bounds, job.reach)
    steps = int(np.clip(max(right - left, top - bottom) / (ground.pixel or np.inf), *_SAMPLES_ACROSS))
    points = np.stack(np.meshgrid(np.linspace(left, right, steps), np.linspace(bottom, top, steps)), axis=-1)
    readings = (False, True) if ground.is_doubtful else (False,)
    tints = np.vstack([composite(ground.stack, points.reshape(-1, 2), job.plates, other) for other in readings])
    return rules.certain_part(_over(glyph, tints.min(axis=0), palette)[None], tints)


def _over(glyph: Mark, ground: np.ndarray, palette: Palette) -> np.ndarray:
    plates = palette.plates
    named = [column for column, name in enumerate(plates.names) if name != ALL]
    paint = Flat(tuple(plates.names[column] for column in named), tuple(ground[named].tolist()))
    tints = palette.colours[palette.number([replace(glyph, paint=paint, overprint=False), glyph])].tints
    assert tints is not None
    return tints


def _trap_on_ground(
    glyphs: tuple[LiveGlyph, ...],
    area: Geometry,
    ground: np.ndarray,
    text: np.ndarray,
    flat: bool,
    small: bool,
    job: ZoneJob,
    found: Found,
) -> bool:
    """False if a trap is needed that live text cannot give."""
    colours = np.array([ground, text])
    decision = job.decide(
        replace(rules.Side.flat(colours), small_text=np.full(2, small)), rules.Side.flat(colours[::-1])
    )
    pen, complete = glyphs[0].stroke, True
    for kind, change in decision.changes():
        for in_text in np.flatnonzero(change.width).tolist():
            # A RIP's clip takes in every pixel that it touches, and the next ground must lose no ink.
            inset = MOST_UNDERLAP if change is decision.keepaway and not in_text else 0
            clip = Outline.of(grid_rings(area.buffer(-inset, join_style="mitre") if inset else area))
            if not clip.sizes:
                continue
            width, inks = 2 * float(change.width[in_text]), change.inks[in_text]
            paint = job.overprint(decision.tints[in_text], inks)
            if in_text and pen is not None:
                complete = False
                continue
            stage, lowers = _INNER if in_text else _OUTER, change is decision.keepaway
            found.live.append(LiveTrap(glyphs, clip, paint, width + (pen or 0), bool(in_text), stage, lowers))
            if in_text and flat and np.allclose(decision.tints[1, inks], ground[inks]):
                # A RIP rounds a glyph's bitmap and its outline differently, which would leave a hairline.
                seam = 2 * float(underlap(change.width[1]))
                found.live.append(LiveTrap(glyphs, clip, paint, seam, stage=_INNER, lowers=lowers))
            if not in_text:
                found.live.append(LiveTrap(glyphs, clip, job.overprint(text, inks), pen, stage=_REFILL))
            names = job.plates.describe(colours[1 - in_text]), job.plates.describe(colours[in_text])
            found.pairs[kind, *names] += len(glyphs)
    return complete
