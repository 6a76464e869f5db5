"""Repeating patterns, whose cells a RIP may move.

Their traps are painted through patterns of the same lattice, which the RIP then moves in the same way.
Ghostscript, for one, does not overprint through a pattern, so these traps carry their whole colour.

Beyond the area that it fills, a pattern's cells go on unseen, and must spread nothing. Where they lie is not known,
so near the rim traps are sorted by direction: one that spreads towards D is painted only where the point a trap
width against D is both inside the area and of the colour that spreads.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.engine.job import MOST_UNDERLAP, ZoneJob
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
from vectortrap.rules import Side
from vectortrap.traps import Found, Outline, Overprint, Screen

_MOST_MARKS = 50_000
#: As x + iy.
DIRECTIONS = np.exp(2j * np.pi * np.arange(8) / 8)
#: A cell must reach this many points into the area to be sure of a pixel there.
PAST_SLIVERS = 2 * MOST_UNDERLAP


@dataclass(frozen=True)
class Thread:
    """One flat colour of a pattern, and where it shows in and round the first cell."""

    colour: Colour
    area: Geometry


@dataclass(frozen=True)
class Weave:
    """A pattern on its ground.

    `threads` has the commonest first. `traps` are those between the threads, `inner` has their counts, and
    `width` is that of the widest.
    """

    lattice: Lattice
    threads: list[Thread]
    traps: list[tuple[Overprint, Screen]]
    inner: Found
    width: float

    def screen(self, area: Geometry) -> Screen | None:
        """What lets a trap through in `area` of every cell. None if that is nothing."""
        period = box_shape(self.lattice.period, self.lattice.matrix).area
        rings = grid_rings(only_polygons(area.intersection(period)))
        return Screen(self.lattice, (Outline.of(rings),)) if rings else None

    def traps_in(self, area: Geometry) -> Iterator[tuple[Geometry, Overprint, Screen]]:
        """The traps between the threads, each with the part of the pattern's `area` that it is painted in."""
        core = area.buffer(-self.width, join_style="mitre")
        # A trap that ends just outside the area would still touch its outermost pixels.
        rim = area.buffer(-MOST_UNDERLAP, join_style="mitre").difference(core)
        whole = shapely.union_all([thread.area for thread in self.threads])
        beside_another = {
            step: shapely.union_all([
                thread.area.intersection(shifted(whole.difference(thread.area), step)) for thread in self.threads
            ])
            for step in DIRECTIONS * (self.width + PAST_SLIVERS)
        }  # fmt: skip
        for paint, screen in self.traps:
            yield core, paint, screen
            trap = shapely.union_all([outline.area() for outline in screen.outlines])
            for step, beside in beside_another.items():
                if part := self.screen(trap.intersection(only_polygons(beside))):
                    yield rim.intersection(shifted(area, step)), paint, part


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
    return Weave(lattice, threads, traps, inner, _widest_between(threads, job))


def _widest_between(threads: list[Thread], job: ZoneJob) -> float:
    pairs = np.array([(near.colour.tints, far.colour.tints) for near, far in product(threads, threads)])
    decision = job.decide(Side.flat(pairs[:, 0]), Side.flat(pairs[:, 1]))
    return float(np.maximum(decision.spread.width, decision.keepaway.width).max()) * job.tallness


def shifted(area: Geometry, step: complex) -> Geometry:
    return shapely.transform(area, lambda points: points + np.array((step.real, step.imag)))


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
