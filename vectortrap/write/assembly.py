"""Adds each page's traps to the document as they arrive, and keeps the report."""

from __future__ import annotations

import math
from typing import Any

import pikepdf

from vectortrap.model.causes import WORDING
from vectortrap.model.page import PageAccount, PageTraps
from vectortrap.model.traps import Pair, TrapResult
from vectortrap.report import Example, Report, TotalInk, Untrapped, ranked_pairs, rounded
from vectortrap.write.drawing import TRAPS_LAYER, Drawing, plate_layer
from vectortrap.write.forms import FormMaker
from vectortrap.write.job_record import record_job
from vectortrap.write.layer import added_plate_layer, traps_layer
from vectortrap.write.metadata.standards import standards_of
from vectortrap.write.metadata.trapped_key import mark_partly_trapped, mark_trapped
from vectortrap.write.pages import (
    add_as_trapnet,
    add_to_content,
    our_trap_forms,
)
from vectortrap.write.record import Facts

#: In per cent: the most that ISO 12647-2 advises for sheetfed offset.
MOST_INK = 330
_TOO_MUCH_INK = "total ink reaches {}% in traps, which may not dry; {}"
_HOLD_IT_DOWN = f"to hold it down, add --set TrapInkLimit={MOST_INK}"
_AS_THE_ARTWORK = "the artwork has as much there, and preflight lists those places"


def _about_open_gaps(account: PageAccount) -> list[str]:
    if not account.mostly_open_for:
        return []
    wording = WORDING[account.mostly_open_for]
    cure = f"; to close them, add {wording.cure_as_options}" if wording.cure else ""
    return [f"most gaps stay open, since {wording.description}{cure}"]


class Assembly:
    """The pages to be trapped have no traps of ours. `others_complete` is whether all the rest are trapped in full."""

    def __init__(self, pdf: pikepdf.Pdf, write_as: str, others_complete: bool) -> None:
        self.pdf, self.write_as, self.others_complete = pdf, write_as, others_complete
        self.targets = [page.obj for page in pdf.pages]
        self.version = pdf.pdf_version
        self.standards = standards_of(pdf)
        self.layered = write_as in ("layer", "separations") and self.standards.allows_layers
        self.forms = FormMaker(pdf, self.standards)
        self.pages: list[PageTraps] = []

    def add(self, traps: PageTraps, drawing: Drawing | None) -> None:
        self.pages.append(traps)
        page, framing = self.targets[traps.number - 1], traps.framing
        if drawing is None or framing is None:
            return
        form = self.forms.page_form(drawing, page, traps.spots.values())
        self.version = max(self.version, "1.3")
        types = {ink.name: ink.type for ink in traps.inks if ink.name in traps.spots or ink.type != "Normal"}
        densities = {ink.name: ink.density for ink in traps.inks}
        facts = Facts(
            round(traps.reach, 3),
            types,
            tuple(traps.added),
            traps.overprinted,
            densities,
            traps.cut_back,
            traps.has_reverse_traps,
            traps.keylines,
            traps.widened,
        )
        if self.write_as == "trapnet":
            add_as_trapnet(self.pdf, page, form, framing, facts)
        else:
            add_to_content(self.pdf, page, form, framing, facts, self._layers(traps) if self.layered else {})

    def _layers(self, traps: PageTraps) -> dict[str, Any]:
        inks = {ink.name: ink for ink in traps.inks}
        layers = {TRAPS_LAYER: traps_layer(self.pdf, self.version)}
        for number, name in enumerate(traps.added):
            layers[plate_layer(number)] = added_plate_layer(self.pdf, inks[name], self.version, self.standards)
        self.version = max(self.version, "1.5")
        return layers

    @property
    def edits_met(self) -> frozenset[int]:
        return frozenset().union(*(page.result.edits_met for page in self.pages))

    def _why_not_whole(self, report: Report) -> str | None:
        if not self.others_complete and len(self.pages) < len(self.targets):
            return f"--pages chose only {len(self.pages):,} of its {len(self.targets):,} pages"
        if report.untrapped:
            return "some of it is left untrapped"
        for page in self.pages:
            if cause := page.account.mostly_open_for:
                return f"most of the gaps on page {page.number} stay open ({WORDING[cause].name})"
        off = [page.number for page in self.pages if not page.enabled]
        return f"the parameters switch trapping off on page {off[0]}" if off else None

    def _add_account(self, report: Report) -> None:
        accounts = [page.account for page in self.pages]
        if needed := sum(each.needed for each in accounts):
            report.protected = math.floor(10_000 * sum(each.protected for each in accounts) / needed + 1e-6) / 10_000
        shortfalls = (shortfall for each in accounts for shortfall in each.shortfalls)
        report.shortfalls = sorted(shortfalls, key=lambda each: -each.gap_area)
        printing = frozenset().union(*(page.printing for page in self.pages))
        report.idle_inks = [ink.name for ink in report.inks if ink.name not in printing]
        report.crop_boxes = {page.number: rounded(page.crop_box) for page in self.pages if page.crop_box}

    def finish(self, report: Report) -> None:
        whole, examples = TrapResult(), dict[Pair, Example]()
        warned: dict[str, list[int]] = {}
        for page in self.pages:
            report.pages[page.number] = page.result.pairs.total()
            whole.extend(page.result)
            for pair, (place, colour, into) in page.result.examples.items():
                examples.setdefault(
                    pair, Example(page.number, round(place.real, 2), round(place.imag, 2), colour, into)
                )
            report.barcodes += page.barcodes
            boxes = ((rounded(each.box), each.reason) for each in page.result.skipped)
            report.untrapped += [Untrapped(page.number, box, reason) for box, reason in dict.fromkeys(boxes)]
            for warning in (*page.warnings, *_about_open_gaps(page.account)):
                warned.setdefault(warning, []).append(page.number)
        report.pairs = ranked_pairs(whole.pairs, examples, whole.inks_changed)
        report.left_open = dict(sorted(whole.left_open.items()))
        report.added_plates = list(dict.fromkeys(ink for page in self.pages for ink in page.added))
        if (in_traps := round(100 * whole.trap_ink)) > (in_artwork := round(100 * whole.artwork_ink)):
            report.total_ink = TotalInk(in_traps, in_artwork)
        report.inks = list({ink.name: ink for page in self.pages for ink in page.inks}.values())
        self._add_account(report)
        if in_traps > MOST_INK:
            is_limited = (report.params["TrapInkLimit"] or math.inf) <= MOST_INK
            report.warnings.append(_TOO_MUCH_INK.format(in_traps, _AS_THE_ARTWORK if is_limited else _HOLD_IT_DOWN))
        for warning, numbers in warned.items():
            others = f" and {len(numbers) - 1} more" if len(numbers) > 1 else ""
            report.warnings.append(f"page {numbers[0]}{others}: {warning}")
        report.unmarked_because = self._why_not_whole(report)
        report.trapped = report.unmarked_because is None
        record_job(self.pdf, report)
        if report.trapped:
            report.warnings += mark_trapped(self.pdf, self.standards)
        elif any(map(our_trap_forms, self.targets)):
            report.warnings += mark_partly_trapped(self.pdf, self.standards)
