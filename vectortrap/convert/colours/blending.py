"""Colours mix in other ways in CMYK than in RGB, so converting a blending space can change the look.

The page is mixed both ways at sample points, and the places that differ plainly are reported.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from psparams import Setup
from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import groups
from vectortrap.ink import cie
from vectortrap.ink.inks import PROCESS, Plates, plates_for
from vectortrap.ink.known import NOTHING_KNOWN
from vectortrap.limits import timed_page
from vectortrap.model.copies import with_copies
from vectortrap.model.marks import IN_BLENDING_SPACE, Flat, Guess, Mark, Varying, best_known, bounds_of, boxes_of
from vectortrap.pdf.objects import entry, has_transparency, inherited, reachable
from vectortrap.read.library import Library
from vectortrap.read.page import read_page
from vectortrap.regions.clipped import clipped_areas
from vectortrap.regions.colours.composite import composite
from vectortrap.regions.colours.palette import showing

#: A smaller colour difference is no more than converting makes of any bright colour.
_PLAIN_DIFFERENCE = 4.0
#: Each see-through object is sampled on a grid of at most this many points a side, and a page at about this many.
_MOST_ACROSS, _MOST_SAMPLES = 24, 20_000
_MOST_PLACES = 10


def blending_warnings(library: Library, pages: list[Any], chosen: Collection[int]) -> Iterator[str]:
    """To be asked before anything is converted. Places are named only on the pages with the `chosen` indices."""
    blending = [index for index, page in enumerate(pages) if _blends_outside_cmyk(page)]
    if others := len(set(blending).difference(chosen)):
        yield f"transparency now blends in CMYK on {others} of the pages that were not chosen, and may look different"
    for index in sorted(set(blending).intersection(chosen)):
        number = index + 1
        try:
            with timed_page(library.limits, number):
                content = read_page(library, pages[index])
                plates = plates_for(library.spaces.spots, NOTHING_KNOWN, Setup(), content.inks.model)
                shown = affine.overlap(content.box, content.crop_box or content.box)
                places = _changed_places(with_copies(content.marks, content.copies), shown, plates)
        except Exception as fault:
            yield f"page {number}: converting may have changed the look of its transparency: {contained(fault)}"
            continue
        if places:
            listed = ["({:.0f}, {:.0f}) to ({:.0f}, {:.0f}) pt".format(*box) for box in places[:_MOST_PLACES]]
            rest = f", and {len(places) - _MOST_PLACES} more" if len(places) > _MOST_PLACES else ""
            where = ", ".join(listed) + rest
            yield f"page {number}: transparency now blends in CMYK, which changes its look; check {where}"


def _blends_outside_cmyk(page: Any) -> bool:
    spaces = (entry(obj, "/Group", "/CS") for obj in (page, *reachable(inherited(page, "/Resources"))))
    return any(space is not None and space != "/DeviceCMYK" for space in spaces) and has_transparency(page)


def _changed_places(marks: Sequence[Mark], page: Box, plates: Plates) -> list[Box]:
    """Find the see-through objects that will look different, with the greatest change first."""
    is_see_through = np.array([_is_blended_elsewhere(mark) for mark in marks], bool)
    if not is_see_through.any():
        return []
    marks = [replace(mark, paint=best_known(mark.paint)) for mark in marks]
    points = _samples([marks[index] for index in np.flatnonzero(is_see_through)], page)
    in_rgb = {mark: _in_rgb(mark, plates) for mark in marks}
    changes: dict[int, float] = {}
    for stack, own in _stacks(marks, points, page):
        shown = showing([marks[index] for index in stack])
        see_through = [index for index in stack if is_see_through[index] and marks[index] in shown]
        if see_through:
            difference = _difference(shown, [in_rgb[mark] for mark in shown], points[own], plates)
            changes[see_through[-1]] = max(changes.get(see_through[-1], 0.0), difference)
    places: list[Box] = []
    for index in sorted(changes, key=lambda index: -changes[index]):
        box = affine.overlap(marks[index].bounds, page)
        if changes[index] >= _PLAIN_DIFFERENCE and not any(_is_much_the_same(box, other) for other in places):
            places.append(box)
    return places


def _is_blended_elsewhere(mark: Mark) -> bool:
    """Tell whether it mixes with what lies beneath, in RGB or grey. Overprint counts, since it acts only on inks."""
    paint = mark.paint
    if not isinstance(paint, Guess) or paint.reason != IN_BLENDING_SPACE:
        return False
    return not mark.is_plain or mark.overprint or not getattr(paint.roughly, "opaque", True)


def _samples(see_through: Sequence[Mark], page: Box) -> np.ndarray:
    """A grid of points over each mark, and one that is sure to lie in it."""
    across = int(np.clip(np.sqrt(_MOST_SAMPLES / len(see_through)), 1, _MOST_ACROSS))
    grid = (np.indices((across, across)).reshape(2, -1).T + 0.5) / across
    bounds = bounds_of(see_through)[:, None]
    inside = shapely.get_coordinates(shapely.point_on_surface(clipped_areas(see_through, page)))
    return np.vstack((inside, (bounds[..., :2] + grid * (bounds[..., 2:] - bounds[..., :2])).reshape(-1, 2)))


def _stacks(marks: Sequence[Mark], points: np.ndarray, page: Box) -> Iterator[tuple[tuple[int, ...], list[int]]]:
    """Give each stack of marks that lies at any of the points, from the bottom up, with its points."""
    tree = shapely.STRtree(shapely.points(points))
    near = np.unique(tree.query(boxes_of(marks))[0])
    mark, point = tree.query(clipped_areas([marks[index] for index in near], page), "intersects")
    stacks: dict[tuple[int, ...], list[int]] = {}
    for rows in groups(point):
        stacks.setdefault(tuple(np.sort(near[mark[rows]]).tolist()), []).append(point[rows[0]])
    return iter(stacks.items())


def _in_rgb(mark: Mark, plates: Plates) -> Mark:
    """Give the mark three inks that absorb red, green and blue as its colour does. Those blend as RGB does."""
    paint = mark.paint
    if mark.part_of or not isinstance(paint, Flat | Varying):
        return mark

    def absorbed(values: np.ndarray) -> np.ndarray:
        tints = np.zeros((len(values), len(plates)))
        tints[:, [plates.index[ink] for ink in paint.inks]] = values
        return 1 - plates.model.srgb(plates.light(tints * plates.trapped))

    def sample(points: np.ndarray) -> tuple[np.ndarray, np.ndarray | float]:
        values, alpha = (np.array([paint.tints]), 1.0) if isinstance(paint, Flat) else paint.sample(points)
        return absorbed(values), alpha

    # A finishing ink that overprints has no look to blend.
    is_clear = mark.overprint and not any(plates.trapped[plates.index[ink]] for ink in paint.inks)
    return mark if is_clear else replace(mark, paint=Varying(PROCESS[:3], sample), overprint=False)


def _difference(in_cmyk: Sequence[Mark], in_rgb: Sequence[Mark], points: np.ndarray, plates: Plates) -> float:
    """The most that the two ways to mix a stack differ at these points. One that cannot be mixed counts as changed."""
    if not all(isinstance(mark.paint, Flat | Varying) for mark in in_cmyk):
        return _PLAIN_DIFFERENCE
    after = plates.model.srgb(plates.light(composite(in_cmyk, points, plates) * plates.trapped))
    before = 1 - composite(in_rgb, points, plates)[:, :3]
    return float(np.linalg.norm(cie.srgb_to_lab(after) - cie.srgb_to_lab(before), axis=1).max())


def _is_much_the_same(first: Box, second: Box) -> bool:
    first_area, second_area, common = (shapely.box(*box).area for box in (first, second, affine.overlap(first, second)))
    return not affine.is_empty(affine.overlap(first, second)) and common > max(first_area, second_area) / 2
