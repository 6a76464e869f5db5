"""The traps of the artwork beneath text in a font that is not embedded.

They are made as if the text were not there. Where a letter hides an edge, that edge's trap would stand out beside
the letter. So the letter is painted in the ground's own colour, one step across the trap:

    light | trap |  dark
      ####|##    |           the letter hides the edge
          |  ####|##         moved by a step, it takes the trap away

A ground that is not one known colour cannot be painted back, so there the traps are cut away round the text.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.polygons import EMPTY, only_polygons
from vectortrap.geometry.tolerances import MOST_UNDERLAP, PAST_SLIVERS
from vectortrap.model.marks import LiveGlyph, Skipped
from vectortrap.model.traps import LiveTrap, Overprint, Trap, TrapResult
from vectortrap.trappers.live_text.runs import BENEATH, TextRun, shown
from vectortrap.trappers.protocol import Tile

_MOST_BANDS = 4
_CLEAR_OF_UNDERLAPS = 1.1 * MOST_UNDERLAP
_UNSURE = "is not embedded, and its text may hide an edge in an image, a gradient, a pattern or a blended colour"


class GroundTraps:
    def __init__(self, traps: Sequence[Trap]) -> None:
        self._traps = traps
        self._tree = shapely.STRtree([shapely.box(*trap.outline.bounds) for trap in traps])
        self._areas: dict[int, Geometry] = {}
        self._cuts: dict[int, list[Geometry]] = {}

    def withdraw_under(self, run: TextRun) -> TrapResult:
        try:
            return self._withdrawn(run) if run.own_inks.any() else TrapResult()
        except Exception as fault:
            return self._cut(shapely.box(*run.scene.core), f"this region could not be processed: {contained(fault)}")

    def remaining(self) -> list[Trap]:
        """Give the traps, less all that has been cut away."""
        traps = []
        for index, trap in enumerate(self._traps):
            if index not in self._cuts:
                traps.append(trap)
            elif rest := Outline.of_area(self._area(index).difference(shapely.union_all(self._cuts[index]))):
                traps.append(replace(trap, outline=rest))
        return traps

    def _withdrawn(self, run: TextRun) -> TrapResult:
        result = TrapResult()
        scene = run.scene
        beside = run.inked.buffer(scene.rules.reach + PAST_SLIVERS, join_style="mitre").intersection(run.window)
        if (trapped := self._within(beside)).is_empty:
            return result
        tile = Tile.of_detail(replace(scene, marks=run.beneath), scene.core)
        for number in np.unique(tile.areas.regions.colour).tolist():
            ground = tile.colours[number]
            area = shapely.union_all(tile.areas.polygons_of(number))
            # A neighbour's trap reaches a little way in, and a RIP's clip takes in every pixel that it touches.
            own = only_polygons(area.buffer(-_CLEAR_OF_UNDERLAPS, join_style="mitre").intersection(trapped))
            if own.is_empty or ground.unknown:
                continue
            if ground.tints is None or ground.is_doubtful or ground.doubt or number in tile.areas.cells:
                reason = f"the font {run.glyphs[0].font_name} {_UNSURE}"
                result.extend(self._cut(only_polygons(area.intersection(beside)), reason))
            else:
                result.live += _painted_back(run, tile, number, own)
        return result

    def _area(self, index: int) -> Geometry:
        if index not in self._areas:
            self._areas[index] = self._traps[index].outline.area()
        return self._areas[index]

    def _within(self, place: Geometry) -> Geometry:
        parts = [only_polygons(self._area(index).intersection(place)) for index in self._tree.query(place).tolist()]
        return shapely.union_all(parts)

    def _cut(self, place: Geometry, reason: str) -> TrapResult:
        for index in self._tree.query(place).tolist():
            self._cuts.setdefault(index, []).append(place)
        return TrapResult(skipped=[Skipped(place.bounds, reason)])


def _painted_back(run: TextRun, tile: Tile, number: int, trapped: Geometry) -> Iterator[LiveTrap]:
    """Paint the ground back over those traps in the colour `number` whose edge a letter hides."""
    decided = tile.decided
    tints = tile.colours[number].tints
    assert tints is not None
    ours = run.own_inks & ~np.isin(run.scene.rules.plates.names, list(run.backing_inks))
    changed = np.logical_or.reduce([change.inks for _, change in decided.decision.changes()]) & ours
    ends = np.stack([as_points(decided.edges.start), as_points(decided.edges.end)], axis=1)
    for wanted, across in tile.by_direction(decided.edges.near == number):
        if not (inks := changed[decided.case[wanted]].any(axis=0)).any():
            continue
        edge = shapely.line_merge(shapely.multilinestrings(ends[wanted]))
        paint = run.scene.overprint(tints, inks)
        for copy in moved_across(run, edge, across, trapped, paint):
            yield replace(copy, stage=BENEATH, on_see_through=number in tile.areas.see_through)


def moved_across(
    run: TextRun, edge: Geometry, across: complex, area: Geometry, paint: Overprint, overhang: float = 0.0
) -> Iterator[LiveTrap]:
    """Paint the points of `area` that lie up to a step `across` from where a letter meets the edge.

    A letter counts only where it stands out from the edge by more than the `overhang`.
    """
    for band, depth in _bands(edge, abs(across)):
        step = across / abs(across) * (depth + overhang)
        if clip := Outline.of_area(band.intersection(area)):
            reached = shapely.box(*affine.padded(clip.bounds, abs(step)))
            near = shown([mark for mark in run.scene.subjects if reached.intersects(shapely.box(*mark.bounds))])
            yield LiveTrap(tuple(_moved(glyph, step) for glyph in near), clip, paint, run.glyphs[0].stroke)


def _bands(edge: Geometry, width: float) -> Iterator[tuple[Geometry, float]]:
    """Give a trap in bands, each with its distance from the edge. A letter that is only near then takes nothing."""
    count = int(np.clip(width / PAST_SLIVERS, 1, _MOST_BANDS))
    inner = EMPTY
    for depth in np.linspace(0, width - MOST_UNDERLAP, count + 1)[1:]:
        outer = edge.buffer(depth, quad_segs=2)
        yield outer.difference(inner), depth
        inner = outer


def _moved(glyph: LiveGlyph, step: complex) -> LiveGlyph:
    return replace(glyph, matrix=affine.concat(glyph.matrix, (1, 0, 0, 1, float(step.real), float(step.imag))))
