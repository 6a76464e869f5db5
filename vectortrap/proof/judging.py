"""A job's gaps before and after trapping, page by page."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from psparams import Setup, TrapParams
from vectortrap.errors import InputError
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.bitmap import extreme_nearby
from vectortrap.ink.names import by_ink
from vectortrap.proof.changes import ArtworkChange, artwork_change
from vectortrap.proof.gaps import Gap, GapFinder, Slip, coverage, every_way, printing_inks
from vectortrap.proof.subject import Subject
from vectortrap.rips.ghostscript.separations import Separations, most_pixels
from vectortrap.verify.check import Harm, page_damage
from vectortrap.verify.damage import DESCRIPTIONS, SPECK
from vectortrap.verify.sheets import Sheets, plates_to_compare

FORMAT_VERSION = 1
MOST_LISTED = 200
USUAL_DPI = 600
_SHARE_OF_WIDTH = 0.96
_PIXELS_FOR_IMAGES = 4e6


@dataclass(frozen=True)
class Trial:
    """How far every plate in turn is slipped, in points; or else each ink's own offset, with y up."""

    slip: float
    offsets: Mapping[str, Sequence[float]] | None
    dpi: int
    #: The widest trap in points, if the trapped file's own record of it is not to be used.
    widest: float | None = None


def slip_for(setup: Setup) -> float:
    """Give the slip that a job's traps are made for: a little under the narrowest TrapWidth that it has."""
    sets = [zone.params for zone in setup.zones] or [setup.params]
    widths = [min(each.trap_width, each.trap_width_y or np.inf) for each in sets if each.enabled and each.trap_width]
    return round(_SHARE_OF_WIDTH * min(widths, default=TrapParams().trap_width), 3)


@dataclass(frozen=True)
class State:
    """One side of the comparison. `places` are the open pixels, by flat index, outside images."""

    page: Separations
    places: np.ndarray
    gaps: list[Gap]
    inside_images: int
    #: Like `gaps`, but with what is left of one gap of the original not counted as one.
    pieces: list[Gap]
    #: The part of the plates that ends up in the product, in points.
    artwork: Box

    def figures(self) -> dict[str, Any]:
        size = 72 / self.page.dpi
        gaps = [gap_figures(gap, self.page) for gap in self.gaps[:MOST_LISTED]]
        return {
            "gap_area_pt2": round(len(self.places) * size**2, 2),
            "gap_area_inside_images_pt2": round(self.inside_images * size**2, 2),
            "gap_count": len(self.gaps),
            "max_ink_coverage": coverage(self.page, self.artwork),
            "gaps": gaps,
        }


@dataclass(frozen=True)
class PageProof:
    number: int
    slip_pt: float
    before: State
    after: State | None
    harm: Harm | None

    @property
    def last(self) -> State:
        return self.after or self.before

    def figures(self) -> dict[str, Any]:
        states = {"before": self.before.figures(), "after": self.after.figures() if self.after else None}
        return {
            "page": self.number,
            "dpi": self.before.page.dpi,
            "slip_pt": self.slip_pt,
            **states,
            "damage": self._damage(),
        }

    def _damage(self) -> dict[str, Any] | None:
        if self.harm is None:
            return None
        size, height = 72 / self.before.page.dpi, self.before.page.shape[0]
        places = [
            _place(each.x, each.y, each.pixels, size, height)
            | {"kind": each.kind, "ink": each.ink, "description": DESCRIPTIONS[each.kind].format(each.ink)}
            for each in self.harm.places[:MOST_LISTED]
        ]
        unjudged = [{"box": each.box, "reason": each.reason} for each in self.harm.unjudged]
        area = round(len(self.harm.pixels) * size**2, 2)
        return {"count": len(self.harm.places), "area_pt2": area, "places": places, "unjudged": unjudged}

    @property
    def badness(self) -> tuple[int, ...]:
        damaged = sum(place.pixels for place in self.harm.places) if self.harm else 0
        return damaged, len(self.last.places), len(self.before.places)


