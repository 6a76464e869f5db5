"""Which parameters apply where on a page."""

from __future__ import annotations

from collections.abc import Iterator

import shapely
from shapely import Geometry

from psparams import Setup, TrapParams
from vectortrap.geometry.affine import Box
from vectortrap.geometry.path import Path
from vectortrap.geometry.polygons import only_polygons
from vectortrap.geometry.shape import Filled


def zones_of(setup: Setup, index: int, page_count: int, page: Box) -> Iterator[tuple[TrapParams, Geometry | None]]:
    """Cut a page into areas that do not overlap, each with its parameters. None stands for the whole page."""
    if not setup.zones:
        yield setup.params, None
    whole = left = shapely.box(*page)
    for zone in reversed(setup.zones):
        if not zone.covers_page(index, page_count) or left.is_empty:
            continue
        path = Path()
        for step in zone.path or ():
            path.add(*step)
        area = whole if zone.path is None else Filled(path).area
        if left is whole and shapely.covers(area, whole):
            yield zone.params, None
            return
        if not (own := only_polygons(shapely.intersection(area, left))).is_empty:
            yield zone.params, own
        left = only_polygons(shapely.difference(left, area))
