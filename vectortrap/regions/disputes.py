"""Stacks of marks that RIPs print in different ways, so that no trap is safe beside them.

Each kind was found by comparing Ghostscript 10.00 with ISO 32000 on random pages. Where the two differ only by
degree, as with soft masks, `composite` gives both readings instead, and a trap keeps within them.
"""

from __future__ import annotations

from collections.abc import Sequence

from vectortrap.ink.inks import PROCESS
from vectortrap.marks import Mark, Tiled, inks_laid
from vectortrap.transparency import INK_MAKING_MODES

OVERPRINT = "RIPs disagree on overprint combined with this transparency; flatten it first"
PATTERN = "RIPs disagree on a pattern combined with this transparency or overprint; expand it first"
_SPOT = "RIPs disagree on what this blend mode does to spot inks; flatten it first"
_KNOCKOUT = "RIPs disagree on whether a clear object in a nested group knocks out; flatten it first"
_SAMPLED = ("image", "rim", "stencil", "shading")


def dispute(stack: Sequence[Mark]) -> str | None:
    """The reason, if there is one. `stack` is what shows at a place, from the bottom up."""
    if len(stack) == 1 and stack[0].is_plain:
        return None
    if any(isinstance(mark.paint, Tiled) and not mark.is_plain for mark in stack):
        return PATTERN
    printing = [mark for mark in stack if mark.part_of is None]
    if any(mark.overprint and _overprints_in_doubt(mark, printing[:index]) for index, mark in enumerate(printing)):
        return OVERPRINT
    if any(map(_clear_in_nested_knockout, printing)):
        return _KNOCKOUT
    modes = {blend.mode for mark in printing for blend in mark.blends}
    spots = {ink for mark in printing for ink in mark.paint.inks} - set(PROCESS)
    return _SPOT if spots and len(printing) > 1 and modes & INK_MAKING_MODES else None


def _clear_in_nested_knockout(mark: Mark) -> bool:
    if not any(group.knockout for group in mark.groups[:-1]):
        return False
    return not getattr(mark.paint, "opaque", True) or any(blend.mask or not blend.alpha for blend in mark.blends)


def _overprints_in_doubt(mark: Mark, beneath: Sequence[Mark]) -> bool:
    if any(group.knockout for group in mark.groups):
        return True
    blends = mark.blend.mode != "Normal"
    if blends and (mark.kind in _SAMPLED or any(blend.mask for lower in beneath for blend in lower.blends)):
        return bool(beneath)
    if not {ink for lower in beneath for ink in inks_laid(lower.paint)} - set(mark.paint.inks):
        return False
    if any(blend.mask for blend in mark.blends):
        return True
    on_opaque = not mark.in_group and any(lower.is_opaque for lower in beneath)
    if mark.kind in _SAMPLED:
        return not (on_opaque and mark.is_opaque)
    return blends and not on_opaque
