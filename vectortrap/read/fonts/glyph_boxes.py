"""The box that a glyph fits in when its font is not embedded, so that the RIP picks the outline. All in ems."""

from __future__ import annotations

import re

from vectortrap.geometry.affine import Box
from vectortrap.plain_data import plain_value

#: Every RIP has these upright faces, or close copies of them (ISO 32000-1, 9.6.2.2).
_STANDARD_FACE = re.compile(r"(Helvetica|Arial|Times(NewRoman)?|Courier(New)?)(PS)?([-,](Roman|Bold))?(MT)?")
#: The lowest and the highest point of their letters, with a little to spare. The letters f, j and Q stand out more.
_HEIGHTS = (
    dict.fromkeys("acemnorsuvwxz", (-0.05, 0.6))
    | dict.fromkeys("gpqy", (-0.27, 0.6))
    | dict.fromkeys("bdhikltABCDEFGHIKLMNOPRSTUVWXYZ", (-0.05, 0.8))
    | dict.fromkeys(("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"), (-0.05, 0.8))
)
_OVERHANG = 0.06


@plain_value
class LikelyBox:
    bounds: Box
    #: About how much larger than the glyph itself it is, on each side.
    slack: float


def likely_box(font: str, name: str | None, advance: float) -> LikelyBox:
    """Estimate a glyph's box.

    `name` is the glyph's, if it is known. In another font it may have any accent, swash or slant.
    """
    if name in _HEIGHTS and advance and _STANDARD_FACE.fullmatch(font):
        bottom, top = _HEIGHTS[name]
        return LikelyBox((-_OVERHANG, bottom, advance + _OVERHANG, top), slack=_OVERHANG + 0.001)
    return LikelyBox((-0.2, -0.3, (advance or 1.0) + 0.2, 1.0), slack=0.28)
