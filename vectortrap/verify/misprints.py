"""The places that Ghostscript prints against the standard, and so cannot judge."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from psparams import Setup
from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.tolerances import PAST_SLIVERS
from vectortrap.ink.inks import plates_for
from vectortrap.ink.known import NOTHING_KNOWN
from vectortrap.ink.tints import LEAST_STEP
from vectortrap.model.copies import with_copies
from vectortrap.model.marks import Mark, boxes_of
from vectortrap.model.page import PageContent
from vectortrap.regions.blends import with_blends_as_one
from vectortrap.regions.colours.doubts import with_estimates
from vectortrap.regions.colours.masks import with_trimmed_masks
from vectortrap.regions.colours.palette import showing
from vectortrap.regions.faces import visible_regions
from vectortrap.regions.outlines import with_outlines
from vectortrap.regions.tiles import tiles
from vectortrap.rips.artwork import may_be_misprinted
from vectortrap.rips.quirks import Rip


@dataclass(frozen=True)
class Unjudged:
    """An area, in the page's own coordinates, that the check has to pass over."""

    area: Geometry
    reason: str


class _Faults:
    """Numbers stacks of marks by the first fault that the `judge` has with them. 0 is none."""

    def __init__(self, judge: Rip, trapped_for: Rip) -> None:
        self.quirks = [quirk for quirk in judge.reasons if quirk not in trapped_for.reasons]
        self.spilt = {judge.reasons[quirk]: number for number, quirk in enumerate(self.quirks, 1)}
        self.reasons = [f"{judge.name} does not print {each.artwork} as the standard says" for each in self.quirks]

    def number(self, stack: Sequence[Mark]) -> int:
        shown = showing(stack)
        for mark in shown:
            if spilt := self.spilt.get(getattr(mark.paint, "reason", "")):
                return spilt
        known = with_estimates(shown)
        return next((number for number, quirk in enumerate(self.quirks, 1) if quirk.inks_in_doubt(known)), 0)


def misprinted(content: PageContent, version: int, judge: Rip, trapped_for: Rip) -> Iterator[Unjudged]:
    """Find where the `judge` misprints a version of a page, other than where its traps allow for that already."""
    faults = _Faults(judge, trapped_for)
    marks = [mark for mark in with_copies(content.marks, content.copies) if version not in mark.showing.hidden_in]
    marks = _near_suspects(list(judge.with_spills(with_trimmed_masks(marks))))
    if not (marks and faults.quirks):
        return
    marks = [each for mark in with_blends_as_one(marks, LEAST_STEP) for each in with_outlines(mark)]
    plates = plates_for(content.inks.spots, NOTHING_KNOWN, Setup())
    for tile in tiles(marks, content.box, PAST_SLIVERS, plates, fewest_inks=0):
        if not (suspects := [mark.bounds for mark in tile.marks if may_be_misprinted(mark)]):
            continue
        box = affine.overlap(affine.enclosing(suspects), tile.core)
        if affine.is_empty(box):
            continue
        try:
            regions = visible_regions(tile.marks, box, faults)
        except Exception as fault:
            yield Unjudged(shapely.box(*box), f"it is not known how {judge.name} prints this: {contained(fault)}")
            continue
        for at in np.flatnonzero(regions.colour).tolist():
            yield Unjudged(regions.polygons[at], faults.reasons[regions.colour[at] - 1])


def _near_suspects(marks: list[Mark]) -> list[Mark]:
    suspects = np.array(list(map(may_be_misprinted, marks)), bool)
    if not suspects.any():
        return []
    boxes = boxes_of(marks)
    near = np.unique(shapely.STRtree(boxes[suspects]).query(boxes)[0])
    return [marks[index] for index in near.tolist()]
