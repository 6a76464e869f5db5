"""Traps as Shapely geometry, for programs that build on the engine."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import shapely
from shapely import Geometry, affinity

from vectortrap.geometry.polygons import only_polygons
from vectortrap.model.traps import Overprint, Trap, TrapResult, piece_by_piece


@dataclass(frozen=True)
class TrapShape:
    """One trap.

    Attributes:
        geometry: Its area in points, before the page's Rotate.
        inks: The inks that it changes.
        tints: Their new tints, from 0 to 1; None if they vary.
        exact: False for text in a font that is not embedded. Its outline is unknown, and the trap lies within.
    """

    geometry: Geometry
    inks: tuple[str, ...]
    tints: tuple[float, ...] | None
    exact: bool = True


def shapes_of(result: TrapResult) -> Iterator[TrapShape]:
    """Give the traps in painting order, for the version of the job that prints by default."""
    yield from map(_shape, piece_by_piece(result.traps))
    for repeat in result.repeats:
        for shape, (a, b, c, d, e, f) in product(shapes_of(repeat.once), repeat.places):
            yield replace(shape, geometry=affinity.affine_transform(shape.geometry, (a, c, b, d, e, f)))
    for live in result.live:
        yield TrapShape(live.clip.area(), live.paint.inks, live.paint.tints, exact=False)
    for condition, own in result.switched:
        if condition.holds_by_default:
            yield from shapes_of(own)


def _shape(trap: Trap) -> TrapShape:
    area = trap.outline.area()
    if mask := trap.cell_mask:
        lattice = replace(mask.lattice, cell=mask.lattice.period)
        cell = shapely.union_all([outline.area() for outline in mask.outlines])
        cells = [affinity.translate(cell, *at) for at in lattice.places(trap.outline.bounds)]
        area = only_polygons(area.intersection(shapely.union_all(cells)))
    return TrapShape(area, trap.paint.inks, trap.paint.tints if isinstance(trap.paint, Overprint) else None)
