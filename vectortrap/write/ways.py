"""The ways to paint a trap, so that every RIP gives the same plates and every viewer the same look."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.outline import Outline
from vectortrap.ink.inks import PROCESS
from vectortrap.ink.rgb import DEFAULT_INTENT
from vectortrap.model.marks import Skipped
from vectortrap.model.traps import InOwnColour, Overprint, Pixels, Trap, TrapPaint, TrapResult
from vectortrap.write.drawing import PaintingOptions

_SPOT_IN_PATTERN = "where a spot ink meets another ink in a repeating pattern, traps cannot be written --as separations"
_CALIBRATED_IN_POSTSCRIPT = "in PostScript, calibrated RGB or Lab cannot be spread; write a PDF, or add --convert-rgb"


def in_parts(paint: Overprint | Pixels, most_inks: int) -> Iterator[Overprint | Pixels]:
    """Overprinting some inks and then the others gives the same plates."""
    for first in range(0, len(paint.inks), most_inks):
        yield paint.only(paint.inks[first : first + most_inks].__contains__)


def has_switched_spot(paint: Overprint | Pixels, painting: PaintingOptions) -> bool:
    """Such a trap names its inks only inside an image or a pattern.

    Ghostscript 10.00 makes a plate for any ink that is chosen on a hidden layer, but does not look into those.
    """
    return not painting.framing.switched_spots.isdisjoint(paint.inks)


def way_to_paint(trap: Trap, painting: PaintingOptions) -> tuple[str, TrapPaint]:
    """The graphics state and the paint for a trap.

    An inlay's pixels are not those of the image beneath it, and only Darken is sure to lower none of that. The same
    goes for the outermost pixels of a colour that may print stronger than the trap beside it.

    On a page with a CMYK group, MuPDF takes a fill in process inks at its word and passes over the look. With
    overprint off it would show the bare ink. So such a fill is blended where the page has transparency already,
    and elsewhere becomes an image of one pixel, whose look MuPDF does use. The plates are the same either way.
    """
    paint, framing = trap.paint, painting.framing
    if isinstance(paint, InOwnColour):
        return "Darken" if framing.transparent and not trap.lowers else "Overprint", paint
    if has_switched_spot(paint, painting):
        if trap.cell_mask:  # it carries its whole colour, or else is blended
            return "Darken" if trap.only_darkens else "KnockOut", paint
        paint = _as_pixels(paint, trap.outline)
    if framing.knockout:
        return "KnockOut", paint
    if (isinstance(paint, Pixels) or trap.only_darkens) and framing.transparent and not trap.lowers:
        return "Darken", paint
    if isinstance(paint, Pixels) or set(paint.inks) - set(PROCESS):
        return "Overprint", paint
    if trap.cell_mask and painting.ink_by_ink:  # it carries its whole colour, and in one piece
        return "KnockOut", _in_all_process_inks(paint, 0.0)
    if trap.cell_mask or not framing.cmyk_group or painting.ink_by_ink:
        return "Overprint", paint
    if not framing.transparent:
        return "Overprint", _as_pixels(paint, trap.outline)
    if not trap.lowers:
        return "Darken", paint
    return "Lighten", _in_all_process_inks(paint, 1.0)


def _as_pixels(paint: Overprint | Pixels, outline: Outline) -> Pixels:
    if isinstance(paint, Pixels):
        return paint
    pixel = np.rint(np.array([[paint.tints + paint.look]]) * 255).astype(np.uint8)
    return Pixels(paint.inks, affine.padded(outline.bounds, 1), pixel)


def _in_all_process_inks(paint: Overprint, others: float) -> Overprint:
    own = dict(zip(paint.inks, paint.tints, strict=True))
    return Overprint(PROCESS, tuple(own.get(ink, others) for ink in PROCESS), paint.look)


def paintable_ink_by_ink(result: TrapResult, box: Box) -> TrapResult:
    """Ghostscript does not overprint through a pattern, so a trap there cannot be put together from its inks."""

    def can_be(trap: Trap) -> bool:
        return not trap.cell_mask or len(trap.paint.inks) == 1 or set(trap.paint.inks) <= set(PROCESS)

    return _only(can_be, result, Skipped(box, _SPOT_IN_PATTERN))


def paintable_in_postscript(result: TrapResult, box: Box) -> TrapResult:
    """PostScript has neither ICC colour spaces nor the rendering intents of PDF."""

    def can_be(trap: Trap) -> bool:
        own = trap.paint
        return not isinstance(own, InOwnColour) or (own.space.family, own.intent) == ("DeviceRGB", DEFAULT_INTENT)

    return _only(can_be, result, Skipped(box, _CALIBRATED_IN_POSTSCRIPT))


def _only(can_be: Callable[[Trap], bool], result: TrapResult, left_out: Skipped) -> TrapResult:
    """Keep the traps that `can_be` painted, and report `left_out` if there are others."""
    repeats = [replace(repeat, once=_only(can_be, repeat.once, left_out)) for repeat in result.repeats]
    switched = [(condition, _only(can_be, own, left_out)) for condition, own in result.switched]
    inner = [repeat.once for repeat in repeats] + [own for _, own in switched]
    has_lost = not all(map(can_be, result.traps))
    return replace(
        result,
        traps=list(filter(can_be, result.traps)),
        repeats=[repeat for repeat in repeats if repeat.once.has_traps],
        switched=switched,
        skipped=result.skipped + [left_out] * (has_lost or any(left_out in each.skipped for each in inner)),
    )
