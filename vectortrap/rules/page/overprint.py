"""Marks that the rules treat as overprinting, or pass over, whatever the file says."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np
import shapely

from psparams import Setup, TrapParams
from vectortrap.geometry import affine
from vectortrap.ink.inks import Plates, is_finishing
from vectortrap.ink.known import KnownInks
from vectortrap.ink.tints import SAME_TINT
from vectortrap.model.marks import INK_MAKING_MODES, Blend, Flat, Guess, Mark, Patterned, boxes_of, has_ink, inks_laid
from vectortrap.model.page import OnLayers
from vectortrap.model.steps import Step
from vectortrap.rules.sides import SAME_SIZE

#: In points: more than any trap's margin.
_NEAR_PATTERN = 20


def with_black_overprinting(marks: Sequence[Mark], params: TrapParams) -> Sequence[Mark]:
    """Make small black text and thin black lines overprint. They get the kind `overprinted`."""
    limits = {"text": params.black_overprint_text_size, "stroke": params.black_overprint_line_width}
    if not any(limits.values()):
        return marks

    def changed(mark: Mark) -> Mark:
        limit = limits.get(mark.kind)
        paint = mark.paint
        if not (limit and mark.size <= limit + SAME_SIZE and mark.is_plain and isinstance(paint, Flat)):
            return mark
        if inks_laid(paint) != ["Black"] or (mark.overprint and len(paint.inks) == 1):
            return mark
        if max(paint.tints) < params.black_color_limit - SAME_TINT:
            return mark
        return replace(mark, paint=Flat(("Black",), (max(paint.tints),)), overprint=True, kind="overprinted")

    return [changed(mark) for mark in marks]


def without_clear_inks(marks: list[Mark], plates: Plates) -> list[Mark]:
    """Drop each varnish or die line that overprints, since it neither traps nor hides anything.

    It is kept where it meets a repeating pattern, whose traps must repaint it.
    """
    if not plates.finishing.any():
        return marks
    patterns = [affine.padded(mark.bounds, _NEAR_PATTERN) for mark in marks if isinstance(mark.paint, Patterned)]

    def meets_a_pattern(mark: Mark) -> bool:
        return any(not affine.is_empty(affine.overlap(mark.bounds, box)) for box in patterns)

    return [mark for mark in marks if not _only_clear_ink(mark, plates) or meets_a_pattern(mark)]


def that_bears_on_traps(artwork: Sequence[OnLayers], known: KnownInks, setup: Setup) -> list[OnLayers]:
    """Drop each varnish or die line that overprints. The traps are the same whether its layer is on or off."""

    @cache
    def is_clear(inks: tuple[str, ...], step: Step | None) -> bool:
        # The inks of a hidden step are not known to the job.
        own = known.with_types(dict.fromkeys(inks, "Transparent"), "") if step and step.is_finishing else known
        return bool(inks) and all(is_finishing(ink, own, setup) for ink in inks)

    return [
        each
        for each in artwork
        if not (each.mark and not knocks_out(each.mark) and is_clear(each.mark.paint.inks, each.step))
    ]


def overprinted_plates(marks: Sequence[Mark]) -> frozenset[str]:
    """Give the only plates that these marks can change. If any of them knocks out, there are none such."""
    if any(knocks_out(mark) or mark.part_of or not mark.paint.inks for mark in marks):
        return frozenset()
    return frozenset(ink for mark in marks for ink in (mark.paint.inks if mark.overprint else inks_laid(mark.paint)))


def can_share_plates(marks: Sequence[Mark], plates: Plates) -> bool:
    """Tell whether the traps of the artwork that all versions share are right in each of them, plate by plate.

    They are if the versions only add solid colour inks, which opens no gap unless something knocks them out again,
    and no trap carries its whole colour.
    """
    is_colour = dict(zip(plates.names, plates.trapped & ~plates.opaque, strict=True))

    def only_adds(mark: Mark) -> bool:
        is_solid = isinstance(mark.paint, Flat) and min(mark.paint.tints) == 1
        return is_solid and mark.overprint and mark.is_plain and all(is_colour[ink] for ink in mark.paint.inks)

    if any(isinstance(mark.paint, Patterned | Guess) for mark in marks):
        return False
    if any(blend.mode in INK_MAKING_MODES for mark in marks for blend in mark.blends):  # they mix the plates
        return False
    return all(only_adds(mark) for mark in marks if mark.showing.layers) and not _knocks_out_a_version(marks)


def _knocks_out_a_version(marks: Sequence[Mark]) -> bool:
    """Tell whether a mark that all versions share knocks out of an earlier one that only some have.

    The traps inside live text do so of later ones too, since MuPDF does not overprint in a clip that is text.
    """
    switched = np.flatnonzero([bool(mark.showing.layers) for mark in marks])
    cutting = np.flatnonzero([knocks_out(mark) and has_ink(mark.paint) for mark in marks])
    boxes = boxes_of(marks)
    upper, lower = shapely.STRtree(boxes[switched]).query(boxes[cutting])
    pairs = zip(cutting[upper].tolist(), switched[lower].tolist(), strict=True)
    at_risk = ((marks[shared], marks[own]) for shared, own in pairs if shared > own or marks[shared].live)
    return any(shared.shape.area.intersects(own.shape.area) for shared, own in at_risk)


def finishing_that_knocks_out(marks: Sequence[Mark], plates: Plates) -> set[str]:
    """Find the finishing inks that are painted over artwork with neither overprint nor a mode that keeps it."""
    if not plates.finishing.any():
        return set()
    finishing = np.array([is_finishing_mark(mark, plates) for mark in marks], bool)
    artwork = np.flatnonzero(~finishing & [mark.part_of is None and has_ink(mark.paint) for mark in marks])
    suspects = np.flatnonzero(finishing & [knocks_out(mark) for mark in marks])
    boxes = boxes_of(marks)
    upper, lower = shapely.STRtree(boxes[artwork]).query(boxes[suspects])
    is_above = suspects[upper] > artwork[lower]
    culprits = np.unique(suspects[upper[is_above]])
    return {ink for index in culprits.tolist() for ink in marks[index].paint.inks}


def knocks_out(mark: Mark) -> bool:
    """Overprint does not reach out of an isolated group (ISO 32000-1, 11.7.4.3)."""
    if any(group.isolated and group.box for group in mark.groups):
        mark = replace(mark, overprint=False)
    return not _keeps_ground(mark, mark.blends)


def is_finishing_mark(mark: Mark, plates: Plates) -> bool:
    inks = mark.paint.inks
    return mark.part_of is None and bool(inks) and all(plates.finishing[plates.index[ink]] for ink in inks)


def _keeps_ground(mark: Mark, blends: Sequence[Blend]) -> bool:
    return mark.overprint or any(blend.mode in ("Multiply", "Darken") for blend in blends)


def _only_clear_ink(mark: Mark, plates: Plates) -> bool:
    in_knockout = any(group.knockout for group in mark.groups)
    return _keeps_ground(mark, [mark.blend]) and not in_knockout and is_finishing_mark(mark, plates)
