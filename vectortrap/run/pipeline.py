"""A whole file, from source to target."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import Any

import pikepdf

from psparams import Setup
from psparams.formats.writing import as_document
from vectortrap.ghostscript import program as ghostscript
from vectortrap.model.traps import Found
from vectortrap.options import Options, Source, Target, display_name
from vectortrap.pdf.document import is_pdf, named_faults, open_pdf, saved
from vectortrap.pdf.pjl import unwrapped
from vectortrap.postscript.source import is_postscript, program_of
from vectortrap.read.library import Library
from vectortrap.report import Report
from vectortrap.rules.edits import unmatched
from vectortrap.run.files import keep_original, read_input, whole_output
from vectortrap.run.inventory import ink_warnings, inventory
from vectortrap.run.loading import Job
from vectortrap.run.log import log_page, step
from vectortrap.run.preparing import page_settings, prepare
from vectortrap.run.scheduling import Parcel, page_results
from vectortrap.run.worker import PageWorker
from vectortrap.write.assembly import Assembly
from vectortrap.write.drawing import Drawing
from vectortrap.write.pages import our_trap_forms
from vectortrap.write.removal import remove_our_traps

Progress = Callable[[int, int], None]
PageProgress = Callable[[int, float], None]
_PJL_LEFT_OUT = "the PJL commands round the job are left out, since only a .ps file can hold them"


def trap_file(
    source: Source,
    target: Target,
    options: Options,
    progress: Progress | None,
    page_progress: PageProgress | None = None,
) -> Report:
    if options.verify:
        ghostscript.program()
    job = _prepared(source, options)
    report = Report(job.name, options.target_name, params=as_document(_first_setup(job, options)))
    report.warnings += [*options.advice, *job.warnings]
    report.assumed_press = job.assumed_press
    if job.wrapping.before and (options.to_eps or not options.to_postscript):
        report.warnings.append(_PJL_LEFT_OUT)
    with _as_the_caller_raised(), whole_output(target) as file:
        with named_faults(job.name), job.opened() as pdf:
            report.page_count = len(pdf.pages)
            assembly = Assembly(pdf, "content" if options.to_postscript else options.write_as, job.others_complete)
            drawings = _trap_pages(job, pdf, assembly, options, _guarded(progress), _guarded(page_progress))
            with step(job.name, "write"):
                assembly.finish(report)
                report.warnings += ink_warnings(report.inks, _first_setup(job, options), _library(job, pdf, options))
                report.warnings += unmatched(options.setup, assembly.edits_met, report.pages, report.page_count)
                output = saved(pdf, assembly.version)
            if options.verify:
                with step(job.name, "verify"):
                    _verify(job, assembly, output, options)
                report.verified = True
            if options.to_postscript:
                with step(job.name, "write PostScript"):
                    output = _postscript(job, assembly, drawings, output, options.to_eps)
        file.write(output)
        if options.changes_for_good and (original := keep_original(source, target)):
            report.warnings.append(f"untrap cannot undo the change of colours, so the original is kept as {original}")
    return report


def traps_of_page(source: Source, options: Options) -> Found:
    """For options that choose one page."""
    job = _prepared(source, options)
    with named_faults(job.name), job.opened() as pdf:
        return PageWorker(pdf, page_settings(job, pdf, options)).traps(job.indices[0]).found


def inks_of_file(source: Source, options: Options) -> dict[str, Any]:
    job = _prepared(source, options)
    with named_faults(job.name), job.opened() as pdf:
        figures = inventory(_library(job, pdf, options), job.indices, _first_setup(job, options))
    return {"source": job.name} | figures | {"warnings": [*job.warnings, *figures["warnings"]]}


def untrap_file(source: Source, target: Target, password: str | None) -> int:
    name, data = display_name(source), read_input(source)
    with named_faults(name):
        if not is_pdf(data) and is_postscript(data, name):
            program = program_of(data, name)
            output, count = (unwrapped(data, name)[1].round(program.code), 1) if program.was_trapped else (data, 0)
        else:
            with open_pdf(data, name, password) as pdf:
                removal = remove_our_traps(pdf, range(len(pdf.pages)))
                output, count = saved(pdf, removal.version), removal.pages
    with whole_output(target) as file:
        file.write(output)
    return count


def _prepared(source: Source, options: Options) -> Job:
    name, data = display_name(source), read_input(source)
    with named_faults(name):
        return prepare(data, name, options)


def _library(job: Job, pdf: pikepdf.Pdf, options: Options) -> Library:
    return Library(pdf, options.press, job.limits)


def _first_setup(job: Job, options: Options) -> Setup:
    return job.setups[0].overridden_by(options.setup) if job.setups else options.setup


def _trap_pages(
    job: Job, pdf: pikepdf.Pdf, assembly: Assembly, options: Options, tell: Progress, tell_share: PageProgress
) -> dict[int, Drawing]:
    """Returns the drawings by page index, if PostScript is to be made from them."""
    settings = replace(page_settings(job, pdf, options), layered=assembly.layered, standards=assembly.standards)
    settings = replace(settings, ink_by_ink=options.write_as == "separations")
    parcel, drawings = Parcel(job.pdf, job.password, settings), {}
    with closing(
        page_results(
            pdf,
            parcel,
            list(job.indices),
            options.jobs,
            options.executor,
            lambda index, share: tell_share(index + 1, share),
        )
    ) as results:
        for done, result in enumerate(results, 1):
            log_page(job.name, result.page)
            assembly.add(result.page, result.drawing)
            if options.to_postscript and result.drawing:
                drawings[result.page.number - 1] = result.drawing
            tell(done, len(job.indices))
    return drawings


def _verify(job: Job, assembly: Assembly, trapped: bytes, options: Options) -> None:
    from vectortrap.verify import check, sheets

    both = [job.pdf, trapped]
    if options.press.ramps is not None:  # Ghostscript cannot be given a shop's ramps
        both = [_separated_by_ramps(replace(job, pdf=data), options) for data in both]
    before, after = (sheets.Sheets(data, job.name, job.password, job.limits, options.press) for data in both)
    numbers = [index + 1 for index in job.indices if our_trap_forms(assembly.targets[index])]
    check.verify(before, after, numbers, options.jobs)


def _separated_by_ramps(job: Job, options: Options) -> bytes:
    from vectortrap.convert.document import convert_rgb

    with job.opened() as pdf:
        convert_rgb(_library(job, pdf, options))
        return saved(pdf, pdf.pdf_version)


def _postscript(job: Job, assembly: Assembly, drawings: dict[int, Drawing], trapped_pdf: bytes, eps: bool) -> bytes:
    from vectortrap.postscript.output import check_plates, trapped_program

    assert job.program
    count = len(assembly.targets)
    code = trapped_program(job.program, drawings, count, assembly.pages[0].box[2:] if eps else None, job.limits)
    check_plates(trapped_pdf, code, count, job.limits)
    return code if eps else job.wrapping.for_postscript().round(code)


class _FromCaller(BaseException):
    """Carries a fault of the caller's own past our guards, which would take it for ours or the file's."""

    def __init__(self, fault: Exception) -> None:
        self.fault = fault


def _guarded(callback: Callable[..., None] | None) -> Callable[..., None]:
    def call(*arguments: float) -> None:
        try:
            if callback:
                callback(*arguments)
        except Exception as fault:
            raise _FromCaller(fault) from None

    return call


@contextmanager
def _as_the_caller_raised() -> Iterator[None]:
    try:
        yield
    except _FromCaller as carrier:
        raise carrier.fault from carrier.fault.__cause__
