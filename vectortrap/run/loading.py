"""Any input, as a PDF with the set-up that each of its pages asks for."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import field, replace

import pikepdf

from psparams import ParameterError, Preparation, Setup
from vectortrap.errors import InputError, OptionError
from vectortrap.limits import Limits
from vectortrap.pdf.document import is_pdf, open_pdf, stream_limits
from vectortrap.pdf.pjl import Wrapping, unwrapped
from vectortrap.pdf.stream_sizes import check_before_opening
from vectortrap.plain_data import plain_data
from vectortrap.postscript.source import Program, is_postscript, program_of


@plain_data
class Job:
    name: str
    pdf: bytes = field(repr=False)
    limits: Limits
    password: str | None = field(default=None, repr=False)
    #: For a PostScript job: the job, and its own set-up page by page.
    program: Program | None = None
    setups: tuple[Setup, ...] = ()
    warnings: tuple[str, ...] = ()
    #: The pages to trap, counted from 0, and whether we have trapped all the others in full before.
    indices: tuple[int, ...] = ()
    others_complete: bool = False
    wrapping: Wrapping = field(default_factory=Wrapping)
    #: The press that its RGB has been converted for, if none was named.
    assumed_press: str | None = None
    #: Warnings of the protection that the input has and the output will lack.
    losses: tuple[str, ...] = ()
    #: The steps of preparation that have really changed its artwork.
    prepared: Preparation = field(default_factory=Preparation)

    def setups_under(self, operators: Setup) -> tuple[Setup, ...]:
        """Give the set-up of each page of a PostScript job, with the operator's laid over it."""
        return tuple(own.overridden_by(operators) for own in self.setups)

    @contextmanager
    def opened(self) -> Iterator[pikepdf.Pdf]:
        with stream_limits(self.limits), open_pdf(self.pdf, self.name, self.password) as pdf:
            yield pdf


def load(data: bytes, name: str, limits: Limits, password: str | None = None, job_params: bool = True) -> Job:
    """Without `job_params`, a PostScript job's own parameters are disregarded."""
    data, wrapping = unwrapped(data, name)
    return replace(_loaded(data, name, limits, password, job_params), wrapping=wrapping)


def _loaded(data: bytes, name: str, limits: Limits, password: str | None, job_params: bool) -> Job:
    if is_pdf(data):
        check_before_opening(data, limits)
        return Job(name, data, limits, password)
    if not is_postscript(data, name):
        raise InputError(f"{name} is not a PDF or PostScript file")
    from vectortrap.postscript.job import run_job

    program = program_of(data, name)
    ran = run_job(program, name, limits)
    if not job_params:
        return Job(name, ran.pdf, limits, program=program, warnings=ran.warnings)
    if not ran.validation.valid:
        raise OptionError(f"{ParameterError(ran.validation.diagnostics)}\n--ignore-job-params traps it without these")
    advice = (f"line {each.line}: {each.message}" if each.line else each.message for each in ran.validation.diagnostics)
    return Job(name, ran.pdf, limits, program=program, setups=ran.setups, warnings=(*ran.warnings, *advice))
