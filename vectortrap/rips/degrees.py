"""Artwork on which RIPs differ only by degree. It is read in two ways, and a trap keeps within both."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from vectortrap.model.marks import Circumstance, Flat, Mark, Varying

#: PDF 2.0 changed what these two make of paper against solid ink.
_CHANGED_MODES = {"ColorDodge", "ColorBurn"}
_UNSURE_OVERPRINT = Circumstance.IN_OVERPRINTING_PATTERN | Circumstance.OVERPRINTING_MESH
#: Ghostscript 10.00 puts the greys of a soft mask, other than an image's, through this gamma.
_MASK_GAMMA = 2.2
#: The most lightness that each solid process ink takes there, before the gamma. On 768 random colours, no release of
#: Ghostscript or MuPDF made a mask more than 3% darker than these give.
_MASK_ABSORPTION = np.array([0.5, 0.6, 0.15, 1.0])
#: A RIP rounds every step of a pile to 8 bits. That adds up to a visible tint from so many steps of so little opacity.
_DEEP_PILE, _FAINT = 8, 0.125
#: The most tint that MuPDF, which rounds down, loses at each step.
_LOST_PER_STEP = 1.25 / 255


def has_two_readings(stack: Sequence[Mark]) -> bool:
    """Tell whether there is a faint pile, a luminosity mask, a mode that PDF 2.0 changed, or uncertain overprint."""
    return is_faint_pile(stack) or any(
        (blend.mask and blend.mask.luminosity)
        or blend.mode in _CHANGED_MODES
        or is_gradient_without_ink(mark)
        or (mark.overprint and (blend.mode != "Normal" or may_knock_out(mark)))
        for mark in stack
        for blend in mark.blends
    )


def is_faint_pile(stack: Sequence[Mark]) -> bool:
    """Tell whether many faint objects lie on each other, as in a shadow that is drawn step by step."""
    faint = [mark for mark in stack if _faint_step(mark)]
    return len(faint) >= _DEEP_PILE or any(isinstance(mark.paint, Varying) and mark.paint.step_alpha for mark in faint)


def _faint_step(mark: Mark) -> float | None:
    """Give the opacity of a mark, or of each step of the pile that it stands for, if that is faint."""
    step = mark.paint.step_alpha if isinstance(mark.paint, Varying) else None
    if step is None and mark.is_plain:
        return None
    step = step or math.prod(blend.alpha for blend in mark.blends)
    return step if 0 < step < _FAINT else None


def rounded_down(mark: Mark, tints: np.ndarray) -> np.ndarray:
    """Give the tints with which a mark of a faint pile prints as it does in a RIP that rounds every step down.

    They may be below 0, since the inks beneath it lose too. Multiplying leaves those as they are.
    """
    if not (step := _faint_step(mark)):
        return tints
    lost = _LOST_PER_STEP / step
    if all(blend.mode == "Normal" for blend in mark.blends):
        return tints - lost
    return np.maximum(tints - lost * tints.max(axis=1, keepdims=True), 0)


def may_knock_out(mark: Mark) -> bool:
    """Tell whether Ghostscript and MuPDF can both ignore this mark's overprint.

    They do so for a see-through gradient, for a mesh among transparency, and for a pattern that takes its overprint
    from the form that it lies in.
    """
    is_see_through_gradient = mark.kind == "shading" and mark.blend.alpha < 1
    return is_see_through_gradient or bool(mark.circumstances & _UNSURE_OVERPRINT)


def is_gradient_without_ink(mark: Mark) -> bool:
    """Tell whether a mark is a gradient in the colorant None.

    The colorant None paints nothing (ISO 32000-1, 8.6.6.4), but in both RIPs its gradients knock out.
    """
    return Circumstance.GRADIENT_WITHOUT_INK in mark.circumstances


def paints_greys(mark: Mark) -> bool:
    """Tell whether a mark in a soft mask gives it tones between black and white, other than an image's."""
    if isinstance(mark.paint, Flat):
        tints = dict(zip(mark.paint.inks, mark.paint.tints, strict=True))
        return any(tints.values()) and tints.get("Black") != 1
    return mark.kind not in ("image", "rim")


def darkest_painted_mask(tints: np.ndarray) -> np.ndarray:
    """Give the least lightness that Ghostscript's profiles find in these colours of a soft mask, as a column."""
    return np.asarray(np.prod(1 - tints[:, :4] * _MASK_ABSORPTION, axis=1, keepdims=True) ** _MASK_GAMMA)
