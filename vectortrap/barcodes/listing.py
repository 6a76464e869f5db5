"""A code as the report, the job record and preflight list it."""

from __future__ import annotations

from dataclasses import replace

from vectortrap.barcodes.symbol import Symbol
from vectortrap.report import Barcode, rounded


def listed(symbol: Symbol, page: int, reduction: float = 0.0) -> Barcode:
    module = round(symbol.gauge.module, 3) or None
    entry = Barcode(page, str(symbol.kind), rounded(symbol.area().bounds), reduction, module_pt=module)
    reading = symbol.reading
    return replace(entry, symbology=reading.symbology, content=reading.content) if reading else entry
