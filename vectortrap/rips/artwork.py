"""Find the artwork that each quirk is about.

Every function is given the marks that show at one place, from the bottom up. It returns the inks whose tints are in
doubt there, with `ALL` for every ink, or none if the quirk does not apply.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.shape import Faceted
from vectortrap.geometry.tolerances import PAST_SLIVERS
from vectortrap.ink.inks import ALL, PROCESS
from vectortrap.model.marks import INK_MAKING_MODES, NO_CIRCUMSTANCE, Circumstance, Mark, SoftMask, inks_laid
from vectortrap.rips.degrees import is_gradient_without_ink, paints_greys

Stack = Sequence[Mark]
Finder = Callable[[Stack], set[str]]
_TEXT = ("text", "glyph box")
_SAMPLED = ("image", "rim", "stencil", "shading")


def _printing(stack: Stack) -> list[Mark]:
    return [mark for mark in stack if mark.part_of is None]


def _inks(marks: Iterable[Mark]) -> set[str]:
    return {ink for mark in marks if mark.part_of is None and not _is_clear(mark) for ink in inks_laid(mark.paint)}


def _is_clear(mark: Mark) -> bool:
    return not all(blend.alpha for blend in mark.blends)


def _is_hairline(mark: Mark) -> bool:
    return mark.kind == "stroke" and mark.size < PAST_SLIVERS


def _in_knockout(mark: Mark) -> bool:
    return any(group.knockout for group in mark.groups)


def may_be_misprinted(mark: Mark) -> bool:
    """Tell quickly whether a mark can be the cause of any quirk."""
    if mark.overprint or mark.circumstances not in (NO_CIRCUMSTANCE, Circumstance.IN_GROUP):
        return True
    return not mark.is_plain and (_in_knockout(mark) or _makes_ink([mark]) or has_adjusted_alpha_mask(mark))


def any_mark(applies: Callable[[Mark], object]) -> Finder:
    """Make a finder that puts all the inks of a stack in doubt, if it has such a mark."""
    return lambda stack: _inks(stack) if any(map(applies, stack)) else set()


def painted(circumstance: Circumstance) -> Finder:
    """Make a finder that puts every ink in doubt, since a RIP may let even those show that the mark should hide."""
    return lambda stack: {ALL} if any(circumstance in mark.circumstances for mark in stack) else set()


# Overprint


def _overprinting(stack: Stack) -> Iterator[tuple[Mark, list[Mark], set[str]]]:
    """Give each mark that overprints, the marks beneath it, and the inks of those that it lets through."""
    printing = _printing(stack)
    inks_beneath: set[str] = set()
    for index, mark in enumerate(printing):
        if mark.overprint:
            yield mark, printing[:index], inks_beneath - set(mark.paint.inks)
        inks_beneath |= _inks([mark])


def _on_opaque(beneath: Stack) -> bool:
    return any(mark.is_opaque for mark in beneath)


def overprint_in_knockout(stack: Stack) -> set[str]:
    return {ALL} if any(_in_knockout(mark) for mark, _, _ in _overprinting(stack)) else set()


def overprint_on_knockout_page(stack: Stack) -> set[str]:
    return {
        ink
        for mark, _, let_through in _overprinting(stack)
        if any(group.knockout and group.is_opaque_page for group in mark.groups)
        for ink in let_through
    }


def overprinting_text_on_knockout_page(stack: Stack) -> set[str]:
    return {
        ink
        for mark, _, let_through in _overprinting(stack)
        if mark.kind in _TEXT and any(group.knockout and group.is_page for group in mark.groups)
        for ink in let_through
    }


def blended_overprinting_picture(stack: Stack) -> set[str]:
    found = (
        mark.kind in _SAMPLED and mark.blend.mode != "Normal" and beneath for mark, beneath, _ in _overprinting(stack)
    )
    return _inks(stack) if any(found) else set()


def see_through_overprinting_picture(stack: Stack) -> set[str]:
    return {
        ink
        for mark, beneath, let_through in _overprinting(stack)
        if mark.kind in _SAMPLED
        and (Circumstance.IN_GROUP in mark.circumstances or not (_on_opaque(beneath) and mark.is_opaque))
        for ink in let_through
    }


def lost_in_both_rips(stack: Stack) -> set[str]:
    """Find ink that Ghostscript and MuPDF both lose, each for a reason of its own."""
    in_mupdf = _lost_in_mupdf(stack)
    return in_mupdf and in_mupdf & _lost_in_ghostscript(stack)


def _lost_in_mupdf(stack: Stack) -> set[str]:
    """It takes most inks of an image in a soft mask for black, and ignores a mask's curve.

    It also drops a spot that has ColorBurn or ColorDodge, that a see-through image should only lighten, or that is in
    a mesh.
    """
    masks = {mark.part_of for mark in stack if Circumstance.INKED_IMAGE_IN_MASK in mark.circumstances}
    masked = [mark for mark in stack if any(mask in masks or mask.transfer for mask in _masks(mark))]
    burnt = [mark for mark in stack if mark.blend.mode in ("ColorBurn", "ColorDodge")]
    veils = [index for index, mark in enumerate(stack) if _is_veiling_image(mark)]
    veiled = stack[: max(veils, default=0)]
    meshes = [mark for mark in stack if Circumstance.SPOT_MESH in mark.circumstances]
    return _inks(masked) | (_inks([*burnt, *veiled, *meshes]) - set(PROCESS))


def _is_veiling_image(mark: Mark) -> bool:
    return mark.kind == "image" and mark.blend.alpha < 1 and not mark.overprint


def _lost_in_ghostscript(stack: Stack) -> set[str]:
    """It ignores the overprint of a picture among transparency, and drops a spot that has a mode such as Hue.

    It also blends a pattern with white paper, so that a mode that lightens leaves nothing of it.
    """
    blended = _inks(mark for mark in stack if _makes_ink([mark]))
    lightened = _inks(mark for mark in stack if Circumstance.IN_LIGHTENING_PATTERN in mark.circumstances)
    return see_through_overprinting_picture(stack) | (blended - set(PROCESS)) | lightened


def blended_overprint(stack: Stack) -> set[str]:
    """Find overprint that has a blend mode and other transparency.

    A black drop shadow that overprints opaque artwork is in no doubt: Multiply prints the same either way.
    """
    painted_masks = {mark.part_of for mark in stack if mark.part_of and paints_greys(mark)}
    for mark, beneath, let_through in _overprinting(stack):
        masked = any(blend.mask in painted_masks for each in (*beneath, mark) for blend in each.blends)
        masked |= mark.blend.mode not in ("Multiply", "Darken") and any(blend.mask for blend in mark.blends)
        on_see_through = not _on_opaque(beneath) or any(group.isolated for group in mark.groups)
        if let_through and mark.blend.mode != "Normal" and (masked or on_see_through):
            return _inks(stack)
    return set()


def overprinting_text_on_see_through(stack: Stack) -> set[str]:
    return {
        ink
        for mark, beneath, let_through in _overprinting(stack)
        if mark.kind in _TEXT and not (_on_opaque(beneath) and not any(group.isolated for group in mark.groups))
        for ink in let_through
    }


# Knockout groups


def masked_in_knockout(mark: Mark, _beneath: Iterable[Mark] = ()) -> Box | None:
    """Give the box of the object, its text or its group, if a mark is under a soft mask in a knockout group."""
    for depth, group in enumerate(mark.groups):
        if group.blend.mask and any(outer.knockout for outer in mark.groups[:depth]):
            return group.box
    if mark.blend.mask and _in_knockout(mark):
        return mark.clip.box if mark.kind == "text" else mark.shape.bounds
    return None


def knocking_out(applies: Callable[[Mark], object]) -> Finder:
    """Make a finder that puts all the inks of a stack in doubt, if such a mark lies on others of its knockout group."""

    def find(stack: Stack) -> set[str]:
        for index, mark in enumerate(stack):
            beneath = (lower for lower in stack[:index] if not _is_clear(lower))
            shared = (group for lower in beneath for group in lower.groups if group in mark.groups)
            if _in_knockout(mark) and applies(mark) and any(group.knockout for group in shared):
                return _inks(stack)
        return set()

    return find


def is_soft_image(mark: Mark) -> bool:
    """Tell whether a mark has a soft mask of its own.

    By the standard, an image knocks out the rest of its group even where its mask is clear.
    """
    return mark.kind != "pattern" and not getattr(mark.paint, "opaque", True)


def is_see_through_gradient_in_knockout(mark: Mark) -> bool:
    in_blended = any(group.blend.mode != "Normal" for group in mark.groups)
    return mark.kind == "shading" and mark.blend.alpha < 1 and in_blended and _in_knockout(mark)


def is_clear_detail_in_knockout(mark: Mark) -> bool:
    return (mark.kind in _TEXT or _is_hairline(mark)) and not mark.blend.alpha and _in_knockout(mark)


def overprinting_outline_in_knockout(stack: Stack) -> set[str]:
    """Find the inks of a fill that its outline should let through. RIPs knock them out, as if of another object.

    The knockout group that a fill and its outline make by themselves has no box, and does not count.
    """
    for fill, outline in pairwise(_printing(stack)):
        is_pair = fill.groups == outline.groups and Circumstance.OUTLINED_WITH_OVERPRINT in outline.circumstances
        is_in_form = any(group.knockout and group.box for group in outline.groups)
        if is_pair and is_in_form and outline.overprint and not outline.groups[-1].knockout:
            return _inks([fill]) - set(outline.paint.inks)
    return set()


def no_ink_in_knockout(stack: Stack) -> set[str]:
    """Find a gradient in the colorant None, or an overprinting white.

    A RIP may let the inks show that it should knock out, so all are in doubt.
    """
    without_ink = (mark for mark in stack if is_gradient_without_ink(mark) or (mark.overprint and not mark.paint.inks))
    return {ALL} if any(map(_in_knockout, without_ink)) else set()


def clear_in_inner_group(stack: Stack) -> set[str]:
    """Find an object that has no opacity, or that lies beyond all the artwork of its soft mask."""
    painted_masks = {mark.part_of for mark in stack} | {None}

    def applies(mark: Mark) -> bool:
        is_clear = _is_clear(mark) or any(blend.mask not in painted_masks for blend in mark.blends)
        return is_clear and any(group.knockout for group in mark.groups[:-1])

    return knocking_out(applies)(stack)


def shape_in_knockout(stack: Stack) -> set[str]:
    """Find a mark whose opacity counts as shape.

    It knocks out the rest of its group only in part (ISO 32000-1, 11.4.6).
    """
    for index, mark in enumerate(stack):
        for depth, group in enumerate(mark.groups):
            is_shape = group.knockout and any(blend.is_shape for blend in (mark.blend, *mark.blends[depth + 2 :]))
            if is_shape and any(group in lower.groups for lower in stack[:index]):
                return _inks(stack)
    return set()


def is_lightening_hairline_on_knockout_page(mark: Mark) -> bool:
    """MuPDF blends such a line with white paper, and Ghostscript with nothing.

    Only for a hairline does the standard not settle it, since that prints as the device likes.
    """
    on_knockout_page = any(group.is_page and group.knockout for group in mark.groups)
    lightens = any(blend.mode not in ("Normal", "Multiply", "Darken") for blend in mark.blends)
    return on_knockout_page and lightens and _is_hairline(mark)


# Blend modes, masks and patterns


def _makes_ink(stack: Stack) -> bool:
    return any(blend.mode in INK_MAKING_MODES for mark in _printing(stack) for blend in mark.blends)


def spots_under_ink_making_mode(stack: Stack) -> set[str]:
    return _inks(stack) - set(PROCESS) if len(_printing(stack)) > 1 and _makes_ink(stack) else set()


def ink_making_mode_in_knockout(stack: Stack) -> set[str]:
    return {ALL} if _makes_ink(stack) and any(map(_in_knockout, _printing(stack))) else set()


def _masks(mark: Mark) -> Iterator[SoftMask]:
    return (blend.mask for blend in mark.blends if blend.mask)


def _alpha_masks(mark: Mark) -> Iterator[SoftMask]:
    return (mask for mask in _masks(mark) if not mask.luminosity)


def has_adjusted_alpha_mask(mark: Mark) -> bool:
    return any(mask.transfer or mask.backdrop is not None for mask in _alpha_masks(mark))


def has_twice_adjusted_alpha_mask(mark: Mark) -> bool:
    return any(mask.transfer and mask.backdrop is not None for mask in _alpha_masks(mark))


def overlap_in_lightening_pattern(stack: Stack) -> set[str]:
    """Find objects that overlap in a pattern with a blend mode.

    The mode is meant for the cell as a whole (ISO 32000-1, 11.6.7), but RIPs apply it to each object in the cell.
    """
    in_pattern = [mark for mark in stack if Circumstance.IN_LIGHTENING_PATTERN in mark.circumstances]
    overlaps = any(lower.groups and lower.groups == upper.groups for lower, upper in pairwise(in_pattern))
    return _inks(stack) if overlaps else set()


def lightening_pattern_after_mask(stack: Stack) -> set[str]:
    """Find a pattern with a blend mode that lies where a soft mask has been used, on nothing opaque.

    MuPDF takes the whole area of the mask for painted. Ghostscript blends the pattern with white paper.
    """
    for index, mark in enumerate(stack):
        beneath = stack[:index]
        if Circumstance.IN_LIGHTENING_PATTERN not in mark.circumstances or _on_opaque(beneath):
            continue
        own_masks = {blend.mask for blend in mark.blends}
        if any(lower.part_of and lower.part_of not in own_masks for lower in beneath):
            return _inks(stack)
    return set()


def is_see_through_pattern(mark: Mark) -> bool:
    return Circumstance.IN_PATTERN in mark.circumstances and not mark.is_plain


def masked_mesh_on_see_through(mark: Mark, beneath: Iterable[Mark]) -> Box | None:
    """Give the box in which a mesh under a soft mask lies over see-through objects of a group round that mask.

    Both RIPs paint those objects a second time, all over the mesh's box. Ghostscript erases spot inks there too.
    """
    masked = [depth for depth, blend in enumerate((*(group.blend for group in mark.groups), mark.blend)) if blend.mask]
    if not masked or mark.part_of or not any(isinstance(shape, Faceted) for shape in mark.clip.shapes):
        return None
    beside_mask = (lower for lower in beneath if lower.groups == mark.groups[: masked[0]])
    see_through = (
        lower for lower in beside_mask if Circumstance.IN_GROUP in lower.circumstances and lower.blend.alpha < 1
    )
    boxes = [box for lower in see_through if not affine.is_empty(box := affine.overlap(lower.bounds, mark.bounds))]
    return affine.enclosing(boxes) if boxes else None