def gap_figures(gap: Gap, page: Separations) -> dict[str, Any]:
    size = 72 / page.dpi
    slip = {ink: [round(dx * size, 2), round(-dy * size, 2)] for ink, (dx, dy) in gap.slip.items()}
    return _place(gap.x, gap.y, gap.pixels, size, page.shape[0]) | {"slip_pt": slip}


def _place(x: int, y: int, pixels: int, size: float, height: int) -> dict[str, Any]:
    """Give a pixel's place, in points from the lower left corner of the page as it is shown."""
    return {
        "x": round((x + 0.5) * size, 2),
        "y": round((height - y - 0.5) * size, 2),
        "area_pt2": round(pixels * size**2, 2),
    }


@dataclass(frozen=True)
class Proof:
    """`shown` is the page with the most damage, or else the most gap area left; only its plates are kept."""

    figures: dict[str, Any]
    shown: PageProof


def prove(
    subject: Subject,
    pages: Sequence[int],
    trial: Trial,
    each_page: Callable[[PageProof, ArtworkChange | None], None] | None = None,
) -> Proof:
    original, trapped = subject.artwork, subject.trapped
    figures: list[dict[str, Any]] = []
    unmoved: set[str] = set()
    worst: list[PageProof] = []
    for number in pages:
        change = artwork_change(subject.as_supplied, original, number) if subject.as_supplied else None
        page = page_proof(original, trapped, number, trial)
        page = _with_other_versions(page, original, trapped, trial) if trapped else page
        figures.append(page.figures() | {"artwork_change": change and change.figures()})
        if each_page:
            each_page(page, change)
        unmoved |= _without_offset(page.before.page, trial)
        worst = [max([*worst, page], key=lambda each: each.badness)]

    def total(side: str) -> dict[str, Any]:
        sums = {key: round(sum(page[side][key] for page in figures), 2) for key in ("gap_area_pt2", "gap_count")}
        return sums | {"max_ink_coverage": max(page[side]["max_ink_coverage"] for page in figures)}

    before, after = total("before"), total("after") if trapped else None
    names = {"version": FORMAT_VERSION, "original": original.name, "trapped": trapped.name if trapped else None}
    verdict: dict[str, Any] = {"gaps_remain": (after or before)["gap_count"] > 0, "before": before, "after": after}
    damage = (
        {key: round(sum(page["damage"][key] for page in figures), 2) for key in ("count", "area_pt2")}
        if trapped
        else None
    )
    if damage:
        damage["unjudged_count"] = sum(len(page["damage"]["unjudged"]) for page in figures)
    verdict |= {"damaged": bool(damage and damage["count"]), "damage": damage}
    verdict["preparation"] = subject.setup.preparation.as_dict()
    return Proof(names | verdict | {"inks_without_offset": sorted(unmoved), "pages": figures}, worst[0])


def _without_offset(page: Separations, trial: Trial) -> set[str]:
    if trial.offsets is None:
        return set()
    return {ink for ink in printing_inks(page) if page.plates[ink].any() and by_ink(trial.offsets, ink) is None}


def _slips(page: Separations, trial: Trial) -> tuple[list[Slip], float]:
    scale = page.dpi / 72
    if trial.offsets is None:
        distance = max(1, int(trial.slip * scale + 0.25))
        return every_way([ink for ink in printing_inks(page) if page.plates[ink].any()], distance), distance / scale
    offsets = {ink: by_ink(trial.offsets, ink) or (0, 0) for ink in page.plates}
    slip = {ink: (round(dx * scale), round(-dy * scale)) for ink, (dx, dy) in offsets.items()}
    return [slip], max(float(np.hypot(*steps)) for steps in slip.values()) / scale


