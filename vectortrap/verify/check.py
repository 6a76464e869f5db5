"""The damage on one page, and the check of a whole job before it is published."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.rips.ghostscript.separations import Separations, TooManySpots, Window, most_pixels
from vectortrap.verify.damage import DESCRIPTIONS, SPECK, Damage, Harm, find_damage
from vectortrap.verify.sheets import Sheet, Sheets

#: In points, for traps that do not record their own: a black trap of 4 pt, with its corner.
ASSUMED_REACH = 4.8
_DPI, _PLATE_DPI = 600, 2400
#: A close look takes in this many points to each side of a place.
_CLOSE_LOOK = 18
_MOST_CLOSE_LOOKS = 8
#: The area of a damaged place is made of squares with this many pixels to a side.
_SQUARE = 4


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
    #: The pages that have more spot inks than Ghostscript can separate.
    with_too_many_spots: list[int]


def page_damage(
    original: Sheets,
    trapped: Sheets,
    number: int,
    plates: tuple[Separations, Separations],
    version: int = 0,
    widest: float | None = None,
    passed_over: Sequence[Box] = (),
) -> Harm:
    """`plates` are the page's, before and after. Specks are among the pixels, but not among the places.

    Nor is any place in the boxes that are `passed_over`, or within a trap's reach of them.
    """
    facts = trapped.pages[number - 1].facts
    recorded = facts.reach
    reach = widest or recorded or ASSUMED_REACH

    def harm_between(before: Separations, after: Separations, window: Window | None = None) -> Harm:
        spreads_only = partial(trapped.plates, number, before.dpi, version, window, spreads_only=True)
        # An added plate may have ink anywhere, but must take none from the artwork.
        as_before = {ink: np.minimum(before.plate(ink), after.plate(ink)) for ink in facts.added}
        after = replace(after, plates=after.plates | as_before)
        on_plate = (affine.transformed_box(trapped.pages[number - 1].to_plate, box) for box in facts.overprinted)
        after = _without_restored_inks(before, after, [affine.padded(box, reach) for box in on_plate], window)
        harm = find_damage(before, after, reach, spreads_only if recorded else None)
        return replace(harm, places=[place for place in harm.places if place.pixels * (72 / before.dpi) ** 2 >= SPECK])

    def shows_on_a_plate(place: Damage) -> bool:
        """Fine detail that a coarse separation loses can make a right trap look wrong."""
        (height, width), size = plates[0].shape, 72 / plates[0].dpi
        x, y, side = (place.x + 0.5) * size, (height - place.y - 0.5) * size, _CLOSE_LOOK + 2 * reach
        window = (max(x - side, 0), max(y - side, 0), min(x + side, width * size), min(y + side, height * size))
        before, after = (sheets.plates(number, _PLATE_DPI, version, window) for sheets in (original, trapped))
        # At the window's rim, the artwork that a trap comes from may be out of sight.
        middle = (x - window[0]) * _PLATE_DPI / 72, (window[3] - y) * _PLATE_DPI / 72
        rows, columns = divmod(harm_between(before, after, window).pixels, before.shape[1])
        inside = (abs(columns - middle[0]) < _CLOSE_LOOK * _PLATE_DPI / 72) & (
            abs(rows - middle[1]) < _CLOSE_LOOK * _PLATE_DPI / 72
        )
        return bool(inside.sum() * (72 / _PLATE_DPI) ** 2 >= SPECK)

    def is_judged(place: Damage) -> bool:
        point = _on_page(trapped.pages[number - 1], plates[0], np.array(place.x), np.array(place.y))
        return not any(affine.holds(affine.padded(box, reach), (*point, *point)) for box in passed_over)

    harm = harm_between(*plates)
    harm = replace(harm, places=list(filter(is_judged, harm.places)))
    if plates[0].dpi >= _PLATE_DPI or trapped.postscript:
        return harm
    for rank, place in enumerate(harm.places[:_MOST_CLOSE_LOOKS]):
        if shows_on_a_plate(place):
            return replace(harm, places=harm.places[rank:])
    return replace(harm, places=[])


def _without_restored_inks(
    before: Separations, after: Separations, boxes: Sequence[Box], window: Window | None
) -> Separations:
    """Take out the ink that shows under objects which are set to overprint. Bare paper must stay bare even there."""
    if not boxes:
        return after
    scale, (left, bottom) = before.dpi / 72, window[:2] if window else (0, 0)
    is_inside = np.zeros(before.shape, bool)
    for box in boxes:
        x0, y0, x1, y1 = (max(0, round(value * scale)) for value in affine.shifted(box, -left, -bottom))
        is_inside[::-1][y0:y1, x0:x1] = True
    is_inside &= np.maximum.reduce(list(before.plates.values())) > 0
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


def findings_on(
    original: Sheets, trapped: Sheets, numbers: Sequence[int], passed_over: Mapping[int, Sequence[Box]], jobs: int
) -> Findings:
    """Look for damage on these pages in every version of the job, but not in the boxes that are `passed_over`."""

    def check(number: int, version: int) -> list[DamagedPlace] | None:
        sheet = trapped.pages[number - 1]
        dpi = sheet.dpi_within(_DPI, most_pixels(len(sheet.facts.types)))
        try:
            before, after = (sheets.plates(number, dpi, version) for sheets in (original, trapped))
        except TooManySpots:
            return None
        harm = page_damage(original, trapped, number, (before, after), version, None, passed_over.get(number, ()))
        return [
            DamagedPlace(
                number,
                version,
                _on_page(sheet, before, np.array(place.x), np.array(place.y)),
                _area_of(place, sheet, before),
                DESCRIPTIONS[place.kind].format(place.ink),
                place.pixels * (72 / dpi) ** 2,
            )
            for place in harm.places
        ]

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
    unseparated = {number for (number, _), places in zip(wanted, results, strict=True) if places is None}
    return Findings([place for places in results for place in places or ()], sorted(unseparated))
