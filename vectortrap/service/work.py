"""What is done with a job that has come through the server. Each function runs in a process of its own."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from vectortrap.api import preflight
from vectortrap.errors import OutputError
from vectortrap.options import press_from
from vectortrap.report import Report
from vectortrap.run.files import read_input, whole_output
from vectortrap.service.jobs import ABOUT, PROGRESS, SUMMARY, Job
from vectortrap.workflow.tickets import Routine

#: The arguments of `trap` that preflight does not take.
_ONLY_FOR_TRAPPING = ("rip", "write_as", "force", "verify", "repair")


class _Progress:
    """Notes how much of a job is done in its folder, for the server to read."""

    def __init__(self, folder: Path) -> None:
        self._file = folder / PROGRESS
        self._pages_done = 0
        self._pages = 0
        self.within(0, 0)

    def count(self, done: int, pages: int) -> None:
        self._pages_done, self._pages = done, pages
        self.within(0, 0)

    def within(self, _number: int, share: float) -> None:
        try:
            self._file.write_text(f"{min((self._pages_done + share) / max(self._pages, 1), 1):.3f}")
        except OSError:
            raise OutputError("the job has been removed, or its folder cannot be written") from None


@dataclass(frozen=True)
class ServedRoutine(Routine):
    summary: Callable[[Report], str] = str

    def trap(self, job: Path, tickets: list[Path], target: Path) -> Report:
        if not job.with_name(ABOUT).exists():  # it was dropped into the hot folder
            return super().trap(job, tickets, target)
        served = Job.in_folder(job.parent)
        progress = _Progress(served.folder)
        options = self.options | {"progress": progress.count, "page_progress": progress.within}
        report = Routine.trap(replace(self, options=options), job, tickets, target)
        report.source = served.name
        report.target = f"{served.stem}-trapped.pdf"
        report.tickets = [served.in_clients_terms(name) for name in report.tickets if name.count(".") > 1]
        report.warnings = list(map(served.in_clients_terms, report.warnings))
        with whole_output(served.folder / SUMMARY) as file:
            file.write(self.summary(report).encode(errors="replace"))
        return report


def write_preflight(routine: Routine, job: Job, _output: Path, target: Path) -> None:
    original, tickets = job.files
    options = {name: value for name, value in routine.options.items() if name not in _ONLY_FOR_TRAPPING}
    findings = preflight(original, routine.setup_with(tickets)[0], **options).as_dict()
    findings |= {"source": job.name, "warnings": list(map(job.in_clients_terms, findings["warnings"]))}
    with whole_output(target) as file:
        file.write(json.dumps(findings, indent=2).encode())


def write_proof(routine: Routine, job: Job, output: Path, target: Path) -> None:
    from vectortrap.proof import judging
    from vectortrap.proof.page import HtmlProof
    from vectortrap.proof.subject import subject_of
    from vectortrap.run.sheets import open_sheets

    options = routine.options
    how = options["password"], options["limits"], press_from(options["profile"], None)
    original = open_sheets(read_input(job.files[0]), job.name, *how)
    trapped = open_sheets(read_input(output), f"{job.stem}-trapped.pdf", *how)
    subject = subject_of(original, trapped)
    page = HtmlProof(subject)
    trial = judging.Trial(judging.slip_for(subject.setup), None, judging.USUAL_DPI)
    proof = judging.prove(subject, range(1, len(original.pages) + 1), trial, page.add)
    with whole_output(target) as file:
        file.write(page.finished(proof))
