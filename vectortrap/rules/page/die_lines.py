"""Die lines that will go wrong: those that print, and those that the artwork erases."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.ink.inks import ALL, Plates
from vectortrap.model.marks import Mark, best_known, boxes_of, inks_laid
from vectortrap.model.page import PageContent
from vectortrap.regions.clipped import clipped_areas
from vectortrap.rules.page.overprint import is_finishing_mark

#: In points: less of a die line than this may be missing, as where artwork just touches it.
_LEAST_ERASED = 1.0


def printing_die_layers(content: PageContent, plates: Plates) -> Iterator[tuple[str, list[str], Box]]:
    """Give each layer of die lines that paints in the job's colours: its name, those inks, and their box."""
    colours = {ALL, *plates.named(plates.trapped)}
    for name, marks in content.die_layers.items():
        inks_by_mark = {mark: colours.intersection(_inks_of(mark)) for mark in marks}
        if printing := [mark.bounds for mark, inks in inks_by_mark.items() if inks]:
            yield name, sorted(set().union(*inks_by_mark.values())), affine.enclosing(printing)


def _inks_of(mark: Mark) -> Sequence[str]:
    return inks_laid(best_known(mark.paint))


def erased_die_lines(marks: Sequence[Mark], plates: Plates) -> dict[str, Box]:
    """Find the finishing inks whose lines are knocked out by later artwork, each with one such place."""
    if not plates.finishing.any():
        return {}
    is_finishing = np.array([is_finishing_mark(mark, plates) for mark in marks], bool)
    artwork = np.flatnonzero(~is_finishing & [mark.hides and mark.step is None and not mark.live for mark in marks])
    tree = shapely.STRtree(boxes_of(marks[index] for index in artwork.tolist()))
    erased: dict[str, Box] = {}
    for index in np.flatnonzero(is_finishing).tolist():
        line = marks[index]
        inks = [ink for ink in inks_laid(line.paint) if ink not in erased]
        if not (inks and line.kind == "stroke" and len(artwork) and artwork[-1] > index):
            continue
        [area] = clipped_areas([line], line.bounds)
        near = np.sort(artwork[tree.query(area, "intersects")])
        for upper in near[near > index].tolist():
            lost = area.intersection(clipped_areas([marks[upper]], line.bounds)[0])
            if lost.area > _LEAST_ERASED * line.size:
                erased |= dict.fromkeys(inks, lost.bounds)
                break
    return erased
