"""A whole file, from source to target."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from vectortrap.model.traps import TrapResult
from vectortrap.options import Options, Source, Target, display_name
from vectortrap.pdf.document import is_pdf, named_faults, open_pdf, saved
from vectortrap.pdf.pjl import unwrapped
from vectortrap.postscript.source import is_postscript, program_of
from vectortrap.preflighting.findings import Preflight
from vectortrap.read.library import Library
from vectortrap.report import Report
from vectortrap.rips.ghostscript import program as ghostscript
from vectortrap.run.files import keep_original, read_input, whole_output
from vectortrap.run.inventory import inventory
from vectortrap.run.loading import Job
from vectortrap.run.output import JobRun, PageProgress, Progress, checked_output
from vectortrap.run.preparing import first_setup, page_settings, prepare
from vectortrap.run.worker import PageWorker
from vectortrap.write.removal import remove_our_traps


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
    with _as_the_caller_raised(), whole_output(target) as file:
        with named_faults(job.name):
            output, report = checked_output(JobRun(job, options, _guarded(progress), _guarded(page_progress)))
        file.write(output)
        if options.changes_for_good and (original := keep_original(source, target)):
            report.warnings.append(
                f"untrap cannot undo the change to the artwork, so the original is kept as {original}"
            )
    return report


def traps_of_page(source: Source, options: Options) -> TrapResult:
    """For options that choose one page."""
    job = _prepared(source, options)
    with named_faults(job.name), job.opened() as pdf:
        return PageWorker(pdf, page_settings(job, pdf, options)).traps(job.indices[0]).result


def inks_of_file(source: Source, options: Options) -> dict[str, Any]:
    job = _prepared(source, options)
    with named_faults(job.name), job.opened() as pdf:
        figures = inventory(Library(pdf, options.press, job.limits), job.indices, first_setup(job, options))
    return {"source": job.name} | figures | {"warnings": [*job.warnings, *figures["warnings"]]}


def preflight_file(source: Source, options: Options, press_units: int, comments: Target | None) -> Preflight:
    from vectortrap.run.checking import preflight_of
    from vectortrap.write.comments import add_comments

    name, data = display_name(source), read_input(source)
    with named_faults(name):
        job = prepare(data, name, options)
        result = preflight_of(job, options, press_units)
        if comments is not None:
            # The comments are for whoever mends the file, so they go on the artwork as it came.
            with (replace(job, pdf=data) if is_pdf(data) else job).opened() as pdf:
                add_comments(pdf, result.groups)
                commented = saved(pdf, max(pdf.pdf_version, "1.3"))
            with whole_output(comments) as file:
                file.write(commented)
    return result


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
