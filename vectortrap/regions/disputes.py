"""Stacks of marks that RIPs print in different ways, so that no trap is safe beside them.

Each kind was found by comparing Ghostscript 10.00 with ISO 32000 on random pages. Where the two differ only by
degree, as with soft masks, `composite` gives both readings instead, and a trap keeps within them.
"""

from __future__ import annotations

from collections.abc import Sequence

from vectortrap.ink.inks import PROCESS
from vectortrap.model.disputes import ALPHA_MASK, KNOCKOUT, OVERPRINT, PATTERN, SPOT
from vectortrap.model.marks import Mark, SoftMask, Tiled, inks_laid
from vectortrap.regions.composite import paints_greys
from vectortrap.regions.transparency import INK_MAKING_MODES

_SAMPLED = ("image", "rim", "stencil", "shading")


def dispute(stack: Sequence[Mark]) -> str | None:
    """The reason, if there is one. `stack` is what shows at a place, from the bottom up."""
    if len(stack) == 1 and stack[0].is_plain:
        return None
    if any(isinstance(mark.paint, Tiled) and not mark.is_plain for mark in stack):
        return PATTERN
    printing = [mark for mark in stack if mark.part_of is None]
    painted_masks = {mark.part_of for mark in stack if mark.part_of and paints_greys(mark)}
    for index, mark in enumerate(printing):
        if mark.overprint and _overprints_in_doubt(mark, printing[:index], painted_masks):
            return OVERPRINT
    if any(map(_may_be_clear_in_knockout, printing)):
        return KNOCKOUT
    masks = filter(None, (blend.mask for mark in stack for blend in mark.blends))
    if any(not mask.luminosity and (mask.transfer or mask.backdrop is not None) for mask in masks):
        return ALPHA_MASK
    modes = {blend.mode for mark in printing for blend in mark.blends}
    spots = {ink for mark in printing for ink in mark.paint.inks} - set(PROCESS)
    # In a knockout group, Ghostscript lays on spot inks that the stack does not even have.
    at_risk = (spots and len(printing) > 1) or any(group.knockout for mark in printing for group in mark.groups)
    return SPOT if at_risk and modes & INK_MAKING_MODES else None


def _may_be_clear_in_knockout(mark: Mark) -> bool:
    # If the group has a blend mode, Ghostscript paints a see-through gradient solid where it knocks out.
    in_blended = any(group.blend.mode != "Normal" for group in mark.groups)
    sheer_gradient = mark.kind == "shading" and mark.blend.alpha < 1 and in_blended
    clear_text = mark.kind == "text" and not mark.blend.alpha  # which it may not paint at all
    if (
        sheer_gradient
        or clear_text
        or not getattr(mark.paint, "opaque", True)
        or any(blend.mask for blend in mark.blends)
    ):
        return any(group.knockout for group in mark.groups)
    return any(group.knockout for group in mark.groups[:-1]) and not all(blend.alpha for blend in mark.blends)


def _overprints_in_doubt(mark: Mark, beneath: Sequence[Mark], painted_masks: set[SoftMask]) -> bool:
    """`painted_masks` are those with greys on which RIPs differ. A black drop shadow that overprints is in no doubt."""
    if any(group.knockout for group in mark.groups):
        return True
    blends, on_opaque = mark.blend.mode != "Normal", any(lower.is_opaque for lower in beneath)
    if blends and mark.kind in _SAMPLED:
        return bool(beneath)
    if not {ink for lower in beneath for ink in inks_laid(lower.paint)} - set(mark.paint.inks):
        return False
    if mark.kind in _SAMPLED:
        return mark.in_group or not (on_opaque and mark.is_opaque)
    masked = any(blend.mask in painted_masks for each in (*beneath, mark) for blend in each.blends)
    # Under a mask Ghostscript may drop the overprint. Only Multiply and Darken print the same without it.
    masked |= mark.blend.mode not in ("Multiply", "Darken") and any(blend.mask for blend in mark.blends)
    return blends and (masked or not on_opaque or any(group.isolated for group in mark.groups))
