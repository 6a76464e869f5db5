"""Artwork on which RIPs differ only by degree. It is read in two ways, and a trap keeps within both."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vectortrap.model.marks import Circumstance, Flat, Mark

#: PDF 2.0 changed what these two make of paper against solid ink.
_CHANGED_MODES = {"ColorDodge", "ColorBurn"}
#: Ghostscript 10.00 puts the greys of a soft mask, other than an image's, through this gamma.
_MASK_GAMMA = 2.2
#: The most lightness that each solid process ink takes there, before the gamma. On 768 random colours, no release of
#: Ghostscript or MuPDF made a mask more than 3% darker than these give.
_MASK_ABSORPTION = np.array([0.5, 0.6, 0.15, 1.0])


def has_two_readings(stack: Sequence[Mark]) -> bool:
    """Tell whether these marks have a luminosity mask, a mode that PDF 2.0 changed, or uncertain overprint."""
    return any(
        (blend.mask and blend.mask.luminosity)
        or blend.mode in _CHANGED_MODES
        or is_gradient_without_ink(mark)
        or (mark.overprint and (blend.mode != "Normal" or may_knock_out(mark)))
        for mark in stack
        for blend in mark.blends
    )


def may_knock_out(mark: Mark) -> bool:
    """Tell whether Ghostscript and MuPDF can both ignore this mark's overprint.

    They do so for a see-through gradient, and for a pattern that takes its overprint from the form that it lies in.
    """
    is_sheer_gradient = mark.kind == "shading" and mark.blend.alpha < 1
    return is_sheer_gradient or Circumstance.IN_OVERPRINTING_PATTERN in mark.circumstances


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
