"""A report in a few lines."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Any

from vectortrap.convert.wording import steps_in_words
from vectortrap.errors import one_line

if TYPE_CHECKING:
    from vectortrap.preflighting.findings import Preflight
    from vectortrap.report import Barcode, ColourPair, Report, Untrapped

_MOST_LINES, _MOST_FINDINGS = 8, 3
_UNJUDGED = "Not verified, since Ghostscript cannot judge it"
_PHRASES = {
    "spread": "{0} spreads under {1}",
    "keepaway": "{1} is kept away from {0}",
    "choke": "the lower ink of {1} is choked beside {0}",
    "reverse": "{1} is cut back from {0}",
    "overprint": "{0} overprints, giving {1}",
}


def _lines(lines: Iterable[str]) -> str:
    return "\n".join(map(one_line, lines))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _section(title: str, lines: list[str], most: int = _MOST_LINES, lists_all: str = "--report") -> list[str]:
    rest = [f"and {len(lines) - most:,} more; {lists_all} lists them all"] if len(lines) > most else []
    return [title, *(f"  {line}" for line in lines[:most] + rest)] if lines else []


def _places(page: int, box: Sequence[float], others: int) -> str:
    return "page {}, ({:.0f}, {:.0f}) to ({:.0f}, {:.0f}) pt".format(page, *box) + f" and {others:,} more" * bool(
        others
    )


def _place_lines(places: list[Untrapped]) -> list[str]:
    alike: dict[tuple[int, str], list[Untrapped]] = {}
    for item in places:
        alike.setdefault((item.page, item.reason), []).append(item)
    return [f"{_places(page, own[0].box, len(own) - 1)}: {reason}" for (page, reason), own in alike.items()]


def _phrase(pair: ColourPair) -> str:
    if not (there := pair.example):
        return _PHRASES[pair.kind].format(pair.colour, pair.into)
    sides = ((there.colour, pair.colour), (there.into, pair.into))
    phrase = _PHRASES[pair.kind].format(*(tints if tints == kind else f"{tints} ({kind})" for tints, kind in sides))
    return f"{phrase}, as at ({there.x:.0f}, {there.y:.0f}) pt on page {there.page}"


def _barcode(code: Barcode) -> str:
    return f"{code.kind} with bars reduced by {code.reduction:.3g} pt" if code.reduction else code.kind


def _notes(report: Report) -> Iterator[str]:
    if report.trapped and not (report.traps or report.left_open):
        yield "No trap was needed: no edge calls for one under these parameters"
    if steps := steps_in_words(report.params.get("Preparation", {})):
        yield f"Before trapping, {'; '.join(steps)}"
    if report.assumed_press:
        yield f"RGB was converted for an assumed press, {report.assumed_press}; give your own with --profile"
    if report.added_plates:
        yield f"Added plates: {', '.join(report.added_plates)}"
    if kinds := Counter(map(_barcode, report.barcodes)):
        yield f"Barcodes: {', '.join(f'{count:,} {kind}' for kind, count in kinds.items())}"
    if total := report.total_ink:
        yield f"Total ink reaches {total.traps}% in traps, against {total.artwork}% in the artwork"
    for key, count in report.left_open.items():
        yield f"{key} leaves {counted(count, 'edge')} open"


def inks_summary(figures: dict[str, Any]) -> str:
    width = max((len(ink["name"]) for ink in figures["inks"]), default=3)
    lines = [f"Order  {'Ink':<{width}}  Density  Type          Pages"]
    for ink in figures["inks"]:
        row = "{order:>5}  {name:<{width}}  {density:>7.2f}  {type:<12}  ".format(width=width, **ink)
        lines.append(row + _ranges(ink["pages"]) + (f"  ({ink['note']})" if ink["note"] else ""))
    lines += [f"Doubt: {ink['name']} {doubt}" for ink in figures["inks"] for doubt in ink["doubts"]]
    return _lines([*lines, *(f"Warning: {warning}" for warning in figures["warnings"])])


def preflight_summary(result: Preflight, in_full: bool) -> str:
    found = counted(len(result.findings), "finding") if result.groups else "no findings"
    lines = [f"{result.source}: {found} on {counted(len(result.pages), 'page')}"]
    for group in result.groups:
        cures = list(dict.fromkeys(each.cure for each in group.findings))
        places = [
            f"{_places(each.page, each.box, len(each.other_places))}: {each.description}"
            + (f". {each.cure}" if len(cures) > 1 else "")
            for each in group.findings
        ]
        title = f"{group.title} ({group.severity})"
        lines += _section(title, places, len(places) if in_full or len(cures) > 1 else _MOST_FINDINGS, "--all")
        lines += [f"  Cure: {cures[0]}"] if len(cures) == 1 else []
    return _lines([*lines, *(f"Note: {warning}" for warning in result.warnings)])


def _ranges(pages: list[int]) -> str:
    runs = ([page for _, page in run] for _, run in groupby(enumerate(pages), lambda each: each[1] - each[0]))
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs) or "none"


def summary(report: Report, brief: bool = False) -> str:
    width = max((len(ink.name) for ink in report.inks), default=0)
    inks = [
        f"{ink.name:<{width}}  {ink.density:.2f}"
        + ("" if ink.type == "Normal" else f"  {ink.type}")
        + (f" ({ink.note})" if ink.note else "")
        for ink in report.inks
    ]
    pairs = [f"{pair.count:>6,}  {_phrase(pair)}" for pair in report.pairs]
    state = "marked as trapped" if report.trapped else f"not marked as trapped, because {report.unmarked_because}"
    checked = ("plates verified in part, " if report.unjudged else "plates verified, ") if report.verified else ""
    work = f"{counted(report.traps, 'trap')} on {counted(len(report.pages), 'page')}"
    return _lines([
        f"{report.source} -> {report.target}: {work}, {checked}{state}",
        *([] if brief else _section("Inks and densities", inks, len(inks)) + _section("Traps", pairs)),
        *_notes(report),
        *_section("Left untrapped", _place_lines(report.untrapped)),
        *_section(_UNJUDGED, _place_lines(report.unjudged)),
        *(f"Warning: {warning}" for warning in report.warnings),
    ])  # fmt: skip


def proof_summary(figures: dict[str, Any]) -> str:
    slips = " or ".join(dict.fromkeys(f"{page['slip_pt']:g}" for page in figures["pages"]))
    lines = [f"{figures['original']}: {counted(len(figures['pages']), 'page')}, with plates slipped by {slips} pt"]
    for side in filter(figures.get, ("before", "after")):
        own = figures[side]
        gaps = f"{counted(own['gap_count'], 'gap')}, {own['gap_area_pt2']:g} sq pt"
        lines.append(f"  {side.title():<6} {gaps}; ink coverage up to {own['max_ink_coverage']:.0f}%")
    for page in (page for page in figures["pages"] if (page["artwork_change"] or {}).get("area_pt2")):
        change = "{area_pt2:,} sq pt, by a colour difference of {mean_delta_e:g} on average".format(
            **page["artwork_change"]
        )
        lines.append(f"  On page {page['page']} the artwork was changed before trapping, as was asked: {change}")
    if unmoved := figures["inks_without_offset"]:
        lines.append(f"Warning: left in register, for want of an offset: {', '.join(unmoved)}")
    verdicts = (
        ("No gaps remain.", "Gaps remain.") if figures["after"] else ("It needs no trapping.", "It needs trapping.")
    )
    return _lines([*lines, *_damage_lines(figures), verdicts[figures["gaps_remain"]] + _damage_verdict(figures)])


def _damage_lines(figures: dict[str, Any]) -> list[str]:
    from vectortrap.report import Untrapped

    lines = [
        "page {page}, ({x:.0f}, {y:.0f}) pt: {description}, {area_pt2:g} sq pt".format(page=page["page"], **place)
        for page in figures["pages"]
        if page["damage"]
        for place in page["damage"]["places"]
    ]
    unjudged = [
        Untrapped(page["page"], place["box"], place["reason"])
        for page in figures["pages"]
        if page["damage"]
        for place in page["damage"]["unjudged"]
    ]
    damage = _section("Damage", lines, lists_all="--json")
    return damage + _section(_UNJUDGED, _place_lines(unjudged), lists_all="--json")


def _damage_verdict(figures: dict[str, Any]) -> str:
    if figures["damage"] is None:
        return ""
    if figures["damaged"]:
        return f" The traps damage {counted(figures['damage']['count'], 'place')}."
    return " No damage where it could be judged." if figures["damage"]["unjudged_count"] else " No damage."


def measurement_summary(figures: dict[str, Any]) -> str:
    width = max(map(len, figures["offsets_pt"]))
    lines = [f"Offsets from {figures['reference']}, in points to the right and up"]
    for ink, offset in figures["offsets_pt"].items():
        if offset is None:
            lines.append(f"  {ink:<{width}}  not measurable: {figures['not_measurable'][ink]}")
        elif ink != figures["reference"]:
            doubt = f"within {figures['uncertainty_pt'][ink]:.2f}, confidence {figures['confidence'][ink]:.0%}"
            lines.append(f"  {ink:<{width}}  {offset[0]:+.2f} {offset[1]:+.2f}  {doubt}")
    if suggested := figures["suggested_params"]:
        lines.append("Suggested: " + ", ".join(f"{key} {value}" for key, value in suggested.items()))
    return _lines([*lines, *(f"Warning: {warning}" for warning in figures["warnings"])])