def page_proof(original: Sheets, trapped: Sheets | None, number: int, trial: Trial) -> PageProof:
    dpi = original.pages[number - 1].dpi_within(trial.dpi, most_pixels(len(original.types)))
    plates = trapped and plates_to_compare(original, trapped, number, dpi)
    before = plates.before if plates else original.plates(number, dpi)
    slips, slip_pt = _slips(before, trial)
    if plates and plates.after.shape != before.shape:
        raise InputError(f"page {number} has another size in the trapped file than in the original")
    with ThreadPoolExecutor(1) as meanwhile:
        images = meanwhile.submit(_where_images_show, original, number, before)
        finder = GapFinder(before, slips)
        opened_before = finder.opened(before)
        opened_after = plates and finder.opened(plates.after)
        harm = page_damage(original, trapped, number, plates, 0, trial.widest) if trapped and plates else None
        in_image = _inside_images(images.result(), before.shape, finder.reach)

    sheet = original.pages[number - 1]
    artwork = affine.transformed_box(sheet.to_plate, sheet.bleed)

    def state(page: Separations, places: np.ndarray, opened_by: np.ndarray) -> State:
        outside = ~_at_places(in_image, places, before.shape)
        gaps = [
            gap for gap in finder.gaps(places[outside], opened_by[outside]) if gap.pixels * (72 / dpi) ** 2 >= SPECK
        ]
        return State(page, places[outside], gaps, int((~outside).sum()), gaps, artwork)

    untrapped = state(before, *opened_before)
    if not (plates and opened_after):
        return PageProof(number, round(slip_pt, 3), untrapped, None, None)
    after = state(plates.after, *opened_after)
    after = replace(after, gaps=finder.by_origin(after.gaps, after.places, untrapped.places))
    return PageProof(number, round(slip_pt, 3), untrapped, after, harm)


def _with_other_versions(proof: PageProof, original: Sheets, trapped: Sheets, trial: Trial) -> PageProof:
    """Add the damage in the job's other versions, as verifying does. Gaps are looked for only in the first."""
    number, harm, dpi = proof.number, proof.harm, proof.before.page.dpi
    count = min(len(original.versions), len(trapped.versions)) if trapped.pages[number - 1].has_switched_traps else 1
    for version in range(1, count):
        if harm:
            plates = plates_to_compare(original, trapped, number, dpi, version)
            own = page_damage(original, trapped, number, plates, version, trial.widest)
            others = [place for place in own.places if not np.isin(place.members, harm.pixels).all()]
            pixels = np.union1d(harm.pixels, own.pixels) if others else harm.pixels
            places = sorted(harm.places + others, key=lambda each: -each.pixels)
            harm = Harm(pixels, places, list(dict.fromkeys(harm.unjudged + own.unjudged)))
    return replace(proof, harm=harm)


def _where_images_show(original: Sheets, number: int, page: Separations) -> np.ndarray:
    """Find the pixels that change without the images. On a large page they are coarser than those of its plates."""
    dpi = original.pages[number - 1].dpi_within(page.dpi, _PIXELS_FOR_IMAGES)
    whole = page if dpi == page.dpi else original.plates(number, dpi)
    without_images = original.plates(number, dpi, flags=("-dFILTERIMAGE",))
    shows = np.zeros(whole.shape, bool)
    for ink, plate in whole.plates.items():
        shows |= plate != without_images.plates.get(ink, 0)
    return shows


def _inside_images(images: np.ndarray, shape: tuple[int, ...], reach: int) -> np.ndarray:
    """Keep what lies farther inside the images than `reach` pixels of a plate with this `shape`.

    A photograph's own detail is not normally trapped, so its gaps are counted apart.
    """
    return extreme_nearby(images, math.ceil(reach * images.shape[0] / shape[0]), np.minimum)


def _at_places(coarse: np.ndarray, places: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Read a coarser bitmap of the page at `places` of a plate with this `shape`."""
    row, column = np.divmod(places, shape[1])
    return np.asarray(coarse[row * coarse.shape[0] // shape[0], column * coarse.shape[1] // shape[1]])
