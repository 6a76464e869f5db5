"""Check a trapped job on Ghostscript's plates, and say where Ghostscript is not fit to judge."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace

import pikepdf
import shapely

from vectortrap.errors import DamageError
from vectortrap.geometry.affine import Box
from vectortrap.model.page import ClearedArea, PageTraps
from vectortrap.options import Options
from vectortrap.pdf.document import saved
from vectortrap.pdf.objects import has_transparency
from vectortrap.read.library import Library
from vectortrap.report import Untrapped, rounded
from vectortrap.rips.ghostscript.program import release
from vectortrap.rips.ghostscript.separations import MOST_SPOTS
from vectortrap.rips.quirks import Rip
from vectortrap.run.loading import Job
from vectortrap.run.preparing import page_settings
from vectortrap.run.scheduling import RemoteJob, page_results
from vectortrap.run.worker import Settings
from vectortrap.verify.check import DamagedPlace, findings_on
from vectortrap.verify.sheets import Sheets

#: How often repairing takes more traps out before it gives up.
ATTEMPTS = 3
_TOO_MANY_SPOTS = f"it has more than {MOST_SPOTS} spot inks, which Ghostscript cannot separate"


def misprinted_places(job: Job, pdf: pikepdf.Pdf, settings: Settings, indices: list[int], jobs: int) -> list[Untrapped]:
    """Find the edges on these transparent pages that the installed Ghostscript prints against the standard.

    They are those that it would have had left alone, and that the job's own RIP has not.
    """
    judge = Rip(release())
    artwork = {reason: quirk.artwork for quirk, reason in judge.reasons.items() if quirk not in settings.rip.reasons}
    if not (artwork and indices):
        return []
    remote_job = RemoteJob(job.pdf, job.password, replace(settings, rip=judge, on_pair=None))
    with closing(page_results(pdf, remote_job, indices, jobs, None, lambda *_: None)) as results:
        places = ((result.page.number, each) for result in results for each in result.page.result.skipped)
        found = (
            Untrapped(
                number, rounded(each.box), f"{judge.name} does not print {artwork[each.reason]} as the standard says"
            )
            for number, each in places
            if each.reason in artwork
        )
        return list(dict.fromkeys(found))


def misprinted_boxes(job: Job, options: Options) -> list[Box]:
    """Find the places on the job's chosen pages that verifying would pass over."""
    with job.opened() as pdf:
        indices = [index for index in job.indices if has_transparency(pdf.pages[index].obj)]
        return [each.box for each in misprinted_places(job, pdf, page_settings(job, pdf, options), indices, 1)]  # type: ignore[misc]


def damage_in(
    job: Job, trapped: bytes, pages: Sequence[PageTraps], misprinted: Sequence[Untrapped], options: Options
) -> tuple[list[DamagedPlace], list[Untrapped]]:
    """Give the damage on these pages outside the `misprinted` places, and the pages that cannot be judged at all."""
    both = [job.pdf, trapped]
    if options.press.ramps is not None:  # Ghostscript cannot be given a shop's ramps
        both = [_separated_by_ramps(replace(job, pdf=data), options) for data in both]
    before, after = (Sheets(data, job.name, job.password, job.limits, options.press) for data in both)
    boxes = {page.number: page.box for page in pages}
    passed_over = {number: [each.box for each in misprinted if each.page == number] for number in boxes}
    findings = findings_on(before, after, list(boxes), passed_over, options.jobs)  # type: ignore[arg-type]
    unseparated = [
        Untrapped(number, rounded(boxes[number]), _TOO_MANY_SPOTS) for number in findings.with_too_many_spots
    ]
    return findings.damage, unseparated


def _separated_by_ramps(job: Job, options: Options) -> bytes:
    from vectortrap.convert.document import convert_rgb

    with job.opened() as pdf:
        convert_rgb(Library(pdf, options.press, job.limits))
        return saved(pdf, pdf.pdf_version)


def refusal(name: str, damage: Sequence[DamagedPlace], was_repaired: bool) -> DamageError:
    worst = damage[0]
    where = f"page {worst.page}" + (f" in version {worst.version + 1} of its layers" if worst.version else "")
    others = f", and in {len(damage) - 1} more places" if len(damage) > 1 else ""
    return DamageError(
        f"the traps would damage {name}, so nothing was written: on {where} at ({worst.point[0]:.0f}, "
        f"{worst.point[1]:.0f}) pt, {worst.description} over {worst.square_points:.1f} sq pt{others}"
        + ("" if was_repaired else "; --repair takes those traps out")
    )


def spared_with(
    place: DamagedPlace, page: PageTraps, earlier: Sequence[ClearedArea], attempt: int
) -> list[ClearedArea]:
    """Add a damaged place to the areas that a page's traps are kept out of.

    The first attempt spares just the damage, the second a trap's width more, and the last the whole page.
    """
    area = [place.area, place.area.buffer(page.reach, quad_segs=2), shapely.box(*page.box)][attempt]
    others = [each for each in earlier if not area.covers(each.area)]
    return [*others, ClearedArea(area, f"the traps were taken out, because with them {place.description}")]
