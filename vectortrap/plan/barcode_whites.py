"""What a page's added whites do at its barcodes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from vectortrap.added_plates.under_codes import backing, bare_share, is_white
from vectortrap.barcodes.code import Code
from vectortrap.ink.inks import Plates
from vectortrap.model.copies import marks_within
from vectortrap.model.marks import Mark
from vectortrap.model.page import PageContent
from vectortrap.rules.page.added_plates import AddedPlate, backs_barcode
from vectortrap.rules.page.bar_reduction import Zones


def backings(codes: Sequence[Code], plate: AddedPlate, plates: Plates, zones: Zones) -> list[Mark]:
    """Give the panels that a plate is to have under codes."""
    wanted = [code for code in codes if backs_barcode(code.symbol, zones)]
    return [backing(code, plate) for code in wanted] if is_white(plate, plates) else []


def left_bare(
    codes: Sequence[Code], content: PageContent, plate: AddedPlate, plates: Plates, zones: Zones
) -> Iterator[tuple[Code, float]]:
    """Give each code whose spaces or quiet zones a white misses, with that share of them."""
    for code in codes if is_white(plate, plates) else ():
        if code.is_repeat or backs_barcode(code.symbol, zones):
            continue
        version = min(set(range(len(content.versions))) - code.showing.hidden_in)
        near = marks_within(content.marks, content.copies, code.symbol.with_quiet_zones().bounds)
        if share := bare_share(code, [mark for mark in near if version not in mark.showing.hidden_in], plate, plates):
            yield code, share
