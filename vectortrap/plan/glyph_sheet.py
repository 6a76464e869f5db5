"""Trap each repeated glyph once, on a sheet of its ground, and repeat its traps wherever it stands."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from itertools import repeat

import numpy as np

from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.polygons import GRID
from vectortrap.geometry.shape import Clip, Placed, Shape, box_shape
from vectortrap.model.account import SQUARE
from vectortrap.model.copies import places_of
from vectortrap.model.marks import Mark, Skipped
from vectortrap.model.traps import TrapResult
from vectortrap.plan.glyphs import GLYPH
from vectortrap.plan.tile import trap_tile
from vectortrap.trappers.scene import Scene


def trap(scene: Scene) -> TrapResult:
    """Trap the repeated glyphs of one colour on one ground.

    The scene's marks are one glyph and that ground, and its subjects are all the uses.

    Each distinct glyph is set once on a sheet of that ground, in a cell of its own, and the sheet is trapped whole.
    """
    uses: dict[Shape, list[Mark]] = {}
    for mark in scene.subjects:
        assert isinstance(mark.shape, Placed)
        uses.setdefault(mark.shape.original, []).append(mark)
    sheet = _Sheet(list(uses), [len(own) for own in uses.values()], scene.rules.margin)
    try:
        once = trap_tile(sheet.scene(scene))
        reasons = [each.reason for each in once.skipped]
    except Exception as fault:
        once, reasons = TrapResult(), [f"this glyph could not be processed: {contained(fault)}"]
    result = TrapResult()
    if reasons and len(uses) > 1:
        for own in uses.values():
            result.extend(trap(replace(scene, subjects=own)))
        return result
    result.skipped += [Skipped(mark.bounds, reason) for reason in dict.fromkeys(reasons) for mark in scene.subjects]
    result.extend(replace(once.without_traps(), skipped=[], stretches=[], pieces=[], seconds=defaultdict(float)))
    for part, own in zip(sheet.parted(once), uses.values(), strict=True):
        result.extend(part.repeated_at(places_of(own)))
    return result


class _Sheet:
    """A row of cells. Each glyph is moved into its own by whole points."""

    def __init__(self, shapes: list[Shape], counts: list[int], margin: float) -> None:
        bounds = np.array([affine.padded(shape.bounds, margin) for shape in shapes])
        left, right = np.floor(bounds[:, 0]), np.ceil(bounds[:, 2])
        right = left + np.ceil((right - left) / SQUARE) * SQUARE  # so that no row of the account spans two cells
        self.shapes, self.counts, self.ends = shapes, np.array(counts), np.cumsum(right - left)
        self.shifts = self.ends - right
        self.box = (0.0, float(bounds[:, 1].min()), float(self.ends[-1]), float(bounds[:, 3].max()))

    def scene(self, model: Scene) -> Scene:
        marks = []
        for mark in model.marks:
            is_glyph = mark.shape is GLYPH
            shapes = map(Placed, self.shapes, self.shifts.tolist(), repeat(0.0)) if is_glyph else [box_shape(self.box)]
            marks += [replace(mark, shape=shape, clip=Clip(self.box), bounds=shape.bounds) for shape in shapes]
        return replace(model, marks=marks, core=self.box, page=self.box, uses=lambda x: self.counts[self._cell(x)])

    def _cell(self, x: np.ndarray) -> np.ndarray:
        return np.minimum(self.ends.searchsorted(x), len(self.ends) - 1)

    def parted(self, whole: TrapResult) -> list[TrapResult]:
        """Share the sheet's traps and its account out among its glyphs, and move each glyph's back to its origin."""
        parts = []
        for cell, shift in enumerate(self.shifts.tolist()):
            back = [(1, 0, 0, 1, -shift, 0)]
            stretches = [each.only(self._cell(each.boxes[:, 0]) == cell) for each in whole.stretches]
            stretches = [each.placed(back) for each in stretches if len(each.length)]
            pieces = [each.only(self._cell(each.start.real) == cell).placed(back) for each in whole.pieces]
            parts.append(TrapResult(stretches=stretches, pieces=pieces))
        for each in whole.traps:
            for cell, outline in each.outline.parted(self._cell(each.outline.ring_bounds[:, 0])):
                moved = replace(outline, points=outline.points - (round(self.shifts[cell] * GRID), 0))
                parts[cell].traps.append(replace(each, outline=moved))
        return parts
