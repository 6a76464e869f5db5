"""Barcodes that may not scan."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from psparams import Setup
from vectortrap.barcodes.code import Code
from vectortrap.barcodes.symbol import Symbol
from vectortrap.barcodes.symbologies import POINTS_PER_MM
from vectortrap.ink.inks import plates_for
from vectortrap.ink.known import KnownInks
from vectortrap.model.marks import Guess
from vectortrap.model.page import PageContent
from vectortrap.plan.barcode_whites import left_bare
from vectortrap.preflighting.code_light import CodeColours, blocked_quiet_zones, colours_of, probe_round
from vectortrap.preflighting.findings import CHECKS, Finding, finding
from vectortrap.preflighting.probe import Probe
from vectortrap.rules.page.added_plates import added_plate, stated_plates, with_added_spots
from vectortrap.rules.page.zones import zones_of

#: The symbol contrast below which ISO/IEC 15416 grades a code D.
_LEAST_CONTRAST = 0.4
#: An ink helps to print the bars if they have this much more of it than the spaces.
_STEP = 0.15
#: A module may fall short of the least by this share, which is the rounding of a size such as 80%.
_ROUNDING = 0.01


def poor_code(code: Code, probe: Probe, page: int) -> Iterator[Finding]:
    yield from _by_symbol(code.symbol, page)
    near = probe_round(code, probe)
    colours = colours_of(code, near)
    if colours is None:
        probe.unknown["the colours of a barcode are not known"] = None
        return
    if colours.bars_are_bare_stock:
        probe.unknown["the bars of a barcode are bare stock, whose contrast with the white is not known"] = None
    yield from _by_colours(code, colours, page)
    # Only a known symbology says how wide they must be, and without contrast nothing tells a bar from a space.
    if code.symbol.reading and abs(colours.contrast) >= _LEAST_CONTRAST:
        yield from _by_quiet_zones(code.symbol, colours, near, page)


def codes_without_white(
    codes: Sequence[Code], content: PageContent, known: KnownInks, setup: Setup, index: int, page_count: int
) -> Iterator[Finding]:
    stated = stated_plates(setup, known, index, page_count)
    if not (codes and stated):
        return
    plates = plates_for(with_added_spots(content.inks.spots, stated), known, setup, content.inks.model)
    zones = list(zones_of(setup, index, page_count, content.box))
    for plate in (added_plate(each, plates) for each in stated.values()):
        for code, share in left_bare(codes, content, plate, plates, zones):
            what = f"{share:.0%} of the spaces and quiet zones of the {code.symbol.name} get no {plate.ink}"
            yield finding("barcode-white", index + 1, code.symbol.area().bounds, round(100 * share), what)


def _by_symbol(symbol: Symbol, page: int) -> Iterator[Finding]:
    box = symbol.area().bounds
    reading = symbol.reading
    module = symbol.gauge.module
    if reading is None:
        why = "does not decode" if module else "is set in a font that is not embedded"
        yield finding("barcode-unread", page, box, abs(symbol.across), f"a {symbol.kind} code {why}")
        return
    if reading.has_wrong_check_digit:
        what = f'the {symbol.name} "{reading.content}" has a wrong check digit'
        yield finding("barcode-check-digit", page, box, abs(symbol.across), what)
    millimetres = module / POINTS_PER_MM
    least = reading.needs.least_module
    if millimetres < least * (1 - _ROUNDING):
        what = f"the {symbol.name} has a module of {millimetres:.3f} mm, and needs {least:g} mm"
        yield finding("barcode-module", page, box, module, what)


def _by_colours(code: Code, colours: CodeColours, page: int) -> Iterator[Finding]:
    symbol = code.symbol
    plates = colours.plates
    contrast = colours.contrast
    box = symbol.area().bounds
    bars, spaces = (_in_words(tints, colours) for tints in (colours.bars, colours.spaces))
    what = f"the {symbol.name} in {bars} on {spaces}"
    if abs(contrast) < _LEAST_CONTRAST:
        description = f"{what} has a contrast of about {abs(contrast):.0%}, and needs {_LEAST_CONTRAST:.0%}"
        yield finding("barcode-contrast", page, box, round(100 * abs(contrast)), description)
    elif contrast < 0 and symbol.reading:  # of an unread code, it may be the spaces that were found
        check = "barcode-contrast" if symbol.kind.has_bars else "barcode-reversed"
        description = f"{what} is reversed: it is lighter than its ground"
        yield finding(check, page, box, round(100 * contrast), description, CHECKS["barcode-reversed"].cure)
    darker_by = colours.bars - colours.spaces if contrast >= 0 else colours.spaces - colours.bars
    inks = plates.named((darker_by >= _STEP) & plates.trapped)
    # The inks of RGB are not known yet, and it has a finding of its own.
    if len(inks) > 1 and not isinstance(code.paint, Guess):
        yield finding("barcode-inks", page, box, len(inks), f"{what} needs {', '.join(inks)} in register")


def _in_words(tints: np.ndarray, colours: CodeColours) -> str:
    return "bare stock" if colours.has_white and not tints.any() else colours.plates.describe(tints)


def _by_quiet_zones(symbol: Symbol, colours: CodeColours, probe: Probe, page: int) -> Iterator[Finding]:
    if blocked := blocked_quiet_zones(symbol, colours, probe):
        clear, needed = min(blocked, key=lambda zone: zone[0] / zone[1])
        width = f"{needed:g}, or {needed * symbol.gauge.module:.1f} pt"
        what = f"a quiet zone of the {symbol.name} is clear for {clear:.1f} modules, and needs {width}"
        yield finding("barcode-quiet-zone", page, symbol.with_quiet_zones().bounds, clear, what)
