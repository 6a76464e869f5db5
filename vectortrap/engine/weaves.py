"""Repeating patterns, whose cells a RIP may move.

Their traps are painted through patterns of the same lattice, which the RIP then moves in the same way.
Ghostscript, for one, does not overprint through a pattern, so these traps carry their whole colour.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.engine.job import ZoneJob
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.lattice import Lattice
from vectortrap.geometry.polygons import grid_rings, only_polygons
from vectortrap.geometry.shape import Clip, box_shape
from vectortrap.marks import NORMAL, Mark, Tiled
from vectortrap.regions.colours import Colour, Palette
from vectortrap.regions.disputes import PATTERN
from vectortrap.regions.faces import visible_regions
from vectortrap.regions.outlines import with_outlines
from vectortrap.regions.tiles import Tile
from vectortrap.traps import Found, Outline, Overprint, Screen

_MOST_MARKS = 50_000


@dataclass(frozen=True)
class Thread:
    """One flat colour of a pattern, and where it shows in and round the first cell."""

    colour: Colour
    area: Geometry


@dataclass(frozen=True)
class Weave:
    """A pattern on its ground.

    `threads` has the commonest first. `traps` are those between the threads, and `inner` has their counts.
    """

    lattice: Lattice
    threads: list[Thread]
    traps: list[tuple[Overprint, Screen]]
    inner: Found

    def screen(self, area: Geometry, inset: float = 0.0) -> Screen | None:
        """What lets a trap through in `area` of every cell, less `inset` all round. None if that is nothing."""
        area = area.buffer(-inset, join_style="mitre") if inset else area
        rings = grid_rings(only_polygons(area.intersection(box_shape(self.lattice.period, self.lattice.matrix).area)))
        return Screen(self.lattice, (Outline.of(rings),)) if rings else None


def weave_of(colour: Colour, job: ZoneJob, trap_tile: Callable[[Tile, ZoneJob, Box], Found]) -> Weave:
    lattice = next(mark.paint.lattice for mark in colour.stack if isinstance(mark.paint, Tiled))
    period = box_shape(lattice.period, lattice.matrix)
    box = affine.padded(period.bounds, job.margin)
    marks = [each for mark in colour.stack for each in _one_period(mark, box)]
    palette = Palette(job.plates, job.params)
    regions = visible_regions(marks, box, palette)
    areas = {
        number: shapely.union_all(regions.polygons[regions.colour == number])
        for number in np.unique(regions.colour).tolist()
    }
    threads = []
    for number in sorted(areas, key=lambda number: -areas[number].area):
        own = palette.colours[number]
        if own.unknown or own.is_doubtful:
            raise ValueError(own.unknown or PATTERN)
        if areas[number].intersects(period.area):
            threads.append(Thread(own, areas[number]))
    inner = trap_tile(Tile(period.bounds, marks), replace(job, area=None, whole_colours=True), box)
    if inner.skipped:
        raise ValueError(inner.skipped[0].reason)
    outlines: dict[Overprint, list[Outline]] = {}
    for trap in inner.traps:
        assert isinstance(trap.paint, Overprint)
        outlines.setdefault(trap.paint, []).append(trap.outline)
    traps = [(paint, Screen(lattice, tuple(own))) for paint, own in outlines.items()]
    return Weave(lattice, threads, traps, inner)


def _one_period(mark: Mark, box: Box) -> list[Mark]:
    clip = Clip(box)
    if not isinstance(mark.paint, Tiled):
        return [replace(mark, shape=box_shape(box), clip=clip, bounds=box)]
    if mark.paint.lattice.count(box) * len(mark.paint.cell) > _MOST_MARKS:
        raise ValueError("a pattern is too fine or too complex to trap")
    copies = (
        each.placed(dx, dy, clip, NORMAL, (), None)
        for dx, dy in mark.paint.lattice.places(box)
        for each in mark.paint.cell
    )
    return [each for copy in copies if copy for each in with_outlines(copy)]
