"""Take a job in: hold it to the limits, check what can be checked at once, and put it in the queue."""

from __future__ import annotations

import json
import os
import re
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import BinaryIO

from starlette.exceptions import HTTPException

import psparams
from psparams import ParameterError
from psparams.reading import MAX_BYTES, undoing_preset
from vectortrap.rips.ghostscript.program import program
from vectortrap.run.files import whole_output
from vectortrap.run.kinds import JobKind, kind_of
from vectortrap.service.jobs import Job, Jobs
from vectortrap.workflow.arrivals import TICKET_SUFFIXES

_LONGEST_NAME = 200
_RETRY_SECONDS = 30


@dataclass(frozen=True)
class Upload:
    #: Whatever the client has called it.
    name: str
    file: BinaryIO

    @property
    def plain_name(self) -> str:
        """Without any folders, and with nothing in it that is no text."""
        last = re.split(r"[/\\]", self.name)[-1]
        return "".join(filter(str.isprintable, last))[-_LONGEST_NAME:].strip() or "job"

    def suffix_among(self, known: tuple[str, ...]) -> str:
        """Give its suffix if that is one of those `known`, or else the first of them."""
        own = os.path.splitext(self.plain_name)[1].lower()
        return own if own in known else known[0]


class Intake:
    def __init__(self, jobs: Jobs, longest_queue: int, usual_preset: str | None) -> None:
        self._jobs = jobs
        self._longest_queue = longest_queue
        self._usual_preset = usual_preset
        self._arriving = 0
        self._lock = threading.Lock()

    @contextmanager
    def place_in_queue(self) -> Iterator[None]:
        """Keep a place for a job while it arrives, or refuse it at once."""
        with self._lock:
            if self._jobs.waiting() + self._arriving >= self._longest_queue:
                words = f"the queue is full, with {self._longest_queue} jobs; send it again later"
                raise HTTPException(429, words, {"Retry-After": str(_RETRY_SECONDS)})
            self._arriving += 1
        try:
            yield
        finally:
            with self._lock:
                self._arriving -= 1

    def submit(self, job: Upload, ticket: Upload | None, preset: str | None) -> str:
        """Give the new job's id. By then all its files are on the disk."""
        if preset is not None and preset not in psparams.PRESETS:
            raise HTTPException(422, f"there is no preset {preset[:40]}; use {', '.join(psparams.PRESETS)}")
        with self._jobs.submitting(job.plain_name, preset) as new:
            stored = _store_job(job, new)
            if preset:
                values = undoing_preset(self._usual_preset) | psparams.preset(preset).params.stated_values()
                with whole_output(new.folder / f"{new.id}.json") as file:
                    file.write(json.dumps(values).encode())
            if ticket:
                _store_ticket(ticket, new, stored)
        return new.id


def _store_job(upload: Upload, job: Job) -> str:
    """Returns the name of its file."""
    path = job.folder / f"{job.id}{upload.suffix_among(('.pdf', '.ps', '.eps'))}"
    with whole_output(path) as file:
        shutil.copyfileobj(upload.file, file)
    kind = kind_of(path)
    if kind not in (JobKind.PDF, JobKind.POSTSCRIPT):
        raise HTTPException(422, f"{job.name} is not a PDF or PostScript job")
    if kind is JobKind.POSTSCRIPT:
        program()  # without Ghostscript the job would wait for ever, and its sender would not learn why
    return path.replace(path.with_suffix(".pdf" if kind is JobKind.PDF else ".ps")).name


def _store_ticket(upload: Upload, job: Job, beside: str) -> None:
    suffix = upload.suffix_among(TICKET_SUFFIXES)
    data = upload.file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise HTTPException(413, f"a ticket has at most {MAX_BYTES // 1_000_000} MB")
    result = psparams.validate(data, f"ticket{suffix}")
    if not (result.valid or result.has_no_trapping):
        raise HTTPException(422, str(ParameterError(result.diagnostics)))
    # The hot folder takes a .ps file that names showpage for a job, and reads a .jdf as whatever it holds.
    with whole_output(job.folder / f"{beside}{'.jdf' if suffix == '.ps' else suffix}") as file:
        file.write(data)
