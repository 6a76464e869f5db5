"""A soft mask's marks matter only where something is painted through the mask.

They always come before the marks that use them, so one pass from the top down settles nested masks too.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.model.marks import Mark, SoftMask

#: Keeps a trimmed mask's rim off the outline of what it masks.
_SLACK = 0.1


def without_idle_masks(marks: Sequence[Mark]) -> list[Mark]:
    used: set[SoftMask | None] = {None}
    kept = []
    for mark in reversed(marks):
        if mark.part_of in used:
            kept.append(mark)
            if not mark.is_plain:
                used.update(blend.mask for blend in mark.blends)
    return kept[::-1]


def with_trimmed_masks(marks: Sequence[Mark]) -> list[Mark]:
    needed: dict[SoftMask, Box] = {}
    kept = []
    for mark in reversed(marks):
        if mark.part_of:
            if mark.part_of not in needed:
                continue
            mark = replace(mark, bounds=affine.overlap(mark.bounds, affine.padded(needed[mark.part_of], _SLACK)))
        if not mark.is_plain:
            if affine.is_empty(mark.bounds):
                continue
            for mask in filter(None, (blend.mask for blend in mark.blends)):
                needed[mask] = affine.enclosing([needed.get(mask, mark.bounds), mark.bounds])
        kept.append(mark)
    return kept[::-1]
