"""Colours whose plates only the RIP knows. Their edges are left alone, and the report says so once a page."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from vectortrap.geometry import affine
from vectortrap.geometry.tolerances import TOUCHING
from vectortrap.model.marks import (
    IN_BLENDING_SPACE,
    IN_RGB,
    UNDER_TRANSFER,
    Guess,
    Mark,
    Paint,
    Skipped,
    bounds_of,
    has_ink,
    inks_laid,
)
from vectortrap.rules.rulebook import Rulebook
from vectortrap.trappers.scene import Scene

#: The option that settles each kind.
_OPTIONS = {IN_RGB: "--convert-rgb", IN_BLENDING_SPACE: "--convert-rgb", UNDER_TRANSFER: "--remove-transfer"}
_CHUNK = 2000
#: In square points: a square inch.
_LARGE_PICTURE = 72 * 72


def without_lone_guesses(page: Scene) -> tuple[Sequence[Mark], list[Skipped]]:
    """Drop the guessed colours that lie near no known one, and list the places where they might need traps.

    Only boxes are looked at, so a page that is all RGB costs next to nothing.
    """
    marks = page.marks
    guessed = np.array([isinstance(mark.paint, Guess) for mark in marks], bool)
    if not guessed.any():
        return marks, []
    bounds = bounds_of(marks)
    inked = np.array([mark.part_of is None and has_ink(mark.paint) for mark in marks], bool)
    guesses = np.flatnonzero(guessed)
    near_known = shapely.STRtree(_boxes(bounds[inked & ~guessed])).query(_boxes(bounds[guesses], page.rules.margin))[0]
    kept = ~guessed
    kept[guesses[near_known]] = True
    showing = _not_buried(marks, bounds, guesses[inked[guesses]])
    is_wanting = _want_traps([marks[index] for index in showing], page.rules)
    # A picture that stands alone is looked into, by our own idea of its plates.
    kept[[index for index in showing[~is_wanting] if marks[index].kind == "image"]] = True
    wanting = [marks[index] for index in showing[is_wanting]]
    if page.zone is not None:
        wanting = [mark for mark in wanting if page.zone.intersects(shapely.box(*mark.bounds))]
    skipped = [Skipped(mark.bounds, mark.paint.reason) for mark in wanting if isinstance(mark.paint, Guess)]
    return [marks[index] for index in np.flatnonzero(kept).tolist()], skipped


def with_guesses_as_one(skipped: list[Skipped], has_profile: bool) -> list[Skipped]:
    guesses = [each for each in skipped if each.reason in _OPTIONS]
    if not guesses:
        return skipped
    kinds = [kind for kind in _OPTIONS if any(each.reason == kind for each in guesses)]
    options = " ".join(dict.fromkeys(_OPTIONS[kind] for kind in kinds))
    first = "" if has_profile or kinds == [UNDER_TRANSFER] else "name your press with --profile if you can, and "
    reason = f"only the RIP knows the plates of colours {', or '.join(kinds)}; to trap them, {first}add {options}"
    others = [each for each in skipped if each.reason not in _OPTIONS]
    return [Skipped(affine.enclosing([each.box for each in guesses]), reason), *others]


def _boxes(bounds: np.ndarray, margin: float = 0.0) -> np.ndarray:
    return np.asarray(shapely.box(*affine.padded_rows(bounds, margin).T))


def _not_buried(marks: Sequence[Mark], bounds: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """Pick the `chosen` marks that no later rectangle of a known colour hides."""
    lids = np.flatnonzero(
        [
            mark.shape.is_box and not mark.clip.shapes and mark.hides and not isinstance(mark.paint, Guess)
            for mark in marks
        ]
    )
    mark, lid = shapely.STRtree(_boxes(bounds[lids])).query(_boxes(bounds[chosen]), "covered_by")
    return np.delete(chosen, mark[lids[lid] > chosen[mark]])


def _want_traps(guesses: list[Mark], rules: Rulebook) -> np.ndarray:
    """Tell which guesses touch one of another colour, or may need traps even on bare paper."""
    numbers: dict[Paint, int] = {}
    colour = np.array([numbers.setdefault(mark.paint, len(numbers)) for mark in guesses], int)
    wanting = np.array([rules.may_need_traps_alone(paint) for paint in numbers], bool)[colour]
    wanting |= np.array(list(map(_is_large_unseen_picture, guesses)), bool)
    boxes = _boxes(bounds_of(guesses), TOUCHING / 2)
    tree = shapely.STRtree(boxes)
    for first in range(0, len(guesses), _CHUNK):
        asking = first + np.flatnonzero(~wanting[first : first + _CHUNK])
        own, other = tree.query(boxes[asking])
        differs = colour[asking[own]] != colour[other]
        wanting[asking[own[differs]]] = wanting[other[differs]] = True
    return np.asarray(wanting)


def _is_large_unseen_picture(mark: Mark) -> bool:
    """Tell whether it is a picture in several inks, of whose plates we have no idea at all."""
    if not (mark.kind == "image" and isinstance(mark.paint, Guess) and mark.paint.own is None and mark.paint.roughly):
        return False
    left, bottom, right, top = mark.bounds
    return (right - left) * (top - bottom) >= _LARGE_PICTURE and len(inks_laid(mark.paint.roughly)) > 1
