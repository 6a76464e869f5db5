"""Adds each page's traps to the document as they arrive, and keeps the report."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

import pikepdf

from vectortrap.errors import AlreadyTrappedError
from vectortrap.objects import listed
from vectortrap.report import Report, Untrapped, ranked_pairs
from vectortrap.traps import PageTraps
from vectortrap.worker import PageResult
from vectortrap.write.forms import FormMaker
from vectortrap.write.layer import remove_traps_layer, traps_layer
from vectortrap.write.pages import (
    add_as_trapnet,
    add_to_content,
    has_our_layer,
    is_trapnet,
    our_trap_forms,
    remove_traps,
)
from vectortrap.write.standards import standards_of
from vectortrap.write.trapped_key import mark_partly_trapped, mark_trapped, says_trapped, unmark_trapped


def remove_our_traps(pdf: pikepdf.Pdf, indices: Iterable[int]) -> tuple[int, str]:
    """How many of these pages had traps, and the PDF version that the file needs without them."""
    pages = [page.obj for page in pdf.pages]
    count = sum(remove_traps(pages[index]) for index in indices)
    before = None if any(map(has_our_layer, pages)) else remove_traps_layer(pdf)
    return count, before if before and pdf.pdf_version == "1.5" else pdf.pdf_version


class Assembly:
    """Starts by taking our earlier traps off the pages that are to be trapped."""

    def __init__(self, pdf: pikepdf.Pdf, indices: list[int], write_as: str) -> None:
        self.pdf, self.indices, self.write_as = pdf, indices, write_as
        self.targets = [page.obj for page in pdf.pages]
        self.was_complete = unmark_trapped(pdf)
        self.version = remove_our_traps(pdf, indices)[1]
        self.standards = standards_of(pdf)
        self.layered = write_as == "layer" and self.standards.allows_layers
        self.forms = FormMaker(pdf, self.standards)
        self.pages: list[PageTraps] = []

    def refuse_if_trapped(self, name: str, force: bool) -> None:
        notes = (note for index in self.indices for note in listed(self.targets[index].get("/Annots")))
        if not force and (says_trapped(self.pdf) or any(map(is_trapnet, notes))):
            raise AlreadyTrappedError(f"{name} is marked as trapped by another tool; --force traps it again")

    def add(self, result: PageResult) -> None:
        self.pages.append(result.page)
        page, framing = self.targets[result.page.number - 1], result.page.framing
        if result.drawing is None or framing is None:
            return
        form = self.forms.page_form(result.drawing, page, result.page.spots.values())
        self.version, reach = max(self.version, "1.3"), round(result.page.reach, 3)
        if self.write_as == "trapnet":
            add_as_trapnet(self.pdf, page, form, framing, reach)
        elif self.layered:
            add_to_content(self.pdf, page, form, framing, reach, traps_layer(self.pdf, self.version))
            self.version = max(self.version, "1.5")
        else:
            add_to_content(self.pdf, page, form, framing, reach, None)

    def finish(self, report: Report) -> None:
        pairs: Counter[tuple[str, str, str]] = Counter()
        warned: dict[str, list[int]] = {}
        for page in self.pages:
            report.pages[page.number] = page.found.pairs.total()
            pairs.update(page.found.pairs)
            boxes = ((tuple(round(value, 2) for value in each.box), each.reason) for each in page.found.skipped)
            report.untrapped += [Untrapped(page.number, box, reason) for box, reason in dict.fromkeys(boxes)]
            for warning in page.warnings:
                warned.setdefault(warning, []).append(page.number)
        report.pairs = ranked_pairs(pairs)
        report.inks = list({ink.name: ink for page in self.pages for ink in page.inks}.values())
        for warning, numbers in warned.items():
            others = f" and {len(numbers) - 1} more" if len(numbers) > 1 else ""
            report.warnings.append(f"page {numbers[0]}{others}: {warning}")
        every_page = self.was_complete or len(self.indices) == len(self.targets)
        report.trapped = every_page and not report.untrapped and all(page.enabled for page in self.pages)
        if report.trapped:
            report.warnings += mark_trapped(self.pdf, self.standards)
        elif any(map(our_trap_forms, self.targets)):
            report.warnings += mark_partly_trapped(self.pdf, self.standards)
