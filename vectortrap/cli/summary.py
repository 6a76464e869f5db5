"""The report of a trapped job, in a few lines."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from vectortrap.cli.lines import (
    UNJUDGED,
    as_text,
    code_in_words,
    counted,
    place_lines,
    places_in_words,
    section,
    within,
)
from vectortrap.convert.wording import steps_in_words

if TYPE_CHECKING:
    from vectortrap.ink.inks import Ink
    from vectortrap.report import Barcode, ColourPair, Report, Shortfall

_MOST_SHORTFALLS = 3
_PHRASES = {
    "spread": "{colour} spreads under {into}",
    "keepaway": "{into} is kept away from {colour}",
    "choke": "{into} is choked beside {colour}",
    "reverse": "{into} is cut back from {colour}",
    "keyline": "{into} gets a keyline round {colour}",
    "overprint": "{colour} overprints, giving {into}",
}


def summary(report: Report, brief: bool = False) -> str:
    state = "marked as trapped" if report.trapped else f"not marked as trapped, because {report.unmarked_because}"
    checked = ("plates verified in part, " if report.unjudged else "plates verified, ") if report.verified else ""
    work = f"{counted(report.traps, 'trap')} on {counted(len(report.pages), 'page')}"
    lines = [f"{report.source} -> {report.target}: {work}, {checked}{state}", _protection(report)]
    if not brief:
        inks = _ink_lines([ink for ink in report.inks if ink.name not in report.idle_inks])
        lines += section("Inks and densities", inks, len(inks))
        lines += section("Traps", [f"{pair.count:>6,}  {_pair(pair, report)}" for pair in report.pairs])
    lines += _notes(report)
    lines += section(
        "Where a slip can still show", [_gap(each, report) for each in report.shortfalls], _MOST_SHORTFALLS
    )
    lines += section("Left untrapped", place_lines(report.untrapped, report.crop_boxes))
    lines += section(UNJUDGED, place_lines(report.unjudged, report.crop_boxes))
    return as_text([*lines, *(f"Warning: {warning}" for warning in report.warnings)])


def _protection(report: Report) -> str:
    width = f"Trap width {report.params['TrapWidth']:.3g} pt"
    if report.trapped and not (report.traps or report.shortfalls or report.left_open):
        return f"{width}. No trap was needed: no edge calls for one under these parameters"
    percent = math.floor(round(1000 * report.protected, 3)) / 10  # rounded down, so that 100% is said only if it is so
    return f"{width}; {percent:g}% of the edges that need a trap have a full one"


def _ink_lines(inks: list[Ink]) -> list[str]:
    width = max((len(ink.name) for ink in inks), default=0)
    return [
        f"{ink.name:<{width}}  {ink.density:.2f}"
        + ("" if ink.type == "Normal" else f"  {ink.type}")
        + (f" ({ink.note})" if ink.note else "")
        for ink in inks
    ]


def _pair(pair: ColourPair, report: Report) -> str:
    colour, into, place = pair.colour, pair.into, ""
    if there := pair.example:
        colour = colour if there.colour == colour else f"{there.colour} ({colour})"
        into = into if there.into == into else f"{there.into} ({into})"
        if within(report.crop_boxes.get(there.page), [(there.x, there.y, there.x, there.y)]):
            place = f", as at ({there.x:.0f}, {there.y:.0f}) pt on page {there.page}"
    return _PHRASES[pair.kind].format(colour=colour, into=into) + _inks_changed(pair) + place


def _inks_changed(pair: ColourPair) -> str:
    if not pair.inks or pair.inks == (pair.example or pair).colour:
        return ""
    return f", with {pair.inks}" if pair.kind in ("spread", "keyline") else f", by holding back {pair.inks}"


def _gap(shortfall: Shortfall, report: Report) -> str:
    place = places_in_words(shortfall.page, shortfall.boxes, report.crop_boxes.get(shortfall.page))
    edge = "{:,.0f} pt of {} against {}".format(shortfall.length_pt, *shortfall.colours)
    got = f"{shortfall.got_pt:.2f} of {shortfall.needed_pt:.2f} pt" if shortfall.got_pt else "no cover"
    cure = f". Cure: {shortfall.cure}" if shortfall.cure else ""
    return f"{place}: {edge} has {got}, since {shortfall.description} ({shortfall.cause}){cure}"


def _barcode(code: Barcode) -> str:
    change = "reduced" if code.reduction > 0 else "widened"
    bars = f", with bars {change} by {abs(code.reduction):.3g} pt" if code.reduction else ""
    return code_in_words(code) + bars


def _barcodes(codes: list[Barcode]) -> list[str]:
    """The copies of one code on a sheet, or on many pages, share a line."""
    counts = Counter(map(_barcode, codes))
    return section("Barcodes", [words if count == 1 else f"{count:,} times {words}" for words, count in counts.items()])


def _notes(report: Report) -> Iterator[str]:
    if steps := steps_in_words(report.prepared):
        yield f"Before trapping, {'; '.join(steps)}"
    if report.assumed_press:
        yield f"RGB was converted for an assumed press, {report.assumed_press}; give your own with --profile"
    if report.added_plates:
        yield f"Added plates: {', '.join(report.added_plates)}"
    yield from _barcodes(report.barcodes)
    if total := report.total_ink:
        yield f"Total ink reaches {total.traps}% in traps, against {total.artwork}% in the artwork"
    for key, count in report.left_open.items():
        yield f"{key} leaves {counted(count, 'edge')} open"
