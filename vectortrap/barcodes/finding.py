"""The barcodes on a page."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from vectortrap.barcodes.artwork import Artwork
from vectortrap.barcodes.code import Code
from vectortrap.barcodes.symbol import Symbol
from vectortrap.barcodes.symbologies import Kind
from vectortrap.geometry import affine
from vectortrap.ink.names import use_named
from vectortrap.model.copies import first_of_each
from vectortrap.model.marks import Mark, Paint
from vectortrap.model.page import PageContent

#: A font that is not embedded has no geometry, so its name must do.
_BARCODE_FONT = re.compile(
    r"barcode|code\W?(128|39|93)|3\W?of\W?9|2\W?of\W?5|ean\W?(13|8)|upc\W?[ae]|idautomation(?!ocr)", re.I
)


def barcodes_of(page: PageContent) -> list[Code]:
    """Those of a repeated form are looked for once."""
    found = {copy.original: (copy, find_barcodes(copy.marks)) for copy in first_of_each(page.copies)}
    codes = find_barcodes(page.marks)
    for copy in page.copies:
        first, own = found[copy.original]
        matrix = affine.concat(affine.invert(first.matrix), copy.matrix)
        codes += own if copy is first else [code.repeated(matrix) for code in own]
    return codes


def find_barcodes(marks: Sequence[Mark]) -> list[Code]:
    artwork = Artwork([mark for mark in marks if not (mark.live or mark.part_of)])
    return [*_in_missing_fonts(marks), *_each_once([*artwork.drawn_codes(), *artwork.pictured_codes()])]


def _each_once(codes: list[Code]) -> list[Code]:
    """A code is found twice if both its bars and its spaces are drawn, or if a white is drawn under its bars."""
    kept: list[Code] = []
    for code in sorted(codes, key=lambda code: (not code.symbol.reading, code.draws_spaces, _is_unseen(code.paint))):
        if not any(each.symbol.holds(code.symbol) and each.showing == code.showing for each in kept):
            kept.append(code)
    return [code for code in codes if code in kept]


def _is_unseen(paint: Paint) -> bool:
    """Tell whether it is a white, a varnish or the like."""
    return bool(paint.inks) and all(map(use_named, paint.inks))


def _in_missing_fonts(marks: Sequence[Mark]) -> Iterator[Code]:
    def line_of(mark: Mark) -> tuple[str, Paint, int] | None:
        if mark.live is None:
            return None
        a, b, _, _, x, y = mark.live.matrix
        return mark.live.font_name, mark.paint, round((complex(x, y) * complex(a, -b)).imag / np.hypot(a, b))

    for line, glyphs in groupby(marks, line_of):
        if line and _BARCODE_FONT.search(line[0]):
            left, bottom, right, top = affine.enclosing([glyph.bounds for glyph in glyphs])
            yield Code(Symbol(Kind.LINEAR, complex(left, bottom), right - left, 1j * (top - bottom)), line[1])
