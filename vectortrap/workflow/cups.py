"""A CUPS filter: vectortrap-cups JOB USER TITLE COPIES OPTIONS [FILE]."""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

from psparams import ParameterError
from vectortrap.api import trap
from vectortrap.convert.wording import steps_in_words
from vectortrap.errors import AlreadyTrappedError, OptionError, TrapError, cause, unforeseen
from vectortrap.pdf.document import is_pdf
from vectortrap.pdf.header_comments import header_comments, with_header_comments
from vectortrap.pdf.pjl import unwrapped
from vectortrap.run.files import read_input
from vectortrap.run.processes import available_cores
from vectortrap.workflow.cups_options import request_from
from vectortrap.workflow.stopping import unwind_when_stopped


def _tell(level: str, text: str) -> None:
    """One line, since the scheduler obeys any line that starts with ATTR: or STATE:."""
    print(f"{level}: vectortrap: {''.join(c if c.isprintable() else ' ' for c in text)}", file=sys.stderr)


def filtered(data: bytes, options: str) -> bytes:
    """PDF comes out as PDF, and PostScript as PostScript, with all that earlier filters have put round it."""
    request = request_from(options)
    for text in request.warnings:
        _tell("WARNING", text)
    if request.is_idle:
        _tell("INFO", "trapping is off, and the job is passed on as it is")
        return data
    job, wrapping = unwrapped(data, "the job")
    with tempfile.TemporaryDirectory(prefix="vectortrap-") as folder:
        # A later filter may turn a PDF into PostScript.
        target, way = (Path(folder, "job.pdf"), "separations") if is_pdf(job) else (Path(folder, "job.ps"), "layer")
        try:
            report = trap(job, target, write_as=way, jobs=available_cores(), **request.arguments)
        except AlreadyTrappedError:
            _tell("INFO", "the job is trapped already, and is passed on as it is")
            return data
        trapped = target.read_bytes()
    for text in (*report.warnings, *dict.fromkeys(f"page {left.page}: {left.reason}" for left in report.untrapped)):
        _tell("WARNING", text)
    for place in report.unjudged:
        _tell("WARNING", f"page {place.page} is not verified in full: {place.reason}")
    if steps := steps_in_words(report.prepared):
        _tell("INFO", f"before trapping, {'; '.join(steps)}")
    _tell("INFO", f"{report.traps} traps added")
    return wrapping.round(with_header_comments(trapped, header_comments(job)) if is_pdf(job) else trapped)


def main() -> int:
    unwind_when_stopped(lambda refusal: _tell("ERROR", str(refusal)))
    try:
        if len(sys.argv) not in (6, 7):
            raise OptionError("usage: vectortrap-cups JOB USER TITLE COPIES OPTIONS [FILE]")
        data = read_input(sys.argv[6] if len(sys.argv) == 7 else sys.stdin.buffer)
        sys.stdout.buffer.write(filtered(data, sys.argv[5]))
    except (TrapError, ParameterError, OSError) as fault:
        _tell("ERROR", cause(fault) if isinstance(fault, OSError) else str(fault))
        return 1
    except Exception as fault:
        _tell("ERROR", str(unforeseen(fault, "the job")))
        return 1
    return 0
