"""A whole file, from source to target."""

from __future__ import annotations

import io
import os
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import closing
from typing import BinaryIO

from vectortrap import ghostscript
from vectortrap.assembly import Assembly, remove_our_traps
from vectortrap.document import (
    is_pdf,
    open_pdf,
    opening_warnings,
    readable,
    save_pdf,
    stream_limits,
)
from vectortrap.errors import OptionError
from vectortrap.files import Source, Target, display_name, read_input, whole_output
from vectortrap.hooks import PairHook
from vectortrap.intake import Fixes, Intake, as_postscript, separated_by_ramps, take_in, with_known_plates
from vectortrap.limits import Limits
from vectortrap.options import Pages, Params, page_indices, press_from, setup_from
from vectortrap.postscript.output import check_plates, trapped_program
from vectortrap.postscript.source import is_postscript, program_of
from vectortrap.report import Report
from vectortrap.scheduling import Parcel, page_results
from vectortrap.worker import PageResult, Settings
from vectortrap.write.pages import our_trap_forms
from vectortrap.write.trapped_key import unmark_trapped

TRAP_FORMS = ("layer", "trapnet")


def trap(
    source: Source,
    target: Target,
    params: Params = None,
    *,
    pages: Pages = None,
    profile: str | os.PathLike[str] | None = None,
    ramps: str | os.PathLike[str] | None = None,
    convert_rgb: bool = False,
    remove_transfer: bool = False,
    password: str | None = None,
    force: bool = False,
    verify: bool = False,
    write_as: str = "layer",
    ignore_job_params: bool = False,
    on_pair: PairHook | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    limits: Limits | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Report:
    """Trap a PDF, PostScript or EPS file and write it whole or not at all: as PDF, unless `target` ends in .ps or .eps.

    `params` is a parameter file's path, a dictionary by PostScript key, or a `psparams` object.
    Pages are spread over `jobs` processes, or over `executor`; the output is the same either way.
    `progress` is called with the number of pages done and the number to do. Raises a TrapError.
    """
    report = Report(display_name(source), display_name(target))
    name, suffix = report.source, os.path.splitext(report.target)[1].lower()
    to_postscript = suffix in (".ps", ".eps")
    if write_as not in TRAP_FORMS or (to_postscript and write_as != "layer"):
        raise OptionError(f"traps cannot be written as {write_as} to {report.target}")
    setup, limits, press = setup_from(params), limits or Limits(), press_from(profile, ramps)
    if verify:
        ghostscript.program()
    intake = take_in(read_input(source), name, limits, not ignore_job_params)
    if convert_rgb or remove_transfer:
        fixes = Fixes(press if convert_rgb else None, remove_transfer)
        intake = with_known_plates(intake, name, password, fixes, pages is None, limits)
    if to_postscript:
        intake = as_postscript(intake, name, password, force, limits)
    with (
        stream_limits(limits),
        open_pdf(intake.pdf, name, password) as pdf,
        whole_output(target) as file,
        readable(name),
    ):
        report.page_count, report.warnings = len(pdf.pages), [*intake.warnings, *opening_warnings(pdf)]
        if suffix == ".eps" and report.page_count > 1:
            raise OptionError(f"an EPS file has one page, and {name} has {report.page_count}; write .ps or .pdf")
        assembly = Assembly(pdf, page_indices(pages, report.page_count), "content" if to_postscript else write_as)
        assembly.refuse_if_trapped(name, force)
        own = tuple(each.overridden_by(setup) for each in intake.setups)
        settings = Settings(setup, press, limits, assembly.layered, own, on_pair, assembly.standards)
        kept = []
        with closing(
            page_results(pdf, Parcel(intake.pdf, password, settings), assembly.indices, jobs, executor)
        ) as results:
            for done, result in enumerate(results, 1):
                assembly.add(result)
                kept += [result] * to_postscript
                if progress:
                    progress(done, len(assembly.indices))
        assembly.finish(report)
        if verify:
            _verify(intake, assembly, name, password, settings, jobs)
            report.verified = True
        if to_postscript:
            _write_postscript(intake, assembly, kept, suffix == ".eps", file, limits)
        else:
            save_pdf(pdf, file, assembly.version)
    return report


def _verify(intake: Intake, assembly: Assembly, name: str, password: str | None, settings: Settings, jobs: int) -> None:
    from vectortrap.verify import check, sheets

    numbers = [index + 1 for index in assembly.indices if our_trap_forms(assembly.targets[index])]
    save_pdf(assembly.pdf, trapped := io.BytesIO(), assembly.version)
    with open_pdf(intake.pdf, name, password) as pdf:
        version = remove_our_traps(pdf, assembly.indices)[1]
        save_pdf(pdf, original := io.BytesIO(), version)
    both = [each.getvalue() for each in (original, trapped)]
    if settings.press.ramps is not None:  # Ghostscript cannot be given a shop's ramps
        both = [separated_by_ramps(data, name, settings.press, settings.limits) for data in both]
    before, after = (sheets.Sheets(data, name, None, settings.limits, settings.press) for data in both)
    check.verify(before, after, numbers, jobs)


def _write_postscript(
    intake: Intake, assembly: Assembly, results: list[PageResult], eps: bool, file: BinaryIO, limits: Limits
) -> None:
    assert intake.program
    drawn = {result.page.number - 1: result.drawing for result in results if result.drawing}
    code = trapped_program(intake.program, drawn, results[0].page.box[2:] if eps else None)
    save_pdf(assembly.pdf, trapped := io.BytesIO(), assembly.version)
    check_plates(trapped.getvalue(), code, len(assembly.targets), limits)
    file.write(code)


def untrap(source: Source, target: Target, *, password: str | None = None) -> int:
    """Remove the traps that vectortrap added. Returns the number of pages that had any; for PostScript, 1 or 0."""
    name, data = display_name(source), read_input(source)
    if not is_pdf(data) and is_postscript(data, name):
        program = program_of(data, name)
        with whole_output(target) as file:
            file.write(program.code if program.was_trapped else data)
        return int(program.was_trapped)
    with open_pdf(data, name, password) as pdf, whole_output(target) as file, readable(name):
        unmark_trapped(pdf)
        count, version = remove_our_traps(pdf, range(len(pdf.pages)))
        save_pdf(pdf, file, version)
    return count
