"""Objects whose overprint is wrong: white that has it, and finishing inks that lack it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.tolerances import JUST_INSIDE
from vectortrap.ink.tints import LEAST_STEP
from vectortrap.model.marks import Blend, Flat, Guess, Mark, best_known, bounds_of, has_ink, inks_laid
from vectortrap.preflighting.findings import Finding, as_one, finding
from vectortrap.preflighting.probe import Probe, near_together, stations_on
from vectortrap.rules.page.overprint import is_finishing_mark, knocks_out

#: In points: objects that lie this close together are one finding.
_ONE_PLACE = 14
#: An object is looked at in no more than this many places.
_MOST_PLACES = 60
#: A colour with no more ink than the first is pale. It is lost on a colour that has more than the second.
_PALE, _UNDER_PALE = 0.1, 0.5


def vanishing_white(probe: Probe, page: int) -> Iterator[Finding]:
    """Find white and pale objects that overprint or multiply a darker colour, which then prints instead."""

    def is_suspect(mark: Mark) -> bool:
        paint = mark.paint.roughly if isinstance(mark.paint, Guess) else mark.paint
        if mark.part_of or not isinstance(paint, Flat) or sum(paint.tints) > _PALE:
            return False
        is_print = all(probe.plates.trapped[probe.plates.index[ink]] for ink in paint.inks)
        # A pale colour is multiplied to tint what it lies on, and white in a group to be left out of the effect.
        is_multiplied = mark.blend == Blend(mode="Multiply") and not mark.groups and not has_ink(paint)
        return is_print and (is_multiplied or (mark.overprint and mark.is_plain and paint is mark.paint))

    def vanishes(mark: Mark, beneath: list[Mark], point: complex) -> bool:
        without, shown = (_total_ink(stack, probe, point) for stack in (beneath, [*beneath, mark]))
        least = _UNDER_PALE if has_ink(mark.paint) else LEAST_STEP
        return without > least and shown > without - LEAST_STEP

    for inks, box, count in _places(probe, is_suspect, vanishes, lambda mark: tuple(inks_laid(mark.paint))):
        kind = "pale" if inks else "white"
        what = f"{count:,} {kind} objects" if count > 1 else f"a {kind} object"
        yield finding("white-overprint", page, box, longer_side(box), f"the colour beneath {what} prints instead")


def cutting_finish(probe: Probe, page: int) -> Iterator[Finding]:
    def is_suspect(mark: Mark) -> bool:
        return is_finishing_mark(mark, probe.plates) and knocks_out(mark)

    def cuts(_: Mark, beneath: list[Mark], point: complex) -> bool:
        return _total_ink(beneath, probe, point) > LEAST_STEP

    for inks, places in groupby(_places(probe, is_suspect, cuts, lambda mark: mark.paint.inks), lambda place: place[0]):
        text = f"{' and '.join(inks)} knocks out the artwork beneath it"
        boxes = (box for _, box, _ in places)
        yield from as_one(
            finding("finishing-knockout", page, box, longer_side(box), text, OverprintFinishing=True) for box in boxes
        )


def longer_side(box: tuple[float, ...]) -> float:
    return max(box[2] - box[0], box[3] - box[1])


def _total_ink(stack: list[Mark], probe: Probe, point: complex) -> float:
    """RGB is taken at our guess, since it only matters whether there is ink. So a pattern counts as a solid."""
    guessed = [replace(mark, paint=best_known(mark.paint)) if isinstance(mark.paint, Guess) else mark for mark in stack]
    tints = probe.tints_of(probe.palette.number(guessed), np.array([point]))
    if np.isnan(tints).any():
        return float(any(inks_laid(mark.paint) for mark in guessed))
    return float(np.sum(tints @ probe.plates.movable))


def _places(
    probe: Probe,
    is_suspect: Callable[[Mark], bool],
    is_wrong: Callable[[Mark, list[Mark], complex], bool],
    inks_of: Callable[[Mark], tuple[str, ...]],
) -> Iterator[tuple[tuple[str, ...], tuple[float, ...], int]]:
    """Find the suspects that are wrong at some place where they show. Gives the inks, box and count of each lot."""
    suspects = {at: mark for at, mark in enumerate(probe.all_marks) if is_suspect(mark)}
    if not suspects:
        return
    # What a suspect knocks out can be seen only if the suspect is taken to overprint.
    seen_through = [
        replace(mark, overprint=True) if at in suspects and mark.hides else mark
        for at, mark in enumerate(probe.all_marks)
    ]
    own = Probe(seen_through, probe.box, probe.rules)
    wrong: dict[tuple[str, ...], list[Mark]] = defaultdict(list)
    for at, mark in suspects.items():
        if any(is_wrong(mark, beneath, point) for point, beneath in _beneath(own, at)):
            wrong[inks_of(mark)].append(mark)
    for inks, marks in wrong.items():
        for rows, box in near_together(bounds_of(marks), _ONE_PLACE):
            yield inks, box, len(rows)


def _beneath(probe: Probe, at: int) -> Iterator[tuple[complex, list[Mark]]]:
    """Give some points at which a mark shows, each with the marks that lie beneath it there."""
    mark = probe.all_marks[at]
    left, bottom, right, top = mark.bounds
    shares = (np.arange(1 if mark.live else 4) + 0.5) / (1 if mark.live else 4)
    points = (left + (right - left) * shares + 1j * (bottom + (top - bottom) * shares[:, None])).ravel()
    if not mark.live:
        places = stations_on([mark.shape])
        some = np.s_[:: len(places.point) // _MOST_PLACES + 1]
        beside = (places.point[some] + sign * JUST_INSIDE * places.normal[some] for sign in (1, -1))
        points = np.concatenate([points, *beside])
    is_checked = ((as_points(points) > probe.box[:2]) & (as_points(points) < probe.box[2:])).all(axis=1)
    for point in points[is_checked & (probe.opaque_tops(points) <= at)].tolist():
        stack = probe.stack_at(point)
        if mark.live or mark in stack:
            yield point, stack if mark.live else stack[: stack.index(mark)]
