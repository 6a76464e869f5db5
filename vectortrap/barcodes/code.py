"""A barcode on a page: its symbol, and how that is painted."""

from __future__ import annotations

from dataclasses import replace

from vectortrap.barcodes.pictures import TwoTones
from vectortrap.barcodes.symbol import Symbol
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box, Matrix
from vectortrap.model.marks import ALWAYS, Paint, Showing
from vectortrap.plain_data import plain_data


@plain_data
class Code:
    symbol: Symbol
    #: What it is drawn with. In a reversed code that is lighter than the ground.
    paint: Paint
    showing: Showing = ALWAYS
    #: Whether the paint makes its spaces, so that its bars are what shows between them.
    draws_spaces: bool = False
    #: For a code that is a picture.
    tones: TwoTones | None = None
    #: The box round the shapes that draw it, before any clip.
    source: Box = (0, 0, 0, 0)
    #: Whether it lies in a later copy of a repeated form, so that what is said of the first need not be said again.
    is_repeat: bool = False

    def repeated(self, matrix: Matrix) -> Code:
        tones = self.tones and self.tones.moved(matrix)
        source = affine.transformed_box(matrix, self.source)
        return replace(self, symbol=self.symbol.moved(matrix), tones=tones, source=source, is_repeat=True)
