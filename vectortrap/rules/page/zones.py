"""Which parameters apply where on a page."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import shapely
from shapely import Geometry

from psparams import Setup, TrapParams, Zone
from vectortrap.geometry.affine import Box
from vectortrap.geometry.path import Path
from vectortrap.geometry.polygons import only_polygons
from vectortrap.geometry.shape import Filled
from vectortrap.rules.widths import widest_page_wide


def zones_of(setup: Setup, index: int, page_count: int, page: Box) -> Iterator[tuple[TrapParams, Geometry | None]]:
    """Cut a page into areas that do not overlap, each with its parameters. None stands for the whole page."""
    if not setup.zones:
        yield setup.params, None
    whole = left = shapely.box(*page)
    for zone in reversed(setup.zones):
        if not zone.covers_page(index, page_count) or left.is_empty:
            continue
        area = whole if zone.path is None else area_of(zone)
        if left is whole and shapely.covers(area, whole):
            yield zone.params, None
            return
        if not (own := only_polygons(shapely.intersection(area, left))).is_empty:
            yield zone.params, own
        left = only_polygons(shapely.difference(left, area))


def area_of(zone: Zone) -> Geometry:
    path = Path()
    for step in zone.path or ():
        path.add(*step)
    return Filled(path).area


def with_the_rest(
    zones: list[tuple[TrapParams, Geometry | None]], usual: TrapParams, page: Box
) -> list[tuple[TrapParams, Geometry | None]]:
    """Give the zones that are worked on: none if nothing is trapped, and else all, with what lies outside them.

    The edges of an area without traps are still accounted for, against the `usual` width.
    """
    if not any(_traps_anything(params) for params, _ in zones):
        return []
    switched_off = replace(usual, enabled=False, trap_width=usual.trap_width or TrapParams().trap_width)
    worked_on = [(params if _traps_anything(params) else switched_off, area) for params, area in zones]
    if any(area is None for _, area in zones):
        return worked_on
    rest = only_polygons(shapely.box(*page).difference(shapely.union_all([area for _, area in zones])))
    return worked_on if rest.is_empty else [*worked_on, (switched_off, rest)]


def cut_to(
    within: Geometry | None, zones: list[tuple[TrapParams, Geometry | None]]
) -> list[tuple[TrapParams, Geometry | None]]:
    """Keep only what lies `within` an area, if one is given."""
    if within is None:
        return zones
    parts = ((params, within if area is None else only_polygons(area.intersection(within))) for params, area in zones)
    return [(params, area) for params, area in parts if not area.is_empty]


def _traps_anything(params: TrapParams) -> bool:
    stated = (each.get("TrapWidth", 0) for each in (*params.ink_pairs, *params.color_pairs))
    return params.enabled and max([widest_page_wide(params), *stated]) > 0
