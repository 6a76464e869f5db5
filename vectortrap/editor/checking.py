"""Preflight of the page in hand, and its gaps and damage.

They are found in another process, which gives way to the operator.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from vectortrap.errors import TrapError, unforeseen
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.limits import USUAL_PRESS_UNITS
from vectortrap.options import Options
from vectortrap.preflighting.findings import Finding
from vectortrap.proof.close_ups import close_up, overview, png_text
from vectortrap.proof.judging import PageProof, Trial, page_proof, slip_for
from vectortrap.run import processes
from vectortrap.run.checking import preflight_of
from vectortrap.run.loading import Job
from vectortrap.verify.sheets import Sheets

_DPI, _NICENESS = 600, 15
#: In pixels.
_THUMBNAIL = 56


@dataclass(frozen=True)
class Subject:
    """What is checked. `job` is prepared already, and chooses one page; the sheets have that page alone."""

    job: Job
    options: Options
    before: Sheets
    after: Sheets
    #: The places that are left untrapped, of which pictures are wanted.
    boxes: Sequence[Box]


@dataclass(frozen=True)
class Progress:
    """What is known so far. `working` says what is being done, and is None at the end."""

    working: str | None = "Looking for what no trap can cure…"
    findings: Sequence[Finding] = ()
    #: As a proof has them for a page. Each gap and damaged place has a `thumbnail` too.
    figures: dict[str, Any] | None = None
    #: A PNG in Base64 for each box of a finding or an untrapped place.
    thumbnails: dict[tuple[float, ...], str] = field(default_factory=dict)
    error: str | None = None


def _check(parent: int, subject: Subject, pipe: Any) -> None:
    processes.become_worker(parent, lambda refusal: pipe.send(Progress(None, error=str(refusal))))
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    progress, job, options = Progress(), subject.job, subject.options
    try:
        findings = preflight_of(job, replace(options, jobs=1), USUAL_PRESS_UNITS).findings
        pipe.send(progress := Progress("Slipping each plate in turn, to find gaps and damage…", findings))
        trial = Trial(slip_for(options.setup), None, _DPI)
        proof = page_proof(replace(subject.before, types=subject.after.types), subject.after, 1, trial)
        proof = replace(proof, after=replace(proof.last, gaps=proof.last.pieces))
        to_plate, boxes = subject.after.pages[0].to_plate, [*(each.box for each in findings), *subject.boxes]
        pictures = (overview(proof.last.page, affine.transformed_box(to_plate, box), _THUMBNAIL) for box in boxes)
        pipe.send(Progress(None, findings, _figures(proof), dict(zip(boxes, map(png_text, pictures), strict=True))))
    except Exception as fault:
        error = str(fault if isinstance(fault, TrapError) else unforeseen(fault, "the page"))
        pipe.send(replace(progress, working=None, error=error))


def _figures(proof: PageProof) -> dict[str, Any]:
    figures, harmed = proof.figures(), proof.harm.places if proof.harm else []
    for listed, gap in zip(figures["after"]["gaps"], proof.last.gaps, strict=False):
        listed["thumbnail"] = png_text(close_up(proof.last.page, gap.x, gap.y, (_THUMBNAIL,) * 2, gap.slip))
    for listed, place in zip(figures["damage"]["places"], harmed, strict=False):
        listed["thumbnail"] = png_text(close_up(proof.last.page, place.x, place.y, (_THUMBNAIL,) * 2))
    return figures


class Checker:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._of: Sheets | None = None
        self._process: Any = None
        self._pipe: Any = None
        self._progress = Progress()

    def progress(self, subject: Subject) -> Progress:
        """Start checking a page, unless that has been done, and give what is known so far."""
        if subject.after is not self._of:
            self.stop()
        with self._lock:
            if self._of is None:
                self._of, (self._pipe, writer) = subject.after, processes.context().Pipe(duplex=False)
                self._process = processes.context().Process(
                    target=_check, args=(os.getpid(), subject, writer), daemon=True
                )
                self._process.start()
                writer.close()
            while self._progress.working and self._pipe.poll():
                try:
                    self._progress = self._pipe.recv()
                except EOFError:
                    self._progress = replace(
                        self._progress, working=None, error="the process that was checking it died"
                    )
            return self._progress

    def stop(self) -> None:
        with self._lock:
            if self._of is not None:
                self._process.terminate()
                self._pipe.close()
            self._of, self._progress = None, Progress()
