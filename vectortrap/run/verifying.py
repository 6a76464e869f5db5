"""Check a trapped job on Ghostscript's plates, and say where Ghostscript is not fit to judge."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import shapely

from vectortrap.errors import DamageError
from vectortrap.model.page import ClearedArea, PageTraps
from vectortrap.options import Options
from vectortrap.pdf.document import saved
from vectortrap.read.library import Library
from vectortrap.rips.quirks import Rip
from vectortrap.run.loading import Job
from vectortrap.verify.check import DamagedPlace, Findings, findings_on
from vectortrap.verify.sheets import Sheets

#: How often repairing takes more traps out before it gives up.
ATTEMPTS = 3


def findings_in(job: Job, trapped: bytes, pages: Sequence[PageTraps], rip: Rip, options: Options) -> Findings:
    """Find the damage on these pages, and the places that cannot be judged. The traps are made for `rip`."""
    both = [job.pdf, trapped]
    if options.press.ramps is not None:  # Ghostscript cannot be given a shop's ramps
        both = [_separated_by_ramps(replace(job, pdf=data), options) for data in both]
    before, after = (Sheets(data, job.name, job.password, job.limits, options.press, rip=rip) for data in both)
    return findings_on(before, after, [page.number for page in pages], options.jobs)


def _separated_by_ramps(job: Job, options: Options) -> bytes:
    from vectortrap.convert.colours.rgb import convert_rgb

    with job.opened() as pdf:
        convert_rgb(Library(pdf, options.press, job.limits), chosen=())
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
