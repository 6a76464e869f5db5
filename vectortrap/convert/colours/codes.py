"""Where a page's barcodes are. A black one stays on the black plate, since its bars cannot print in register."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from vectortrap.barcodes.code import Code
from vectortrap.barcodes.finding import barcodes_of
from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box, Matrix
from vectortrap.read.library import Library
from vectortrap.read.page import read_page

#: In modules: a bearer bar, or a block that the spaces are drawn on, reaches no farther beyond the bars.
_AROUND = 18


class PageCodes:
    """They are looked for only once a colour depends on it. `original` has the job as it was before any conversion."""

    def __init__(self, original: Library, index: int) -> None:
        self._original = original
        self._index = index

    @cached_property
    def _codes(self) -> list[Code]:
        try:
            return barcodes_of(read_page(self._original, self._original.pdf.pages[self._index].obj))
        except Exception as fault:
            contained(fault)  # trapping meets the same fault, and reports it
            return []

    @cached_property
    def _boxes(self) -> np.ndarray:
        """For each code that is drawn: the box round all that may be part of it."""
        drawn = (code for code in self._codes if not code.tones)
        boxes = [affine.padded(code.source, _AROUND * code.symbol.gauge.module) for code in drawn]
        return np.array(boxes).reshape(-1, 4)

    def is_part(self, box: Box) -> bool:
        """Tell whether a path with this box on the page belongs to a code."""
        return bool(((self._boxes[:, :2] <= box[:2]) & (self._boxes[:, 2:] >= box[2:])).all(axis=1).any())

    def is_picture(self, matrix: Matrix) -> bool:
        """Tell whether the image that is placed by this matrix is a code."""
        return any(code.tones and code.tones.lies_at(matrix) for code in self._codes)
