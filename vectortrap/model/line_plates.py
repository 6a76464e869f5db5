"""Which of a page's plates carry nothing but solids."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from vectortrap.ink.inks import PROCESS
from vectortrap.ink.tints import SAME_TINT
from vectortrap.model.marks import Flat, Guess, Mark, Patterned, inks_laid


def line_plates(marks: Sequence[Mark]) -> frozenset[str]:
    """Name the inks that these marks lay as solids, and nowhere as a halftone."""
    solid, screened = set[str](), set[str]()
    for ink, is_solid in _laid(marks):
        (solid if is_solid else screened).add(ink)
    return frozenset(solid - screened)


def _laid(marks: Sequence[Mark]) -> Iterator[tuple[str, bool]]:
    """Give each ink that the marks lay, and whether it is solid there."""
    for paint, is_thinned in {(mark.paint, _is_thinned(mark)) for mark in marks if mark.part_of is None}:
        known = (isinstance(paint, Guess) and paint.roughly) or paint
        if isinstance(known, Patterned):
            yield from ((ink, is_solid and not is_thinned) for ink, is_solid in _laid(known.cell))
        elif isinstance(known, Flat):
            tints = zip(known.inks, known.tints, strict=True)
            yield from ((ink, tint > 1 - SAME_TINT and not is_thinned) for ink, tint in tints if tint > SAME_TINT)
        else:
            yield from ((ink, False) for ink in (inks_laid(known) if known.inks else PROCESS))


def _is_thinned(mark: Mark) -> bool:
    return not mark.is_plain and any(blend.alpha < 1 or blend.mask for blend in mark.blends)
