"""A white or a varnish that is added to a page, made from each version of its artwork."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from vectortrap.added_plates.keep_outs import keep_outs, unread_keep_outs
from vectortrap.added_plates.plate import PlateMaker
from vectortrap.barcodes.code import Code
from vectortrap.model.page import PageContent
from vectortrap.model.traps import TrapResult
from vectortrap.plan.bar_reduction import ReducedBars
from vectortrap.plan.barcode_whites import backings, left_bare
from vectortrap.plan.marks import with_page_marks
from vectortrap.plan.sheet import trap_sheet
from vectortrap.plan.versions import in_versions
from vectortrap.rules.page.added_plates import (
    AddedPlate,
    about_bare_barcode,
)
from vectortrap.rules.page.bar_reduction import Zones
from vectortrap.trappers.scene import Mapper, Scene


def plate_on_page(
    plate: AddedPlate,
    page: Scene,
    content: PageContent,
    codes: list[Code],
    bars: ReducedBars,
    zones: Zones,
    mapper: Mapper,
) -> tuple[TrapResult, list[str]]:
    """Make the plate. Returns it with warnings, such as of the barcodes that it leaves bare."""
    maker, plates = PlateMaker(plate, mapper), page.rules.plates
    at_codes = replace(bars, marks=[*bars.marks, *backings(codes, plate, plates, zones)])
    make = partial(_make_plate, content=content, bars=at_codes, maker=maker)
    is_varnish = bool(plates.finishing[plates.index[plate.ink]])
    artwork = replace(page, marks=[*page.marks, *keep_outs(content, is_varnish)])
    made = trap_sheet(artwork, content.copies, maker.margin, make, None)
    bare_codes = left_bare(codes, content, plate, plates, zones)
    warnings = [about_bare_barcode(code.symbol, plate) for code, _ in bare_codes]
    if any(unread_keep_outs(content, is_varnish)):
        warnings.append(f"the added {plate.ink} may cover an area that a hidden layer keeps free; switch that layer on")
    return made, warnings


def _make_plate(scenes: list[Scene], content: PageContent, bars: ReducedBars, maker: PlateMaker) -> list[TrapResult]:
    result = [TrapResult() for _ in scenes]
    for own, scene in zip(result, scenes, strict=True):
        artwork = bars.shown_in(with_page_marks(scene, for_added_plate=True))
        for version in in_versions(artwork, content.versions, maker.margin, for_traps=False):
            own.extend(version.switched(maker(version.scene)))
    return result
