"""Repeating patterns, whose cells a RIP may move.

Their traps are painted through patterns of the same lattice, which the RIP then moves in the same way.
Ghostscript, for one, does not overprint through a pattern, so these traps carry their whole colour.

Beyond the area that it fills, a pattern's cells go on unseen, and must spread nothing. Where they lie is not known,
so near the rim traps are sorted by direction. One that spreads along a step is painted only where the point one
step back is both inside the area and of the colour that spreads:

    unseen | filled area
           |   o--step-->x       x gets the trap
       o---|-step-->x            x does not
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry.outline import Outline
from vectortrap.geometry.polygons import only_polygons
from vectortrap.geometry.tolerances import MOST_UNDERLAP, PAST_SLIVERS
from vectortrap.model.marks import Skipped
from vectortrap.model.traps import KEEPAWAYS, ON_PATTERNS, CellMask, Trap, TrapPaint, TrapResult, in_painting_order
from vectortrap.regions.cells import Cell, CellColour
from vectortrap.rules.question import Question
from vectortrap.rules.rulebook import Rulebook
from vectortrap.trappers import flat, overprinted
from vectortrap.trappers.account.along_edges import account_along
from vectortrap.trappers.account.drawn import DrawnWidths
from vectortrap.trappers.account.estimates import all_over
from vectortrap.trappers.borders.along_edges import traps_along
from vectortrap.trappers.patterns.on_varying import BOTH_VARY, traps_on_varying
from vectortrap.trappers.protocol import DIRECTIONS, Tile
from vectortrap.trappers.scene import Scene
from vectortrap.trappers.tally import only_flat, places_along, unknown_edges

#: A paint, whether it is blended, and whether it takes ink away.
_Painting = tuple[TrapPaint, bool, bool]
_UNLIKE_STEPS = "a repeating pattern meets another, and the RIP decides where their cells lie; expand them first"


def trap(tile: Tile) -> TrapResult:
    result = TrapResult()
    scene = replace(tile.scene, rules=replace(tile.scene.rules, whole_colours=True))
    tile = replace(tile, scene=scene)
    edges = tile.areas.edges
    for number, cell in tile.areas.cells.items():
        area = shapely.multipolygons(tile.areas.polygons_of(number))
        result.extend(_within_pattern(scene, cell, area))
        result.extend(traps_on_varying(scene, cell, area))
        result.extend(_along_rim(tile, number, area))
        for other in np.intersect1d(edges.far[edges.near == number], list(tile.areas.cells)).tolist():
            result.extend(_between_patterns(tile, number, other))
    return replace(result, traps=[replace(each, stage=ON_PATTERNS, strength=0) for each in result.traps])


def _within_pattern(scene: Scene, cell: Cell, area: Geometry) -> TrapResult:
    """Trap one cell, and repeat its traps over the pattern's area."""
    one_cell = Scene(cell.marks, cell.period.bounds, cell.box, scene.rules.anywhere(), keeps_pieces=scene.keeps_pieces)
    inner = Tile.of_detail(one_cell, one_cell.box)
    result = only_flat(overprinted.trap(inner), BOTH_VARY)
    result.extend(flat.trap(inner))
    result.skipped += unknown_edges(inner.decided, one_cell.owns(inner.decided.edges))
    outlines: dict[_Painting, list[Outline]] = {}
    for each in in_painting_order(result.traps):
        outlines.setdefault((each.paint, each.only_darkens, each.lowers), []).append(each.outline)
    traps = []
    for part, (paint, darkens, lowers), mask in _masked(cell, outlines, area, _widest_within(cell, scene.rules)):
        if outline := scene.inside_window(Outline.of_area(part)):
            traps.append(Trap(outline, paint, mask, lowers=lowers, only_darkens=darkens))
    # What is left in the first cell is left in every cell.
    skipped = [Skipped(area.bounds, reason) for reason in dict.fromkeys(each.reason for each in result.skipped)]
    own = only_polygons(area.intersection(scene.window))
    stretches = [all_over(own, each, own.area / cell.period.area.area) for each in result.stretches]
    pieces = [replace(each, repeated_in=own) for each in result.pieces]
    return replace(result.without_traps(), traps=traps, skipped=skipped, stretches=stretches, pieces=pieces)


def _widest_within(cell: Cell, rules: Rulebook) -> float:
    flat_colours = [part for part in cell.colours if part.colour.tints is not None]
    touching = (pair for pair in combinations(flat_colours, 2) if pair[0].area.intersects(pair[1].area))
    questions = (Question.on_both_sides((first.colour, second.colour)) for first, second in touching)
    widths = (rules.decide(question).widest.max() for question in questions)
    return float(max(widths, default=0)) * rules.tallness


def _masked(
    cell: Cell, outlines: dict[_Painting, list[Outline]], area: Geometry, width: float
) -> Iterator[tuple[Geometry, _Painting, CellMask]]:
    """Give each paint with a part of the pattern's `area`, and the mask that lets it through there."""
    core = area.buffer(-width - PAST_SLIVERS, join_style="mitre")
    # A trap that ends just outside the area would still touch its outermost pixels.
    rim = area.buffer(-MOST_UNDERLAP, join_style="mitre").difference(core)
    whole = shapely.union_all([part.area for part in cell.colours])
    after_another_colour = {
        step: shapely.union_all([
            part.area.intersection(_shifted(whole.difference(part.area), step)) for part in cell.colours
        ])
        for step in DIRECTIONS * (width + PAST_SLIVERS)
    }  # fmt: skip
    # The area's rim may cut a colour down to a sliver that does not print, so there must be room for more of it.
    well_inside = {
        step: _shifted(_overlap_when_shifted(area, PAST_SLIVERS * step / abs(step)), step)
        for step in after_another_colour
    }
    for paint, own in outlines.items():
        yield core, paint, CellMask(cell.lattice, tuple(own))
        painted = shapely.union_all([outline.area() for outline in own])
        for step, beside in after_another_colour.items():
            if mask := cell.mask_of(painted.intersection(only_polygons(beside))):
                yield rim.intersection(well_inside[step]), paint, mask


