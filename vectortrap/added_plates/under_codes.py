"""An added white at a barcode. On clear film or metal, a scanner sees its spaces as dark unless they have white."""

from __future__ import annotations

from collections.abc import Sequence

import shapely

from vectortrap.added_plates.coverage import BARE_STOCK, Coverage, for_coverage
from vectortrap.barcodes.code import Code
from vectortrap.geometry.shape import Clip, known_shape
from vectortrap.ink.inks import Plates
from vectortrap.model.marks import Flat, Mark
from vectortrap.regions.faces import visible_regions
from vectortrap.rules.page.added_plates import AddedPlate

#: A smaller share of the spaces and quiet zones may be bare, as where a panel has round corners.
_LEAST_BARE = 0.03


def is_white(plate: AddedPlate, plates: Plates) -> bool:
    return bool(plates.underprint[plates.index[plate.ink]])


def backing(code: Code, plate: AddedPlate) -> Mark:
    """Give a panel in the plate's own ink, which still covers the quiet zones once it is choked."""
    area = shapely.buffer(code.symbol.with_quiet_zones(), max(plate.choke, 0), join_style="mitre")
    white = Flat((plate.ink,), (1.0,))
    return Mark(known_shape(area), Clip(area.bounds), area.bounds, white, overprint=True, showing=code.showing)


def bare_share(code: Code, marks: Sequence[Mark], plate: AddedPlate, plates: Plates) -> float:
    """Give the share of a code's spaces and quiet zones that the plate leaves bare, or 0 if it is next to nothing.

    `marks` are those that show there.
    """
    symbol = code.symbol
    light = symbol.with_quiet_zones().difference(shapely.union_all(symbol.bar_areas()))
    outlined = [mark for mark in for_coverage(marks, plate) if not mark.live]
    regions = visible_regions(outlined, light.bounds, Coverage(plate, plates))
    bare = shapely.union_all(regions.polygons[regions.colour == BARE_STOCK])
    share = float(bare.intersection(light).area / light.area)
    return share if share > _LEAST_BARE else 0.0
