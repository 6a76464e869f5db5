"""What to know of a page before its films are used: which plates are idle, and what may be wrong with the others."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from vectortrap.ink.definitions import named_spaces
from vectortrap.ink.inks import ALL, PROCESS
from vectortrap.ink.names import unnumbered
from vectortrap.model.marks import UNDER_TRANSFER, Guess, has_ink
from vectortrap.model.page import PageContent
from vectortrap.pdf.document import named_faults
from vectortrap.pdf.objects import listed
from vectortrap.plan.page import inks_that_may_print
from vectortrap.read.library import Library
from vectortrap.read.page import read_pages
from vectortrap.run.known_inks import spots_in
from vectortrap.run.sheets import job_of
from vectortrap.verify.sheets import Sheets
from vectortrap.write.job_record import recorded_job
from vectortrap.write.metadata.trapped_key import says_trapped
from vectortrap.write.pages import is_trapnet

_UNTRAPPED = "the job is not trapped; unless its colours never touch, run vectortrap trap first"
_VERSIONS = "the job has several versions in its layers, and these are the plates of the default one"
_RGB = "Ghostscript has separated its RGB, so black may be on four plates; trap it with --prepare first"


def about_job(sheets: Sheets) -> Iterator[str]:
    with named_faults(sheets.name), job_of(sheets).opened() as pdf:
        if not (sheets.postscript or says_trapped(pdf) or recorded_job(pdf, sheets.limits)):
            yield _UNTRAPPED
    if len(sheets.versions) > 1:
        yield _VERSIONS


def about_page(sheets: Sheets, number: int) -> tuple[Collection[str], list[str]]:
    """Give the inks that nothing on a page prints but registration marks, and warnings."""
    with named_faults(sheets.name), job_of(sheets).opened() as pdf:
        [(_, content)] = read_pages(Library(pdf, sheets.press, sheets.limits), [number - 1])
        if not isinstance(content, PageContent):
            return (), []
        marks = content.distinct_marks
        artwork = inks_that_may_print([mark for mark in marks if ALL not in mark.paint.inks])
        idle = {*PROCESS, *spots_in(list(named_spaces(pdf)))} - set(map(unnumbered, artwork))
        has_trapnet = any(map(is_trapnet, listed(pdf.pages[number - 1].get("/Annots"))))
        # We do not read annotations, nor the traps in PostScript, and those may print any ink.
        is_read_in_full = not (content.skipped or sheets.postscript or has_trapnet)
        is_guessed = any(
            isinstance(mark.paint, Guess) and has_ink(mark.paint) and mark.paint.reason != UNDER_TRANSFER
            for mark in marks
        )
    warnings = [_RGB] if is_guessed else []
    places = {each.reason: each.area.bounds for each in reversed(sheets.misprinted(number))}
    warnings += [f"{reason}; check the plates at ({box[0]:.0f}, {box[1]:.0f}) pt" for reason, box in places.items()]
    return idle if is_read_in_full else (), [f"page {number}: {warning}" for warning in warnings]