def _along_rim(tile: Tile, number: int, area: Geometry) -> TrapResult:
    """Trap the rim of a pattern's area once for each of its colours, through a mask of where that colour shows."""
    result = TrapResult()
    cell = tile.areas.cells[number]
    patterned = list(tile.areas.cells)
    for part in cell.colours:
        seen = tile.with_colours({number: part.colour}, number)
        near = seen.decided.edges.near
        far = seen.decided.edges.far
        at_rim = np.isin(near, patterned) != np.isin(far, patterned)
        share = part.area.intersection(cell.period.area).area / cell.period.area.area
        result.extend(_account_of_rim(seen, at_rim, share))
        for wanted, step in seen.by_direction((near == number) & ~np.isin(far, patterned)):
            inward = _through(cell.mask_of(_going_on(part.area, step)), seen, wanted)
            result.extend(_clear_of_other_colours(inward, cell, part, step, tile.scene.rules.usual_width))
        for wanted, step in seen.by_direction((far == number) & ~np.isin(near, patterned)):
            outward = _through(cell.mask_of(_shifted(part.area, step)), seen, wanted)
            # Round a corner of the area, the point one step back is in a cell that is not seen.
            result.extend(_only_in(_shifted(area, step), outward))
    return result


def _clear_of_other_colours(result: TrapResult, cell: Cell, part: CellColour, step: complex, slip: float) -> TrapResult:
    """Stop the keepaways in one `part` of a cell a slip short of the others. Its inks are all the spread they have."""
    if not any(each.stage == KEEPAWAYS for each in result.traps):
        return result
    inked = [each.area for each in cell.colours if each is not part and np.any(each.colour.tints)]
    mask = cell.mask_of(_going_on(part.area, step).difference(shapely.union_all(inked).buffer(slip, quad_segs=2)))
    keepaways = [replace(each, cell_mask=mask) for each in result.traps if each.stage == KEEPAWAYS and mask]
    return replace(result, traps=keepaways + [each for each in result.traps if each.stage != KEEPAWAYS])


def _account_of_rim(seen: Tile, at_rim: np.ndarray, share: float) -> TrapResult:
    """Account for the `share` of a pattern's rim along which one of its colours shows."""
    decided = seen.decided
    drawn = {kind: DrawnWidths(decided, kind) for kind, _ in decided.decision.changes()}
    whole = account_along(seen, at_rim, drawn)
    return replace(whole, stretches=[each.times(share) for each in whole.stretches])


def _between_patterns(tile: Tile, number: int, other: int) -> TrapResult:
    """Trap the edge between two patterned areas.

    Where the ground changes beneath one pattern, each of its colours meets those that show in the same place.
    """
    result = TrapResult()
    mine = tile.areas.cells[number]
    theirs = tile.areas.cells[other]
    if mine.lattice != theirs.lattice:
        edges = tile.areas.edges
        between = (edges.near == number) & (edges.far == other) & tile.scene.owns(edges) & (number < other)
        return TrapResult(skipped=places_along(edges, between, _UNLIKE_STEPS))
    for own, facing in product(mine.colours, theirs.colours):
        if own.area.intersection(facing.area).area:
            seen = tile.with_colours({number: own.colour, other: facing.colour}, number)
            between = (seen.decided.edges.near == number) & (seen.decided.edges.far == other)
            for wanted, step in seen.by_direction(between):
                mask = mine.mask_of(_going_on(own.area, step).intersection(_shifted(facing.area, step)))
                result.extend(_through(mask, seen, wanted))
    return result


def _through(mask: CellMask | None, seen: Tile, wanted: np.ndarray) -> TrapResult:
    if mask is None:
        return TrapResult()
    result = only_flat(traps_along(seen, wanted, is_accounted=False), BOTH_VARY)
    return replace(result, traps=[replace(each, cell_mask=mask) for each in in_painting_order(result.traps)])


def _only_in(area: Geometry, result: TrapResult) -> TrapResult:
    cut = (replace(each, outline=Outline.of_area(each.outline.area().intersection(area))) for each in result.traps)
    return replace(result, traps=[each for each in cut if each.outline])


def _going_on(area: Geometry, step: complex) -> Geometry:
    """Take the far edge off an area. A colour that ends just at a rim would still touch the first pixels beyond it."""
    return _overlap_when_shifted(area, -(PAST_SLIVERS + MOST_UNDERLAP) * step / abs(step))


def _overlap_when_shifted(area: Geometry, step: complex) -> Geometry:
    """Find what an area shares with a shifted copy.

    Lines where the two only touch are left out, since GEOS can fail on them.
    """
    return only_polygons(area.intersection(_shifted(area, step)))


def _shifted(area: Geometry, step: complex) -> Geometry:
    return shapely.transform(area, lambda points: points + np.array((step.real, step.imag)))
