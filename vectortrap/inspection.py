"""The traps of a page as Shapely geometry, for programs that build on the engine."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace

import shapely
from shapely import Geometry, affinity

from vectortrap.document import open_pdf, readable, stream_limits
from vectortrap.files import Source, display_name, read_input
from vectortrap.geometry.polygons import only_polygons
from vectortrap.hooks import PairHook
from vectortrap.intake import take_in
from vectortrap.limits import Limits
from vectortrap.options import Params, page_indices, press_from, setup_from
from vectortrap.report import Untrapped
from vectortrap.traps import Found, Overprint, Trap
from vectortrap.worker import PageWorker, Settings
from vectortrap.write.pages import remove_traps


@dataclass(frozen=True)
class TrapShape:
    """`geometry` is in points, before the page's Rotate. `tints` has one for each of `inks`; None if they vary.

    For text in a font that is not embedded the outline is unknown: `exact` is False, and the trap lies within.
    """

    geometry: Geometry
    inks: tuple[str, ...]
    tints: tuple[float, ...] | None
    exact: bool = True


@dataclass(frozen=True)
class PageShapes:
    """`traps` are in painting order."""

    traps: list[TrapShape]
    untrapped: list[Untrapped]


def page_traps(
    source: Source,
    page: int = 1,
    params: Params = None,
    *,
    profile: str | os.PathLike[str] | None = None,
    ramps: str | os.PathLike[str] | None = None,
    password: str | None = None,
    on_pair: PairHook | None = None,
    limits: Limits | None = None,
) -> PageShapes:
    """The traps that `trap` would add to one page, counted from 1. Nothing is written."""
    name, setup, limits = display_name(source), setup_from(params), limits or Limits()
    intake = take_in(read_input(source), name, limits)
    with stream_limits(limits), open_pdf(intake.pdf, name, password) as pdf, readable(name):
        [index] = page_indices([page], len(pdf.pages))
        remove_traps(pdf.pages[index].obj)
        own = tuple(each.overridden_by(setup) for each in intake.setups)
        settings = Settings(setup, press_from(profile, ramps), limits, page_setups=own, on_pair=on_pair)
        found = PageWorker(pdf, settings).traps(index).found
    return PageShapes(list(_shapes(found)), [Untrapped(page, each.box, each.reason) for each in found.skipped])


def _shapes(found: Found) -> Iterator[TrapShape]:
    yield from map(_shape, found.traps)
    for stamp in found.stamps:
        for shape in map(_shape, stamp.traps):
            yield from (
                TrapShape(affinity.translate(shape.geometry, *at), shape.inks, shape.tints) for at in stamp.places
            )
    for live in found.live:
        yield TrapShape(live.clip.area(), live.paint.inks, live.paint.tints, exact=False)
    for condition, own in found.switched:
        if condition.holds_by_default:
            yield from _shapes(own)


def _shape(trap: Trap) -> TrapShape:
    area = trap.outline.area()
    if trap.screen:
        lattice = replace(trap.screen.lattice, cell=trap.screen.lattice.period)
        cell = shapely.union_all([outline.area() for outline in trap.screen.outlines])
        cells = [affinity.translate(cell, *at) for at in lattice.places(trap.outline.bounds)]
        area = only_polygons(area.intersection(shapely.union_all(cells)))
    return TrapShape(area, trap.paint.inks, trap.paint.tints if isinstance(trap.paint, Overprint) else None)
