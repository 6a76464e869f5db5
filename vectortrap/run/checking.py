"""Preflight of a whole job."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from psparams.text import decode_name
from vectortrap.convert.wording import ARTWORK_CHANGED
from vectortrap.errors import LimitError, contained
from vectortrap.ink.definitions import colorants_of
from vectortrap.ink.inks import ALL, PROCESS, Ink
from vectortrap.ink.names import unnumbered
from vectortrap.limits import timed_page
from vectortrap.options import Options
from vectortrap.pdf.objects import bleed_box, inherited, media_box, reachable
from vectortrap.preflighting.findings import Finding, Preflight, grouped
from vectortrap.preflighting.inks import InkUse, needless_plates, surplus_inks, unused_ink
from vectortrap.preflighting.page import PageFindings, check_page
from vectortrap.read.library import Library
from vectortrap.read.page import read_page
from vectortrap.rules.page.added_plates import stated_plates
from vectortrap.rules.page.ink_doubts import doubts_of_ink
from vectortrap.run.inventory import about_statements
from vectortrap.run.loading import Job
from vectortrap.run.preparing import first_setup, page_settings
from vectortrap.run.processes import Cores, rare_collections
from vectortrap.run.worker import Settings


def preflight_of(job: Job, options: Options, press_units: int) -> Preflight:
    with job.opened() as pdf:
        library = Library(pdf, options.press, job.limits)
        setup = first_setup(job, options)
        settings = page_settings(job, pdf, options)
        cores = Cores(options.jobs)
        check = partial(_checked, library, settings)
        with cores.one():
            pages = dict(zip(job.indices, cores.map(check, job.indices), strict=True))
        uses: dict[str, InkUse] = {}
        for name, use in (each for page in pages.values() for each in sorted(page.uses.items())):
            uses[name] = uses[name].joined(use) if name in uses else use
        inks = list({ink.name: ink for page in pages.values() for ink in page.inks if ink.name in uses}.values())
        findings = [each for page in pages.values() for each in page.findings]
        findings += needless_plates(inks, uses)
        for index, page in pages.items():
            added = stated_plates(settings.setup_of(index), settings.known, index, len(pdf.pages))
            findings += surplus_inks(inks, page.uses, list(added), press_units)
        if all(page.inks for page in pages.values()):  # a page that could not be read may use any ink
            findings += _unused(library, job.indices, inks)
        # No job is written, so what is said of the output does not hold.
        of_input = (each for each in job.warnings if not each.startswith(ARTWORK_CHANGED))
        warnings = [*options.advice, *of_input, *_unchecked(pages), *about_statements(inks, setup, library)]
    warnings += (f"{ink.name} {doubt}" for ink in inks for doubt in doubts_of_ink(ink, settings.known, setup))
    barcodes = [code for page in pages.values() for code in page.barcodes]
    return Preflight(job.name, [index + 1 for index in job.indices], grouped(findings), warnings, barcodes)


def _checked(library: Library, settings: Settings, index: int) -> PageFindings:
    page = library.pdf.pages[index].obj
    count = len(library.pdf.pages)
    try:
        with timed_page(library.limits), rare_collections():
            content = read_page(library, page, keeps_idle_white=True)
            bleed = bleed_box(page, content.framing.user_unit, content.box)
            return check_page(content, bleed, settings.known, settings.setup_of(index), index, count)
    except LimitError as fault:
        raise LimitError(f"page {index + 1}: {fault}") from None
    except Exception as fault:
        return PageFindings(warnings=[f"the page could not be processed: {contained(fault)}"])


def _unused(library: Library, indices: Sequence[int], used: Sequence[Ink]) -> Iterator[Finding]:
    told = {*PROCESS, ALL, "None", *(unnumbered(ink.name) for ink in used)}
    seen = set[tuple[int, int]]()
    for index in indices:
        page = library.pdf.pages[index].obj
        spaces = reachable(inherited(page, "/Resources"), seen)
        for name in sorted({decode_name(name) for space in spaces for name in colorants_of(space)} - told):
            told.add(name)
            yield unused_ink(name, index + 1, media_box(page))


def _unchecked(pages: dict[int, PageFindings]) -> Iterator[str]:
    numbers: dict[str, list[int]] = {}
    for index, page in pages.items():
        for reason in dict.fromkeys(page.warnings):
            numbers.setdefault(reason, []).append(index + 1)
    for reason, (first, *others) in numbers.items():
        yield f"page {first}{f' and {len(others)} more' if others else ''} is not checked in full: {reason}"
