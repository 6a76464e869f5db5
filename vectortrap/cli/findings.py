"""What the commands other than `trap` have found, in a few lines."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING, Any

from vectortrap.barcodes.symbologies import POINTS_PER_MM
from vectortrap.cli.lines import UNJUDGED, as_text, code_in_words, counted, place_in_words, place_lines, section

if TYPE_CHECKING:
    from vectortrap.preflighting.findings import Preflight
    from vectortrap.report import Barcode

_MOST_FINDINGS = 3
_MOST_BARCODES = 8


def inks_summary(figures: dict[str, Any]) -> str:
    width = max((len(ink["name"]) for ink in figures["inks"]), default=3)
    lines = [f"Order  {'Ink':<{width}}  Density  Type          Pages"]
    for ink in figures["inks"]:
        row = "{order:>5}  {name:<{width}}  {density:>7.2f}  {type:<12}  ".format(width=width, **ink)
        lines.append(row + _ranges(ink["pages"]) + (f"  ({ink['note']})" if ink["note"] else ""))
    lines += [f"Doubt: {ink['name']} {doubt}" for ink in figures["inks"] for doubt in ink["doubts"]]
    return as_text([*lines, *(f"Warning: {warning}" for warning in figures["warnings"])])


def preflight_summary(result: Preflight, in_full: bool) -> str:
    found = counted(len(result.findings), "finding") if result.groups else "no findings"
    lines = [f"{result.source}: {found} on {counted(len(result.pages), 'page')}"]
    for group in result.groups:
        cures = list(dict.fromkeys(each.cure for each in group.findings))
        places = [
            f"{place_in_words(each.page, each.box, len(each.other_places))}: {each.description}"
            + (f". {each.cure}" if len(cures) > 1 else "")
            for each in group.findings
        ]
        title = f"{group.title} ({group.severity})"
        lines += section(title, places, len(places) if in_full or len(cures) > 1 else _MOST_FINDINGS, "--all")
        lines += [f"  Cure: {cures[0]}"] if len(cures) == 1 else []
    codes = list(map(_barcode, result.barcodes))
    lines += section("Barcodes", codes, len(codes) if in_full else _MOST_BARCODES, "--all")
    return as_text([*lines, *(f"Note: {warning}" for warning in result.warnings)])


def _barcode(code: Barcode) -> str:
    module = f", with a module of {code.module_pt / POINTS_PER_MM:.3f} mm" if code.module_pt else ""
    return f"{place_in_words(code.page, code.box, 0)}: {code_in_words(code)}{module}"


def _ranges(pages: list[int]) -> str:
    runs = ([page for _, page in run] for _, run in groupby(enumerate(pages), lambda each: each[1] - each[0]))
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs) or "none"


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
    return as_text([*lines, *_damage_lines(figures), verdicts[figures["gaps_remain"]] + _damage_verdict(figures)])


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
    damage = section("Damage", lines, lists_all="--json")
    return damage + section(UNJUDGED, place_lines(unjudged, {}), lists_all="--json")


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
    return as_text([*lines, *(f"Warning: {warning}" for warning in figures["warnings"])])
