"""A page's barcodes, set apart as zones with rules of their own. Every trapper then protects them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.barcodes.code import Code
from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.polygons import only_polygons
from vectortrap.model.marks import Paint
from vectortrap.regions.faces import visible_regions
from vectortrap.regions.outlines import with_outlines
from vectortrap.rules.distances import PAST_A_CORNER
from vectortrap.trappers.scene import Scene

#: A digit under the bars is no larger than this many quiet zones.
_DIGIT = 1.5


def with_barcodes_apart(page: Scene, codes: Sequence[Code]) -> Iterator[Scene]:
    """Cut a page's zone into a scene for each colour of barcode, and one for the rest."""
    reach = shapely.box(*affine.padded(page.core, page.rules.margin))
    codes = [code for code in codes if code.symbol.area(*code.symbol.quiet).intersects(reach)]
    if not codes or not page.rules.protects_barcodes:
        yield page
        return
    rest = shapely.box(*page.core) if page.zone is None else page.zone
    by_bars: dict[Paint, list[Geometry]] = {}
    for code in codes:
        by_bars.setdefault(code.paint, []).append(_protected(code, page))
    for bars, areas in by_bars.items():
        area = shapely.union_all(areas)
        own, rest = only_polygons(area.intersection(rest)), only_polygons(rest.difference(area))
        if not own.is_empty:
            yield replace(page, zone=own, rules=page.rules.in_barcode(bars))
    if not rest.is_empty:
        yield replace(page, zone=rest)


def _protected(code: Code, page: Scene) -> Geometry:
    """Find the area of a code's bars and digits, with their own ground as far as the quiet zone goes."""
    symbol, reach = code.symbol, PAST_A_CORNER * page.rules.reach
    body, zone = symbol.area(), symbol.area(*np.maximum(symbol.quiet, reach))
    nearby, largest = page.marks_near(zone.bounds), _DIGIT * symbol.quiet[0]
    digits = [
        shapely.box(*affine.padded(mark.bounds, reach))
        for mark in nearby
        if mark.paint == code.paint and max(np.subtract(mark.bounds[2:], mark.bounds[:2])) < largest
    ]
    zone = shapely.union_all([zone, *(box for box in digits if box.intersects(zone))])
    try:
        shown = [each for mark in page.marks_near(zone.bounds) if not mark.live for each in with_outlines(mark)]
        regions = visible_regions(shown, zone.bounds, page.rules.palette())
    except Exception as fault:
        contained(fault)  # trapping meets the same fault, and reports it with its place
        return zone
    # Another colour that comes into the quiet zone is trapped as usual, on its own side of the edge.
    own = np.unique(regions.colour[shapely.intersects(regions.polygons, body.buffer(-0.01))])
    return shapely.intersection(zone, shapely.union_all(regions.polygons[np.isin(regions.colour, own)]))
