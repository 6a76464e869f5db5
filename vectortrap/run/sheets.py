"""Any job, PDF or PostScript, as sheets that can be separated."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from psparams import Setup
from vectortrap.ink.intents import profile_warnings
from vectortrap.ink.rgb import Press
from vectortrap.limits import Limits
from vectortrap.pdf.document import decrypted, named_faults
from vectortrap.read.library import Library
from vectortrap.run.artwork import with_merged_inks
from vectortrap.run.known_inks import known_inks
from vectortrap.run.loading import Job, load
from vectortrap.verify.sheets import Sheets
from vectortrap.write.originals import recorded_aliases
from vectortrap.write.removal import remove_our_traps


def open_sheets(
    data: bytes,
    name: str,
    password: str | None,
    limits: Limits,
    press: Press | None = None,
    ink_library: Setup | None = None,
) -> Sheets:
    job = load(data, name, limits, password, job_params=False)
    # Loading PostScript that we have trapped strips its traps.
    postscript = data if job.program and job.program.was_trapped else None
    sheets = Sheets(job.pdf, name, password, limits, press or Press(), postscript)
    with named_faults(name), job.opened() as pdf:
        known = known_inks(Library(pdf, sheets.press, limits), Setup())
    sheets.types = {ink: details.colorant_type for ink, details in known.details.items() if details.colorant_type}
    for sheet in sheets.pages:
        sheets.types |= sheet.facts.types
    return sheets


def with_inks_of(trapped: Sheets, original: Sheets) -> Sheets:
    """The original, with its inks merged and typed as they were for trapping."""
    jobs = [job_of(trapped), job_of(original)]
    with named_faults(trapped.name), jobs[0].opened() as pdf:
        aliases = recorded_aliases(pdf)
    with named_faults(original.name):
        data = with_merged_inks(jobs[1], aliases).pdf if aliases else original.pdf
    return replace(original, pdf=data, types=trapped.types)


def without_traps(trapped: Sheets, name: str) -> Sheets:
    """The artwork that was trapped, with any changes that were made to it first. Merged inks are parted again."""
    with named_faults(trapped.name), job_of(trapped).opened() as pdf:
        removal = remove_our_traps(pdf, range(len(pdf.pages)))
        return replace(trapped, pdf=decrypted(pdf, removal.version), name=name, password=None, postscript=None)


def press_warnings(sheets: Sheets, pages: Sequence[int]) -> list[str]:
    """`pages` count from 1."""
    with named_faults(sheets.name), job_of(sheets).opened() as pdf:
        return profile_warnings(pdf, [number - 1 for number in pages], sheets.press, sheets.limits)


def is_encrypted(sheets: Sheets) -> bool:
    with job_of(sheets).opened() as pdf:
        return bool(pdf.is_encrypted)


def job_of(sheets: Sheets) -> Job:
    return Job(sheets.name, sheets.pdf, sheets.limits, sheets.password)
