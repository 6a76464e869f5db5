"""Where the cells of a tiling pattern lie."""

from __future__ import annotations

import math
from itertools import product

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box, Matrix
from vectortrap.plain_data import plain_value


@plain_value
class Lattice:
    """`cell` and `steps` are in pattern space, which `matrix` maps to the page."""

    matrix: Matrix
    cell: Box
    steps: tuple[float, float]
    tiling_type: int

    def spans(self, box: Box) -> list[range]:
        """The columns and the rows of the cells that meet a box of the page."""
        area, cell = affine.transformed_box(affine.invert(self.matrix), box), self.cell
        return [
            range(math.floor((area[axis] - cell[axis + 2]) / step) + 1, math.ceil((area[axis + 2] - cell[axis]) / step))
            for axis, step in enumerate(map(abs, self.steps))
        ]

    def count(self, box: Box) -> int:
        return math.prod(max(0, span.stop - span.start) for span in self.spans(box))

    def places(self, box: Box) -> list[tuple[float, float]]:
        """How far each of those cells lies from the first, on the page."""
        (a, b, c, d, _, _), (across, up), (columns, rows) = self.matrix, map(abs, self.steps), self.spans(box)
        offsets = ((column * across, row * up) for row, column in product(rows, columns)) if self.count(box) else ()
        return [(a * x + c * y, b * x + d * y) for x, y in offsets]

    def may_drift(self, box: Box) -> bool:
        """A RIP may round the step to whole pixels, and far from the first cell that adds up to anything."""
        return self.tiling_type != 2 and any(span.start < -1 or span.stop > 2 for span in self.spans(box))

    @property
    def period(self) -> Box:
        """The cell, grown to a whole step if it is smaller."""
        x0, y0, x1, y1 = self.cell
        slack_x, slack_y = max(abs(self.steps[0]) - (x1 - x0), 0) / 2, max(abs(self.steps[1]) - (y1 - y0), 0) / 2
        return (x0 - slack_x, y0 - slack_y, x1 + slack_x, y1 + slack_y)
