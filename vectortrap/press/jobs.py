"""Any job, PDF or PostScript, as sheets that can be separated."""

from __future__ import annotations

from vectortrap.ink.rgb import Press
from vectortrap.intake import take_in
from vectortrap.limits import Limits
from vectortrap.verify.sheets import Sheets


def open_sheets(data: bytes, name: str, password: str | None, limits: Limits, press: Press | None = None) -> Sheets:
    intake = take_in(data, name, limits, job_params=False)
    # Taking in PostScript that we have trapped strips its traps.
    postscript = data if intake.program and intake.program.was_trapped else None
    return Sheets(intake.pdf, name, password, limits, press or Press(), postscript)
