"""Objects that the rules make overprint, such as small black text.

The artwork is not changed: the inks that such an object knocks out are painted back in as a trap.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from vectortrap.geometry.outline import Outline
from vectortrap.geometry.tolerances import MOST_UNDERLAP
from vectortrap.model.marks import Mark, inks_laid
from vectortrap.model.traps import Trap, TrapResult
from vectortrap.regions.colours.palette import Colour
from vectortrap.trappers.borders.shading import repainted
from vectortrap.trappers.protocol import Tile


def trap(tile: Tile) -> TrapResult:
    result = TrapResult()
    scene = tile.scene
    plates = tile.scene.rules.plates
    if not scene.rules.is_first_pass:
        return result
    regions = tile.areas.regions
    for number, colour in enumerate(tile.colours):
        if not colour.overprinted:
            continue
        others = plates.movable & ~np.isin(plates.names, colour.overprinted)
        beneath = np.isin(plates.names, _showing_through(colour.stack)) if colour.tints is None else colour.tints > 0
        inks = others & beneath
        if not inks.any() or not len(own := tile.areas.polygons_of(number)):
            continue
        # It may reach a little into its own ground, where it changes nothing.
        ground = [n for n, other in enumerate(tile.colours) if n == number or _is_ground(other, colour, inks)]
        limit = shapely.union_all(regions.polygons[np.isin(regions.colour, ground)]).intersection(scene.window)
        area = shapely.buffer(shapely.multipolygons(own), MOST_UNDERLAP / 2, quad_segs=1).intersection(limit)
        if not (outline := Outline.of_area(area)):
            continue
        if colour.tints is None:
            result.traps += repainted(outline, inks, colour, plates)
        else:
            result.traps.append(Trap(outline, scene.overprint(colour.tints, inks)))
        count = int(scene.times_at(shapely.bounds(own)[:, 0]).sum())
        result.pairs["overprint", " and ".join(colour.overprinted), colour.describe(plates)] += count
    return result


def _showing_through(stack: Sequence[Mark]) -> list[str]:
    """List the inks that come from beneath the object. One that something above it replaces is right as it stands."""
    top = max(at for at, mark in enumerate(stack) if mark.kind == "overprinted")
    replaced = {ink for mark in stack[top + 1 :] if mark.is_opaque for ink in mark.paint.inks}
    return [ink for mark in stack[:top] if mark.part_of is None for ink in inks_laid(mark.paint) if ink not in replaced]


def _is_ground(other: Colour, colour: Colour, inks: np.ndarray) -> bool:
    if other.estimated:
        return False
    if other.tints is not None and colour.tints is not None:
        return np.array_equal(other.tints[inks], colour.tints[inks])
    return bool(other.stack) and [mark.paint for mark in other.stack] == [mark.paint for mark in colour.stack[:-1]]
