"""What zxing-cpp reads in a drawing. Most pages have no code, so it is imported only here."""

from __future__ import annotations

import re
from itertools import cycle
from typing import Any

import numpy as np

from vectortrap.barcodes.drawing import Drawing
from vectortrap.barcodes.symbol import Reading
from vectortrap.plain_data import plain_data

#: In pixels: the blank margin that is put round a drawing, so that the decoder never misses a quiet zone.
_MARGIN = 120
_INK = np.uint8(0)
_PAPER = np.uint8(255)
#: In modules: a reduction that may keep the decoder from reading, although the press's gain will undo it.
_TELLING_REDUCTION = 0.15
#: The shares of its width in which a dot may be solid enough, so that they must grow to a whole module.
_SOLID_SHARES = (0.7, 0.55, 0.85)
_GTIN_FIELD = re.compile(r"\(0[12]\)(\d{14})")
_GTIN_DIGITS = 14
_GS1_128 = "]C1"


@plain_data
class Sighting:
    reading: Reading
    #: The corners of what the decoder has looked at, on the page as x + iy. In a tall code it may be only a part.
    corners: np.ndarray
    #: The direction in which the code is read, of length 1.
    turn: complex


def sightings(drawing: Drawing, with_wrong_check_digits: bool = False) -> list[Sighting]:
    if not len(drawing):
        return []
    import zxingcpp

    ink = np.pad(drawing.pixels()[::-1], _MARGIN)
    results = zxingcpp.read_barcodes(
        np.where(ink, _INK, _PAPER),
        try_downscale=False,
        try_invert=False,
        binarizer=zxingcpp.Binarizer.FixedThreshold,
        ean_add_on_symbol=zxingcpp.EanAddOnSymbol.Read,
        return_errors=with_wrong_check_digits,
    )
    printed = (each for each in results if each.format != zxingcpp.BarcodeFormat.DXFilmEdge)
    legible = (each for each in printed if not each.error or (each.text and each.error.type.name == "Checksum"))
    return [_sighting(each, drawing) for each in legible]


def sightings_as_printed(drawing: Drawing, with_wrong_check_digits: bool = False) -> list[Sighting]:
    """Read one code that lies upright. If its bars are reduced, the press will give that back."""
    found = sightings(drawing)
    gauge = drawing.gauge()
    if gauge and abs(gauge.reduction) > _TELLING_REDUCTION * gauge.module:
        drawing = drawing.widened(gauge.reduction)
        found += sightings(drawing)
    if with_wrong_check_digits and not found:
        return sightings(drawing, with_wrong_check_digits)
    return found


def sightings_of_dots(drawing: Drawing, dot: float, module: float) -> list[Sighting]:
    """The decoder reads dots only once they are joined, and how much that takes depends on their shape."""
    attempts = (sightings(drawing.fattened(module - share * dot)) for share in _SOLID_SHARES)
    return next(filter(None, attempts), [])


def _sighting(result: Any, drawing: Drawing) -> Sighting:
    position = result.position
    points = (position.top_left, position.top_right, position.bottom_right, position.bottom_left)
    left, _, _, top = drawing.box
    pixels = np.array([complex(point.x - _MARGIN, _MARGIN - point.y) for point in points])
    corners = (complex(left, top) + pixels * drawing.pitch) * drawing.turn
    # The decoder counts clockwise, and in whole degrees. The drawing's own direction is more exact.
    quarter_turns = round(result.rotation / 90)
    return Sighting(_reading(result), corners, drawing.turn * (-1j) ** quarter_turns)


def _reading(result: Any) -> Reading:
    """Name a code and give its digits as the trade does, where the decoder has a more general way."""
    extra = result.extra or {}
    add_on = extra.get("EanAddOn", "")
    symbology = str(result.format)
    content = extra.get("UPCE") or result.text.removesuffix(add_on)
    if symbology == "EAN-13" and content.startswith("0"):
        symbology = "UPC-A"
        content = content[1:]
    elif symbology == "ITF" and len(content) == _GTIN_DIGITS:
        symbology = "ITF-14"
    elif result.symbology_identifier == _GS1_128:
        symbology = "GS1-128"
    gtins = [content] if symbology == "ITF-14" else []
    if result.content_type.name == "GS1":
        gtins += _GTIN_FIELD.findall(content)
    is_wrong = not (result.valid and all(map(_has_right_check_digit, gtins)))
    return Reading(symbology, content, add_on, is_wrong)


def _has_right_check_digit(gtin: str) -> bool:
    """The decoder checks only what a symbology demands, and not the article number that it carries."""
    return sum(int(digit) * weight for digit, weight in zip(reversed(gtin), cycle((1, 3)))) % 10 == 0
