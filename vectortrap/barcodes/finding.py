"""The barcodes on a page."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from vectortrap.barcodes.linear import FEWEST_BARS, linear_codes
from vectortrap.barcodes.matrix import SMALLEST_MODULE, matrix_codes
from vectortrap.barcodes.pieces import Pieces, Rectangle, pieces_of
from vectortrap.barcodes.symbol import Symbol
from vectortrap.geometry import affine
from vectortrap.geometry.shape import Placed, Shape
from vectortrap.model.copies import first_of_each
from vectortrap.model.marks import ALWAYS, Flat, Guess, Mark, Paint, Showing
from vectortrap.model.page import PageContent

#: A font that is not embedded has no geometry, so its name must do.
_BARCODE_FONT = re.compile(
    r"barcode|code\W?(128|39|93)|3\W?of\W?9|2\W?of\W?5|ean\W?(13|8)|upc\W?[ae]|idautomation(?!ocr)", re.I
)
#: A matrix code has at least this many modules that stand alone in their row.
_FEWEST_SQUARES = 8
_LARGEST_MODULE = 20


@dataclass(frozen=True)
class Code:
    symbol: Symbol
    #: What it is drawn with. In a reversed code that is lighter than the ground.
    bars: Paint
    showing: Showing = ALWAYS


@dataclass
class _OfOneColour:
    rectangles: list[Rectangle] = field(default_factory=list)
    #: What may be part of a matrix code, and whether any of it is intricate enough to be most of one.
    shapes: list[Shape] = field(default_factory=list)
    is_intricate: bool = False


def barcodes_of(page: PageContent) -> list[Code]:
    """Those of a repeated form are looked for once."""
    found = {
        copy.original: (affine.invert(copy.matrix), find_barcodes(copy.marks)) for copy in first_of_each(page.copies)
    }
    codes = find_barcodes(page.marks)
    for copy in page.copies:
        back, own = found[copy.original]
        codes += [Code(code.symbol.moved(affine.concat(back, copy.matrix)), code.bars) for code in own]
    return codes


def find_barcodes(marks: Sequence[Mark]) -> list[Code]:
    codes = list(_in_missing_fonts(marks))
    for (paint, showing), own in _by_colour(marks).items():
        found: list[Symbol] = []
        for symbol in _symbols(own):
            middle = symbol.area().centroid
            if not any(other.area().contains(middle) for other in found):
                found.append(symbol)
        codes += [Code(symbol, paint, showing) for symbol in found]
    return codes


def _by_colour(marks: Sequence[Mark]) -> dict[tuple[Paint, Showing], _OfOneColour]:
    """Each version of a job may have its own code in the same place."""
    colours: dict[tuple[Paint, Showing], _OfOneColour] = defaultdict(_OfOneColour)
    known: dict[Shape, Pieces | None] = {}
    for mark in marks:
        shape, place = mark.shape, 0j
        if isinstance(shape, Placed):
            place, shape = complex(shape.dx, shape.dy), shape.original
        if mark.live or mark.part_of or not isinstance(mark.paint, Flat | Guess):
            continue
        if shape not in known:
            known[shape] = pieces_of(shape, mark.kind)
        if pieces := known[shape]:
            own = colours[mark.paint, mark.showing]
            own.rectangles += [(centre + place, half, width) for centre, half, width in pieces.rectangles]
            if mark.kind != "text":
                own.shapes.append(mark.shape)
                own.is_intricate |= pieces.is_intricate
    return colours


def _symbols(own: _OfOneColour) -> Iterator[Symbol]:
    if len(own.rectangles) < min(FEWEST_BARS, _FEWEST_SQUARES) and not own.is_intricate:
        return
    centre, half, width = np.array(own.rectangles, complex).reshape(-1, 3).T
    width = width.real
    squares = (np.abs(2 * np.abs(half) - width) < 0.1 * width) & (width >= SMALLEST_MODULE) & (width <= _LARGEST_MODULE)
    if own.is_intricate or min(squares.sum(), len(own.shapes) * _FEWEST_SQUARES) >= _FEWEST_SQUARES:
        yield from matrix_codes([shape.area for shape in own.shapes])
    yield from linear_codes(centre, half, width)


def _in_missing_fonts(marks: Sequence[Mark]) -> Iterator[Code]:
    def line_of(mark: Mark) -> tuple[str, Paint, int] | None:
        if mark.live is None:
            return None
        a, b, _, _, x, y = mark.live.matrix
        return mark.live.font_name, mark.paint, round((complex(x, y) * complex(a, -b)).imag / np.hypot(a, b))

    for line, glyphs in groupby(marks, line_of):
        if line and _BARCODE_FONT.search(line[0]):
            left, bottom, right, top = affine.enclosing([glyph.bounds for glyph in glyphs])
            yield Code(Symbol("linear", complex(left, bottom), right - left, 1j * (top - bottom), (0, 0), 0), line[1])
