"""The files that a proof is about, and what is known of how they were trapped."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import psparams
from psparams import InkDetails, Preparation, Setup
from vectortrap.barcodes.finding import barcodes_of
from vectortrap.barcodes.listing import listed as listed_code
from vectortrap.errors import InputError, contained
from vectortrap.ink.inks import Ink
from vectortrap.ink.known import IN_LIBRARY
from vectortrap.ink.order import printing_order
from vectortrap.limits import USUAL_PRESS_UNITS, timed_page
from vectortrap.options import Options
from vectortrap.pdf.document import named_faults
from vectortrap.preflighting.findings import Preflight
from vectortrap.proof.hidden_layers import has_lost_layers, hidden_as_in
from vectortrap.read.library import Library
from vectortrap.read.page import read_page
from vectortrap.report import Barcode
from vectortrap.run.checking import preflight_of
from vectortrap.run.inventory import inventory
from vectortrap.run.known_inks import known_inks
from vectortrap.run.loading import Job
from vectortrap.run.sheets import job_of, with_inks_of, without_traps
from vectortrap.verify.sheets import Sheets
from vectortrap.write.job_record import JobRecord, recorded_job


@dataclass(frozen=True)
class Subject:
    #: The job as it came, but for its hidden layers, if its artwork was changed before it was trapped.
    as_supplied: Sheets | None
    #: What the traps are judged against, as verifying does.
    artwork: Sheets
    trapped: Sheets | None
    record: JobRecord | None
    #: The parameters that the file records, or else the defaults.
    setup: Setup

    def _prepared(self, pages: Sequence[int]) -> tuple[Job, Options]:
        job = replace(job_of(self.artwork), indices=tuple(number - 1 for number in pages))
        # The shop's library is not at hand, but the file records what each ink was taken for.
        recorded = (ink for ink in (self.record.inks if self.record else ()) if ink.note == IN_LIBRARY)
        shops = Setup(inks={ink.name: InkDetails(ink.density, ink.type) for ink in recorded})
        setup = replace(self.setup, preparation=Preparation())
        return job, Options(setup, self.artwork.press, job.limits, ink_library=shops)

    def preflight(self, pages: Sequence[int]) -> Preflight:
        with named_faults(self.artwork.name):
            return preflight_of(*self._prepared(pages), USUAL_PRESS_UNITS)

    def inks(self, pages: Sequence[int]) -> list[Ink]:
        """In printing order, and with any added plates."""
        job, options = self._prepared(pages)
        with named_faults(job.name), job.opened() as pdf:
            library = Library(pdf, options.press, job.limits)
            listed = inventory(library, job.indices, known_inks(library, options.ink_library), options.setup)["inks"]
        added = {ink for sheet in self.trapped.pages for ink in sheet.facts.added} if self.trapped else set()
        inks = {each["name"]: Ink(each["name"], each["density"], each["type"], each["note"]) for each in listed}
        recorded = self.record.inks if self.record else []
        inks |= {ink.name: replace(ink, note="added") for ink in recorded if ink.name in added}
        return [inks[name] for name in self.in_printing_order({name: ink.type for name, ink in inks.items()}, listed)]

    def in_printing_order(self, types: dict[str, str], listed: Sequence[dict[str, Any]] = ()) -> list[str]:
        """Sort inks that have these `types`. If nothing else is known, those that are `listed` keep their order."""
        recorded = [ink.name for ink in self.record.inks] if self.record else []
        return printing_order(types, self.setup.trapping_order or recorded or [each["name"] for each in listed])

    def barcodes(self, pages: Sequence[int]) -> list[Barcode]:
        if self.record:
            return [code for code in self.record.barcodes if code.page in pages]
        job, found = job_of(self.artwork), list[Barcode]()
        with named_faults(job.name), job.opened() as pdf:
            library = Library(pdf, self.artwork.press, job.limits)
            for number in pages:
                try:
                    with timed_page(job.limits):
                        codes = barcodes_of(read_page(library, pdf.pages[number - 1].obj))
                except Exception as fault:
                    contained(fault)  # preflight meets the same fault, and reports it
                    continue
                found += [listed_code(code.symbol, number) for code in codes]
        return found


def subject_of(original: Sheets, trapped: Sheets | None) -> Subject:
    if trapped is None:
        return Subject(None, hidden_as_in(original, original), None, None, Setup())
    if len(trapped.pages) != len(original.pages):
        raise InputError(f"{trapped.name} has {len(trapped.pages)} pages and {original.name} has {len(original.pages)}")
    with named_faults(trapped.name), job_of(trapped).opened() as pdf:
        record = recorded_job(pdf, trapped.limits)
    setup = psparams.validate(json.dumps(record.params), "record.json").setup if record else Setup()
    is_ours = record is not None or trapped.postscript is not None
    if is_ours and has_lost_layers(original, trapped):
        as_supplied, artwork = None, without_traps(trapped, original.name)
    elif setup.preparation.as_dict().keys() <= {"Aliases"}:
        as_supplied, artwork = None, original
    else:
        as_supplied, artwork = hidden_as_in(trapped, original), without_traps(trapped, original.name)
    return Subject(as_supplied, with_inks_of(trapped, hidden_as_in(trapped, artwork)), trapped, record, setup)
