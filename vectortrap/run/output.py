"""Make the output of a prepared job: trap its pages, assemble them, and verify and repair the result."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import field, replace
from itertools import count

import pikepdf

from psparams.formats.writing import as_document
from vectortrap.model.page import ClearedArea, PageTraps
from vectortrap.options import Options
from vectortrap.pdf.document import saved
from vectortrap.plain_data import plain_data
from vectortrap.read.library import Library
from vectortrap.report import Report, Untrapped
from vectortrap.rules.edits import unmatched
from vectortrap.rules.page.bar_reduction import NONE_FOUND, reduces_bars
from vectortrap.rules.page.object_edits import unmatched_objects
from vectortrap.run.inventory import ink_warnings
from vectortrap.run.loading import Job
from vectortrap.run.log import log_page, step
from vectortrap.run.preparing import first_setup, page_settings
from vectortrap.run.scheduling import RemoteJob, page_results
from vectortrap.run.worker import PageResult, Settings
from vectortrap.write.assembly import Assembly
from vectortrap.write.metadata.standards import standards_of
from vectortrap.write.pages import our_trap_forms

Progress = Callable[[int, int], None]
PageProgress = Callable[[int, float], None]
_PJL_LEFT_OUT = "the PJL commands round the job are left out, since only a .ps file can hold them"


@plain_data
class JobRun:
    job: Job
    options: Options
    tell: Progress
    tell_share: PageProgress
    #: By the index of each page: the areas that repairing keeps the traps out of.
    spared: Mapping[int, Sequence[ClearedArea]] = field(default_factory=dict)
    #: The pages that an earlier attempt has trapped, and that need not be done again.
    done: dict[int, PageResult] = field(default_factory=dict)


@plain_data
class _Trapped:
    pdf: bytes
    report: Report
    #: The pages that have got traps or added plates.
    pages: list[PageTraps]
    settings: Settings


def checked_output(run: JobRun) -> tuple[bytes, Report]:
    """Trap the job, and verify and repair it if the options say so."""
    options = run.options
    if options.write_as == "trapnet":
        with run.job.opened() as pdf:
            standard = standards_of(pdf).against_trapnet
        if standard:
            return _without_trapnet(run, f"{standard} allows no TrapNet")
    trapped = _trap_job(run)
    if options.verify:
        with step(run.job.name, "verify"):
            trapped = _verified(run, trapped)
    is_partly_trapped = bool(trapped.pages) and not trapped.report.trapped
    if options.write_as == "trapnet" and trapped.settings.standards.pdfx and is_partly_trapped:
        return _without_trapnet(run, "PDF/X allows a TrapNet only in a file that is trapped in full")
    if not options.to_postscript:
        return trapped.pdf, trapped.report
    with step(run.job.name, "write PostScript"):
        return _postscript(run, trapped), trapped.report


def _without_trapnet(run: JobRun, reason: str) -> tuple[bytes, Report]:
    job = replace(run.job, warnings=(*run.job.warnings, f"{reason}, so the traps are in the pages' content"))
    return checked_output(JobRun(job, replace(run.options, write_as="layer"), run.tell, run.tell_share))


def _verified(run: JobRun, trapped: _Trapped) -> _Trapped:
    from vectortrap.run import verifying

    job = run.job
    options = run.options
    to_check = trapped.pages
    unjudged: dict[Untrapped, None] = {}
    for attempt in count():
        findings = verifying.findings_in(job, trapped.pdf, to_check, trapped.settings.rip, options)
        damage = findings.damage
        unjudged |= dict.fromkeys(findings.unjudged)
        if not damage:
            break
        if not options.repair or attempt == verifying.ATTEMPTS:
            raise verifying.refusal(job.name, damage, options.repair)
        pages = {page.number: page for page in to_check}
        spared = dict(run.spared)
        for place in damage:
            index = place.page - 1
            spared[index] = verifying.spared_with(place, pages[place.page], spared.get(index, ()), attempt)
            run.done.pop(index, None)
        run = replace(run, spared=spared)
        trapped = _trap_job(run)
        to_check = [page for page in trapped.pages if any(place.page == page.number for place in damage)]
    trapped.report.verified = True
    trapped.report.unjudged = list(unjudged)
    return trapped


def _trap_job(run: JobRun) -> _Trapped:
    job = run.job
    options = run.options
    report = Report(job.name, options.target_name, params=as_document(first_setup(job, options)))
    report.warnings += [*options.advice, *job.losses, *job.warnings]
    report.assumed_press = job.assumed_press
    report.prepared = job.prepared.as_dict()
    if job.wrapping.before and (options.to_eps or not options.to_postscript):
        report.warnings.append(_PJL_LEFT_OUT)
    with job.opened() as pdf:
        report.page_count = len(pdf.pages)
        assembly = Assembly(pdf, "content" if options.to_postscript else options.write_as, job.others_complete)
        settings = replace(page_settings(job, pdf, options), layered=assembly.layered, standards=assembly.standards)
        settings = replace(settings, ink_by_ink=options.write_as == "separations", spared=run.spared)
        for result in _page_results(run, pdf, settings):
            assembly.add(result.page, result.drawing)
        with step(job.name, "write"):
            assembly.finish(report)
            report.warnings += ink_warnings(
                report.inks, settings.known, first_setup(job, options), Library(pdf, options.press, job.limits)
            )
            for not_found in (unmatched, unmatched_objects):
                report.warnings += not_found(options.setup, assembly.edits_met, report.pages, report.page_count)
            if reduces_bars(settings.setup_of(0)) and not report.barcodes:
                report.warnings.append(NONE_FOUND)
            pages = [page for page in assembly.pages if our_trap_forms(assembly.targets[page.number - 1])]
            return _Trapped(saved(pdf, assembly.version), report, pages, settings)


def _page_results(run: JobRun, pdf: pikepdf.Pdf, settings: Settings) -> Iterator[PageResult]:
    """Give each page's traps in order. They are kept only if they will be wanted again, since they can be large."""
    job = run.job
    options = run.options
    is_first = not run.spared
    remote_job = RemoteJob(job.pdf, job.password, settings)
    wanted = [index for index in job.indices if index not in run.done]

    def tell_share(index: int, share: float) -> None:
        if is_first:
            run.tell_share(index + 1, share)

    with closing(page_results(pdf, remote_job, wanted, options.jobs, options.executor, tell_share)) as results:
        for number, index in enumerate(job.indices, 1):
            if (result := run.done.get(index)) is None:
                result = next(results)
                log_page(job.name, result.page)
            if options.repair or options.to_postscript:
                run.done[index] = result
            yield result
            if is_first:
                run.tell(number, len(job.indices))


def _postscript(run: JobRun, trapped: _Trapped) -> bytes:
    from vectortrap.postscript.output import check_plates, trapped_program

    job = run.job
    is_eps = run.options.to_eps
    count = trapped.report.page_count
    assert job.program
    drawings = {index: result.drawing for index, result in sorted(run.done.items()) if result.drawing}
    code = trapped_program(job.program, drawings, count, run.done[0].page.box[2:] if is_eps else None, job.limits)
    check_plates(trapped.pdf, code, count, job.limits)
    return code if is_eps else job.wrapping.for_postscript().round(code)
