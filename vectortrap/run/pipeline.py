"""A whole file, from source to target."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from vectortrap.errors import OptionError
from vectortrap.model.traps import TrapResult
from vectortrap.options import Options, Source, Target, display_name
from vectortrap.pdf.document import is_pdf, named_faults, open_pdf
from vectortrap.pdf.pjl import unwrapped
from vectortrap.postscript.source import is_postscript, program_of
from vectortrap.read.library import Library
from vectortrap.report import Report
from vectortrap.rips.ghostscript import program as ghostscript
from vectortrap.run.files import keep_original, origin_of, read_input, replaced_input, whole_output
from vectortrap.run.inventory import inventory
from vectortrap.run.kinds import JobKind
from vectortrap.run.known_inks import known_inks
from vectortrap.run.loading import Job
from vectortrap.run.output import JobRun, PageProgress, Progress, checked_output
from vectortrap.run.preparing import first_setup, page_settings, prepare
from vectortrap.run.protection import rewritten
from vectortrap.run.worker import PageWorker
from vectortrap.write.removal import remove_our_traps

if TYPE_CHECKING:
    from vectortrap.preflighting.findings import Preflight


def trap_file(
    source: Source,
    target: Target,
    options: Options,
    progress: Progress | None,
    page_progress: PageProgress | None = None,
) -> Report:
    if options.verify:
        ghostscript.program()
    name = display_name(source)
    data = read_input(source)
    kind = JobKind.POSTSCRIPT if options.to_postscript else JobKind.PDF
    with named_faults(name):
        job = prepare(data, name, options)
    with _as_the_caller_raised(), whole_output(target, kind) as file:
        with named_faults(name):
            output, report = checked_output(JobRun(job, options, _guarded(progress), _guarded(page_progress)))
        file.write(output)
        if _is_changed_for_good(job, options) or job.losses:
            report.warnings += keep_original(origin_of(source, data), target)
    return report


def _is_changed_for_good(job: Job, options: Options) -> bool:
    """Only merged inks can be parted again, and only in a PDF."""
    steps = job.prepared.as_dict()
    return bool(steps.keys() - {"Aliases"} or (steps and options.to_postscript))


def traps_of_page(source: Source, options: Options) -> TrapResult:
    """For options that choose one page."""
    job = _prepared(source, options)
    with named_faults(job.name), job.opened() as pdf:
        return PageWorker(pdf, page_settings(job, pdf, options)).traps(job.indices[0]).result


def inks_of_file(source: Source, options: Options) -> dict[str, Any]:
    job = _prepared(source, options)
    with named_faults(job.name), job.opened() as pdf:
        library = Library(pdf, options.press, job.limits)
        figures = inventory(library, job.indices, known_inks(library, options.ink_library), first_setup(job, options))
    return {"source": job.name} | figures | {"warnings": [*options.advice, *job.warnings, *figures["warnings"]]}


def preflight_file(source: Source, options: Options, press_units: int, comments: Target | None) -> Preflight:
    from vectortrap.run.checking import preflight_of
    from vectortrap.write.comments import add_comments

    name = display_name(source)
    data = read_input(source)
    if comments is not None and replaced_input(origin_of(source, data), comments):
        raise OptionError(f"the comments go into a copy, and cannot replace {display_name(comments)}")
    with named_faults(name):
        job = prepare(data, name, options)
        result = preflight_of(job, options, press_units)
        if comments is not None:
            # The comments are for whoever mends the file, so they go on the artwork as it came.
            with (replace(job, pdf=data) if is_pdf(data) else job).opened() as pdf:
                withdrawn = add_comments(pdf, result.groups)
                commented, losses = rewritten(pdf, max(pdf.pdf_version, "1.3"), options.remove_encryption)
            with whole_output(comments, JobKind.PDF) as file:
                file.write(commented)
            result.warnings.extend(f"in the copy with comments, {each}" for each in (*losses, *withdrawn))
    return result


def untrap_file(source: Source, target: Target, password: str | None, remove_encryption: bool) -> tuple[int, list[str]]:
    """Give the number of pages that had traps, and warnings."""
    name = display_name(source)
    data = read_input(source)
    kind = JobKind.POSTSCRIPT if not is_pdf(data) and is_postscript(data, name) else JobKind.PDF
    warnings: list[str] = []
    with named_faults(name):
        if kind is JobKind.POSTSCRIPT:
            program = program_of(data, name)
            output, count = (unwrapped(data, name)[1].round(program.code), 1) if program.was_trapped else (data, 0)
        else:
            with open_pdf(data, name, password) as pdf:
                removal = remove_our_traps(pdf, range(len(pdf.pages)))
                output, warnings = rewritten(pdf, removal.version, remove_encryption)
                count = removal.pages
    with whole_output(target, kind) as file:
        file.write(output)
        if warnings:
            warnings += keep_original(origin_of(source, data), target)
    return count, warnings


def _prepared(source: Source, options: Options) -> Job:
    name = display_name(source)
    data = read_input(source)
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
