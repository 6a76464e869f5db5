"""Register marks and a label, in a margin that is added round a plate."""

from __future__ import annotations

import numpy as np
from PIL import Image, ImageDraw, ImageFont

#: In points.
_MARGIN, _ARM, _RING, _LINE, _TYPE_SIZE = 36, 11, 6, 0.5, 9
#: In points: a label stays this far from a mark.
_CLEAR = 6


def with_marks(plate: np.ndarray, dpi: int, label: str) -> np.ndarray:
    """`plate` has 255 for ink. A mark stands in each corner and in the middle of each side, alike on every plate."""
    margin = round(_MARGIN * dpi / 72)
    film, mark = np.pad(plate, margin), _register_mark(margin, dpi)
    height, width = film.shape
    tops, lefts = ((0, (size - margin) // 2, size - margin) for size in (height, width))
    for top in tops:
        for left in lefts:
            if (top, left) != (tops[1], lefts[1]):
                film[top : top + margin, left : left + margin] = mark
    # The label is at the bottom, and takes the place of the mark there if it is long.
    text = _lettering(label, dpi, margin, width - 2 * margin)
    if text.shape[1] + _CLEAR * dpi / 72 > lefts[1] - margin:
        film[-margin:, margin:-margin] = 0
    film[-margin:, margin : margin + text.shape[1]] = text
    return film


def _register_mark(side: int, dpi: int) -> np.ndarray:
    pixel = 72 / dpi
    y, x = np.abs(np.indices((side, side)) - (side - 1) / 2) * pixel
    half_line = max(_LINE, pixel * 1.01) / 2
    cross = (np.minimum(x, y) <= half_line) & (np.maximum(x, y) <= _ARM)
    ring = np.abs(np.hypot(x, y) - _RING) <= half_line
    return np.asarray((cross | ring) * np.uint8(255))


def _lettering(text: str, dpi: int, height: int, room: int) -> np.ndarray:
    """Set a line of solid type, smaller if it would not fit."""
    size = _TYPE_SIZE * dpi / 72
    size *= min(room / max(ImageFont.load_default(size).getlength(text), 1), 1)
    font = ImageFont.load_default(max(size, 1))
    picture = Image.new("1", (min(int(font.getlength(text)) + 1, room), height))
    ImageDraw.Draw(picture).text((0, height / 2), text, fill=1, font=font, anchor="lm")
    return np.asarray(np.asarray(picture, bool) * np.uint8(255))
