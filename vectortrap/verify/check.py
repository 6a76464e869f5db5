"""The damage on one page, and the check of a whole job before it is published."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.polygons import gathered
from vectortrap.report import Untrapped, rounded
from vectortrap.rips.ghostscript.separations import MOST_SPOTS, Separations, TooManySpots, Window, most_pixels
from vectortrap.verify.close_looks import FINE_DPI, CloseLooks
from vectortrap.verify.damage import DESCRIPTIONS, SPECK, Damage, HarmedPixels, find_damage
from vectortrap.verify.losses import Intent
from vectortrap.verify.misprints import Unjudged
from vectortrap.verify.sheets import PagePlates, Sheet, Sheets, plates_to_compare

#: In points, for traps that do not record their own: a black trap of 4 pt, with its corner.
ASSUMED_REACH = 4.8
_DPI = 600
#: The area of a damaged place is made of squares with this many pixels to a side.
_SQUARE = 4
_TOO_MANY_SPOTS = f"it has more than {MOST_SPOTS} spot inks, which Ghostscript cannot separate"
_TOO_MANY_PLACES = "the page has too many doubtful places for each to be looked at on a fine plate"


@dataclass(frozen=True)
class Harm:
    """All the harmed pixels of a page, by flat index; the places that they form, worst first; and what is unjudged."""

    pixels: np.ndarray
    places: list[Damage]
    unjudged: list[Untrapped]


@dataclass(frozen=True)
class DamagedPlace:
    """`version` counts from 0. `point` and `area` are in the page's own coordinates."""

    page: int
    version: int
    point: tuple[float, float]
    area: Geometry
    description: str
    square_points: float


@dataclass(frozen=True)
class Findings:
    #: Page by page, and on each the worst first.
    damage: list[DamagedPlace]
    unjudged: list[Untrapped]


def page_damage(
    original: Sheets,
    trapped: Sheets,
    number: int,
    plates: PagePlates,
    version: int = 0,
    widest: float | None = None,
) -> Harm:
    """Find the harm on a page's plates. Specks are among the pixels, but not among the places."""
    sheet = trapped.pages[number - 1]
    coarse = plates.before
    facts = sheet.facts
    reach = widest or facts.reach or ASSUMED_REACH

    def on_plate(boxes: Sequence[Box], page: Separations, window: Window | None) -> np.ndarray:
        padded = [affine.padded(affine.transformed_box(sheet.to_plate, box), reach) for box in boxes]
        return _pixels_in(padded, page, window)

    def harm_on(compared: PagePlates, window: Window | None = None) -> HarmedPixels:
        before = replace(compared.before, types={**compared.before.types, **facts.types})
        after = compared.after
        # An added plate may have ink anywhere, but must take none from the artwork.
        as_before = {ink: np.minimum(before.plate(ink), after.plate(ink)) for ink in facts.added}
        after = replace(after, plates=after.plates | as_before)
        if facts.overprinted:
            after = _without_restored_inks(before, after, on_plate(facts.overprinted, before, window))
        intent = Intent(
            densities=facts.densities,
            cut_back=None if facts.cut_back is None else on_plate(facts.cut_back, before, window),
            has_reverse_traps=facts.has_reverse_traps,
            keylines=[(each, on_plate([each.box], before, window)) for each in facts.keylines],
            widened=on_plate(facts.widened, before, window) if facts.widened else None,
        )
        return find_damage(before, after, reach, compared.spreads_only if facts.reach else None, intent)

    def close_look(window: Window) -> HarmedPixels:
        return harm_on(plates_to_compare(original, trapped, number, FINE_DPI, version, window), window)

    unjudged = original.misprinted(number, version)
    harmed = harm_on(plates)
    harmed = harmed.only(~_lie_near(harmed.pixel, unjudged, reach, sheet, coarse))
    places = [place for place in harmed.places() if place.pixels * (72 / coarse.dpi) ** 2 >= SPECK]
    if coarse.dpi < FINE_DPI and not trapped.postscript:
        verdicts = list(map(CloseLooks(places, coarse, reach, close_look).confirms, places))
        unseen = (place for place, verdict in zip(places, verdicts, strict=True) if verdict is None)
        unjudged += [Unjudged(_area_of(place, sheet, coarse), _TOO_MANY_PLACES) for place in unseen]
        places = list(compress(places, verdicts))
    return Harm(harmed.pixel, places, _listed(unjudged, number))


