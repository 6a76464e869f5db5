"""Any input, as a PDF with the set-up that each of its pages asks for."""

from __future__ import annotations

import io
from dataclasses import dataclass, replace

from psparams import ParameterError, Setup
from vectortrap.assembly import Assembly, remove_our_traps
from vectortrap.convert.document import convert_rgb
from vectortrap.convert.transfer import remove_transfer
from vectortrap.document import is_pdf, open_pdf, opening_warnings, readable, save_pdf, stream_limits
from vectortrap.errors import InputError, OptionError
from vectortrap.ink.rgb import Press
from vectortrap.limits import Limits
from vectortrap.objects import has_transparency
from vectortrap.postscript.job import run_job
from vectortrap.postscript.output import check_plates, from_pdf
from vectortrap.postscript.source import Program, is_postscript, program_of
from vectortrap.read.library import Library
from vectortrap.write.standards import standards_of, withdraw_pdfa_claim
from vectortrap.write.trapped_key import unmark_trapped


@dataclass(frozen=True)
class Intake:
    pdf: bytes
    #: For a PostScript job: the job, and its own set-up page by page.
    program: Program | None = None
    setups: tuple[Setup, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Fixes:
    """The changes to the artwork that the caller has asked for. `convert_for` is None to leave RGB as it is."""

    convert_for: Press | None
    remove_transfer: bool


def take_in(data: bytes, name: str, limits: Limits, job_params: bool = True) -> Intake:
    if is_pdf(data):
        return Intake(data)
    if not is_postscript(data, name):
        raise InputError(f"{name} is not a PDF or PostScript file")
    program = program_of(data, name)
    job = run_job(program, name, limits)
    if not job_params:
        return Intake(job.pdf, program, (), job.warnings)
    if not job.validation.valid:
        raise OptionError(f"{ParameterError(job.validation.diagnostics)}\n--ignore-job-params traps it without these")
    advice = (f"line {each.line}: {each.message}" if each.line else each.message for each in job.validation.diagnostics)
    return Intake(job.pdf, program, job.setups, (*job.warnings, *advice))


def with_known_plates(
    intake: Intake, name: str, password: str | None, fixes: Fixes, every_page: bool, limits: Limits
) -> Intake:
    """The file with its artwork rewritten, and without traps of ours, which were made for other colours."""
    with stream_limits(limits), open_pdf(intake.pdf, name, password) as pdf, readable(name):
        warnings = [*intake.warnings, *opening_warnings(pdf)]
        unmark_trapped(pdf)
        had_traps, version = remove_our_traps(pdf, range(len(pdf.pages)))
        if had_traps and not every_page:
            warnings.append("converting took the earlier traps off every page; only the chosen pages have new ones")
        if fixes.remove_transfer:
            warnings += remove_transfer(pdf, limits)
        if fixes.convert_for is not None:
            warnings += convert_rgb(Library(pdf, fixes.convert_for, limits))
            if not standards_of(pdf).allows_device_cmyk:
                withdraw_pdfa_claim(pdf)
                warnings.append(
                    "the file no longer claims PDF/A, which allows no plain CMYK without a CMYK output intent"
                )
        save_pdf(pdf, converted := io.BytesIO(), max(version, "1.3"))
    return Intake(converted.getvalue(), None, intake.setups, tuple(warnings))


def separated_by_ramps(data: bytes, name: str, press: Press, limits: Limits) -> bytes:
    """A PDF, with any traps that it has, as a RIP that uses these ramps would have it."""
    with open_pdf(data, name) as pdf:
        convert_rgb(Library(pdf, press, limits))
        save_pdf(pdf, converted := io.BytesIO(), pdf.pdf_version)
    return converted.getvalue()


def as_postscript(intake: Intake, name: str, password: str | None, force: bool, limits: Limits) -> Intake:
    """PostScript output is the job with traps added, so a PDF has to become a job first."""
    if intake.program:
        return intake
    with open_pdf(intake.pdf, name, password) as pdf:
        if any(has_transparency(page.obj) for page in pdf.pages):
            raise OptionError(f"{name} uses transparency, which PostScript does not have; write a PDF")
        assembly = Assembly(pdf, list(range(len(pdf.pages))), "layer")
        assembly.refuse_if_trapped(name, force)
        save_pdf(pdf, plain := io.BytesIO(), assembly.version)
    converted = take_in(from_pdf(plain.getvalue(), name, limits), name, limits, job_params=False)
    check_plates(plain.getvalue(), converted.pdf, len(assembly.indices), limits)
    return replace(converted, setups=intake.setups, warnings=(*intake.warnings, *converted.warnings))
