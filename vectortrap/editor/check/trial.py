"""Preflight of the page in hand, and the trial on its plates, which confirms the account's gaps and finds damage."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from vectortrap.editor.check.background import Progress
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.limits import USUAL_PRESS_UNITS
from vectortrap.options import Options
from vectortrap.preflighting.findings import Finding
from vectortrap.proof.close_ups import close_up, overview, png_text
from vectortrap.proof.gaps import Gap, GapFinder, every_way, printing_inks
from vectortrap.proof.judging import MOST_LISTED, USUAL_DPI, PageProof, Trial, gap_figures, page_proof, slip_for
from vectortrap.rips.ghostscript.separations import Separations
from vectortrap.run.checking import preflight_of
from vectortrap.run.loading import Job
from vectortrap.verify.sheets import Sheets

#: In pixels.
_THUMBNAIL = 56


@dataclass(frozen=True)
class Subject:
    """What is checked. `job` is prepared already, and chooses one page; the sheets have that page alone."""

    job: Job
    options: Options
    before: Sheets
    after: Sheets
    #: The places of which pictures are wanted.
    boxes: Sequence[Box]
    #: The places at which the account says that a slip opens a gap.
    open_places: Sequence[Box]


@dataclass(frozen=True)
class TrialProgress(Progress):
    working: str | None = "Looking for what no trap can cure…"
    findings: Sequence[Finding] = ()
    #: As a proof has them for a page. Each gap and damaged place has a `thumbnail` too.
    figures: dict[str, Any] | None = None
    #: A PNG in Base64 for each box of a finding or of the subject.
    thumbnails: dict[tuple[float, ...], str] = field(default_factory=dict)
    #: For those of the open places at which the trial opens a gap too: that gap, as in the `figures`.
    confirmed: dict[Box, dict[str, Any]] = field(default_factory=dict)


def trial_steps(subject: Subject) -> Iterator[TrialProgress]:
    job, options = subject.job, subject.options
    findings = preflight_of(job, replace(options, jobs=1), USUAL_PRESS_UNITS).findings
    yield TrialProgress("Slipping each plate in turn, to confirm the gaps and find damage…", findings=findings)

    trial = Trial(slip_for(options.setup), None, USUAL_DPI)
    proof = page_proof(replace(subject.before, types=subject.after.types), subject.after, 1, trial)
    proof = replace(proof, after=replace(proof.last, gaps=proof.last.pieces))
    on_plate = partial(affine.transformed_box, subject.after.pages[0].to_plate)
    boxes = [*(each.box for each in findings), *subject.boxes]
    thumbnails = {box: png_text(overview(proof.last.page, on_plate(box), _THUMBNAIL)) for box in boxes}
    confirmed = {box: gap for box in subject.open_places if (gap := _gap_in(proof, on_plate(box)))}
    yield TrialProgress(None, findings=findings, figures=_figures(proof), thumbnails=thumbnails, confirmed=confirmed)


def _gap_in(proof: PageProof, box: Box) -> dict[str, Any] | None:
    """Find the largest gap in a box of the plates. The proof lists a long gap only once, and none inside an image."""
    page = proof.last.page
    slip = round(proof.slip_pt * page.dpi / 72)
    watched = affine.padded(box, (slip + 1) * 72 / page.dpi)
    left, bottom, right, top = (round(value * page.dpi / 72) for value in watched)
    left, upper = max(left, 0), max(page.shape[0] - top, 0)
    part = np.s_[upper : max(page.shape[0] - bottom, 0), left : max(right, 0)]
    before, after = (
        replace(each, plates={ink: plate[part] for ink, plate in each.plates.items()})
        for each in (proof.before.page, page)
    )
    if min(after.shape) <= 2 * (slip + 1):
        return None
    finder = GapFinder(before, every_way(printing_inks(before), slip))
    gaps = finder.gaps(*finder.opened(after))
    if not gaps or gaps[0].pixels < slip:  # so few pixels are only the rounding at a corner
        return None
    return _shown(replace(gaps[0], x=gaps[0].x + left, y=gaps[0].y + upper), page)


def _shown(gap: Gap, page: Separations) -> dict[str, Any]:
    picture = close_up(page, gap.x, gap.y, (_THUMBNAIL,) * 2, gap.slip)
    return gap_figures(gap, page) | {"thumbnail": png_text(picture)}


def _figures(proof: PageProof) -> dict[str, Any]:
    figures, harmed = proof.figures(), proof.harm.places if proof.harm else []
    figures["after"]["gaps"] = [_shown(gap, proof.last.page) for gap in proof.last.gaps[:MOST_LISTED]]
    for listed, place in zip(figures["damage"]["places"], harmed, strict=False):
        listed["thumbnail"] = png_text(close_up(proof.last.page, place.x, place.y, (_THUMBNAIL,) * 2))
    return figures