def _lie_near(pixels: np.ndarray, places: list[Unjudged], reach: float, sheet: Sheet, page: Separations) -> np.ndarray:
    """Tell which pixels are within a trap's `reach` of any of the places."""
    is_near = np.zeros(len(pixels), bool)
    if len(pixels) and places:
        y, x = np.divmod(pixels, page.shape[1])
        points = shapely.STRtree(shapely.points(*_on_page(sheet, page, x, y)))
        _, near = points.query([each.area for each in places], "dwithin", reach + 72 / page.dpi)
        is_near[near] = True
    return is_near


def _listed(unjudged: Sequence[Unjudged], number: int) -> list[Untrapped]:
    boxes: dict[str, list[Box]] = {}
    for each in unjudged:
        boxes.setdefault(each.reason, []).append(each.area.bounds)
    return [Untrapped(number, rounded(box), reason) for reason, own in boxes.items() for box in gathered(own)]


def _pixels_in(boxes: Sequence[Box], page: Separations, window: Window | None) -> np.ndarray:
    """Mark the pixels in these boxes, which are in points from the lower left of the whole plate."""
    left, bottom = window[:2] if window else (0, 0)
    is_inside = np.zeros(page.shape, bool)
    for box in boxes:
        x0, y0, x1, y1 = (max(0, round(value * page.dpi / 72)) for value in affine.shifted(box, -left, -bottom))
        is_inside[::-1][y0:y1, x0:x1] = True
    return is_inside


def _without_restored_inks(before: Separations, after: Separations, is_inside: np.ndarray) -> Separations:
    """Take out the ink that shows under objects which are set to overprint. Bare paper must stay bare even there."""
    is_inside = is_inside & (np.maximum.reduce(list(before.plates.values())) > 0)
    lesser = {
        ink: np.where(is_inside, np.minimum(before.plate(ink), plate), plate) for ink, plate in after.plates.items()
    }
    return replace(after, plates=lesser)


def _on_page(sheet: Sheet, plates: Separations, x: np.ndarray, y: np.ndarray) -> tuple[Any, Any]:
    """Give the middles of these pixels in the page's own coordinates."""
    size = 72 / plates.dpi
    return sheet.point_at((x + 0.5) * size, (plates.shape[0] - y - 0.5) * size)


def _area_of(place: Damage, sheet: Sheet, plates: Separations) -> Geometry:
    squares = np.unique(np.array(np.divmod(place.members, plates.shape[1])) // _SQUARE, axis=1)
    y, x = (squares + 0.5) * _SQUARE - 0.5
    middles = shapely.points(*_on_page(sheet, plates, x, y))
    return shapely.union_all(shapely.buffer(middles, _SQUARE * 72 / plates.dpi, cap_style="square"))


def findings_on(original: Sheets, trapped: Sheets, numbers: Sequence[int], jobs: int) -> Findings:
    """Look for damage on these pages, in every version of the job."""

    def check(number: int, version: int) -> Findings:
        sheet = trapped.pages[number - 1]
        dpi = sheet.dpi_within(_DPI, most_pixels(len(sheet.facts.types)))
        try:
            plates = plates_to_compare(original, trapped, number, dpi, version)
        except TooManySpots:
            return Findings([], [Untrapped(number, rounded(sheet.box), _TOO_MANY_SPOTS)])
        harm = page_damage(original, trapped, number, plates, version)
        damage = [
            DamagedPlace(
                number,
                version,
                _on_page(sheet, plates.before, np.array(place.x), np.array(place.y)),
                _area_of(place, sheet, plates.before),
                DESCRIPTIONS[place.kind].format(place.ink),
                place.pixels * (72 / dpi) ** 2,
            )
            for place in harm.places
        ]
        return Findings(damage, harm.unjudged)

    wanted = [
        (number, version)
        for number in numbers
        for version in range(len(original.versions) if trapped.pages[number - 1].has_switched_traps else 1)
    ]
    threads = ThreadPoolExecutor(jobs)
    try:
        results = list(threads.map(lambda each: check(*each), wanted))
    finally:
        threads.shutdown(cancel_futures=True)
    unjudged = dict.fromkeys(place for each in results for place in each.unjudged)
    return Findings([place for each in results for place in each.damage], list(unjudged))
