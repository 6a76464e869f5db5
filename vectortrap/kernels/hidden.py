"""Leave out the parts of outlines that later marks hide, so that cutting a box costs only what is visible.

A grid of cells lies over the box. The marks are taken from the top down, and each opaque one closes the cells that it
wholly covers. A segment is left out if every cell near it is closed. That errs only towards keeping one.
"""

import cython
import numpy as np
from cython.cimports.libc.math import ceil, floor, sqrt
from cython.cimports.vectortrap.kernels.cover import Cover
from cython.cimports.vectortrap.kernels.guards.pace import spend
from cython.cimports.vectortrap.kernels.lists import IntList, PointList
from cython.cimports.vectortrap.kernels.types import Bool, Box, FlagsOut, Int, Ints

_MOST_CELLS_ACROSS = cython.declare(cython.double, 600)
#: The cosine of the least turn that makes a corner, which is 0.35 radians.
_CORNER = cython.declare(cython.double, 0.9394)


@cython.final
@cython.cclass
class VisibleOutlines:
    """`slack` is how near a segment must come to a cell to count as touching it, since near outlines are joined."""

    cover: Cover
    low: complex
    high: complex
    cell: float
    slack: float
    columns: Int
    rows: Int
    is_closed: FlagsOut
    #: By shape: the box of all the marks that use it, how many do, whether it is drawn, and where its cells are kept.
    reach: PointList
    uses: IntList
    is_drawn: IntList
    kept_at: IntList
    #: For each cell in the window of some shapes: whether the shape covers all of it.
    inside: IntList
    touched: IntList
    starts: PointList
    ends: PointList
    rings: IntList
    corners: IntList

    def __init__(self, cover: Cover, low: complex, high: complex, slack: float) -> None:
        self.cover, self.low, self.high, self.slack = cover, low, high, slack
        size, shapes = high - low, cover.shape_starts.size - 1
        wanted = sqrt(size.real * size.imag / (4 * cover.points.size + 1))
        self.cell = max(wanted, max(size.real, size.imag) / _MOST_CELLS_ACROSS, 2 * slack)
        self.columns, self.rows = int(size.real / self.cell) + 1, int(size.imag / self.cell) + 1
        self.is_closed = np.zeros(self.columns * self.rows, np.uint8)
        self.reach, self.uses, self.is_drawn, self.kept_at = PointList(), IntList(), IntList(), IntList()
        self.inside, self.touched, self.rings, self.corners = IntList(), IntList(), IntList(), IntList()
        self.starts, self.ends = PointList(), PointList()
        self.uses.fill(shapes, 0)
        self.is_drawn.fill(shapes, False)
        self.kept_at.fill(shapes, -1)
        for _ in range(shapes):
            self.reach.append(high)
            self.reach.append(low)
        corners, reach = cover.boxes.corners.items, self.reach.items
        for mark in range(len(cover.hides)):
            a, b = corners[2 * mark], corners[2 * mark + 1]
            for use in range(cover.mark_starts[mark], cover.mark_starts[mark + 1]):
                at = 2 * cover.shapes[use]
                self.uses.items[cover.shapes[use]] += 1
                reach[at] = min(reach[at].real, a.real) + 1j * min(reach[at].imag, a.imag)
                reach[at + 1] = max(reach[at + 1].real, b.real) + 1j * max(reach[at + 1].imag, b.imag)

    def segments(self, rank: Ints) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Give the start, end and ring of each segment that may show, and the numbers of those that start at a corner.

        Marks that follow each other with the same `rank` paint alike, and so hide each other's outlines too.
        """
        cover, last = self.cover, len(rank)
        for mark in range(len(rank)):  # nothing hides a soft mask
            if cover.in_mask[mark]:
                self._draw(mark)
        while last > 0:
            first = last - 1
            while first > 0 and rank[first - 1] == rank[last - 1]:
                first -= 1
            for mark in range(first, last):
                if cover.hides[mark]:
                    self._close_cells(mark)
            for mark in range(first, last):
                if not cover.in_mask[mark]:
                    self._draw(mark)
            last = first
        return self.starts.array(), self.ends.array(), self.rings.array(), self.corners.array()

    @cython.cfunc
    def _column(self, x: float) -> Int:
        return cython.cast(Int, min(max(floor((x - self.low.real) / self.cell), -1.0), self.columns))

    @cython.cfunc
    def _row(self, y: float) -> Int:
        return cython.cast(Int, min(max(floor((y - self.low.imag) / self.cell), -1.0), self.rows))

    @cython.cfunc
    def _window(self, low: complex, high: complex, margin: Int) -> Box:
        """Give the cells that a box meets, less a `margin` of cells. The right and the top are one beyond the last."""
        return Box(
            left=max(self._column(low.real + margin * self.slack) + margin, 0),
            bottom=max(self._row(low.imag + margin * self.slack) + margin, 0),
            right=min(self._column(high.real - margin * self.slack) + 1 - margin, self.columns),
            top=min(self._row(high.imag - margin * self.slack) + 1 - margin, self.rows),
        )

    @cython.cfunc
    def _touch(self, a: complex, b: complex, window: Box) -> Int:
        """List the cells of a window that a segment touches: for each row, its number, first column and last column."""
        self.touched.size = 0
        if a.imag > b.imag:
            a, b = b, a
        first, last = self._row(a.imag - self.slack), self._row(b.imag + self.slack)
        for row in range(max(first, window.bottom), min(last + 1, window.top)):
            left, right = a.real, b.real
            if last - first > 1 and b.imag > a.imag:
                bottom, slope = self.low.imag + row * self.cell, (b.real - a.real) / (b.imag - a.imag)
                left = a.real + (min(max(bottom - self.slack, a.imag), b.imag) - a.imag) * slope
                right = a.real + (min(max(bottom + self.cell + self.slack, a.imag), b.imag) - a.imag) * slope
            at = self.touched.size
            self.touched.resize(at + 3)
            self.touched.items[at] = row
            self.touched.items[at + 1] = max(self._column(min(left, right) - self.slack), window.left)
            self.touched.items[at + 2] = min(self._column(max(left, right) + self.slack), window.right - 1)
        spend(self.touched.size + 1)
        return self.touched.size // 3

    @cython.cfunc
    def _shows(self, a: complex, b: complex, window: Box) -> Bool:
        for at in range(self._touch(a, b, window)):
            row = self.touched.items + 3 * at
            spend(max(row[2] - row[1], 0))
            for column in range(row[1], row[2] + 1):
                if not self.is_closed[row[0] * self.columns + column]:
                    return True
        return False

    @cython.cfunc
    def _keep(self, a: complex, b: complex, ring: Int, is_corner: Bool) -> Int:
        if is_corner:
            self.corners.append(self.starts.size)
        self.starts.append(a)
        self.ends.append(b)
        return self.rings.append(ring)

    @cython.cfunc
    def _draw(self, mark: Int) -> Int:
        """Keep the segments of a mark's shapes that show, and those sides of its box that cut the shapes."""
        cover = self.cover
        low, high = cover.boxes.corners.items[2 * mark], cover.boxes.corners.items[2 * mark + 1]
        cuts_left: Bool = True
        cuts_bottom: Bool = True
        cuts_right: Bool = True
        cuts_top: Bool = True
        for use in range(cover.mark_starts[mark], cover.mark_starts[mark + 1]):
            shape = cover.shapes[use]
            own_low, own_high = cover.shape_corners.items[2 * shape], cover.shape_corners.items[2 * shape + 1]
            cuts_left, cuts_bottom = cuts_left and own_low.real < low.real, cuts_bottom and own_low.imag < low.imag
            cuts_right, cuts_top = cuts_right and own_high.real > high.real, cuts_top and own_high.imag > high.imag
            if not self.is_drawn.items[shape]:
                self.is_drawn.items[shape] = True
                self._draw_shape(shape)
        window, lower_right, upper_left = (
            self._window(low, high, 0),
            high.real + 1j * low.imag,
            low.real + 1j * high.imag,
        )
        if cuts_bottom and self._shows(low, lower_right, window):
            self._keep(low, lower_right, -1 - mark, True)
        if cuts_right and self._shows(lower_right, high, window):
            self._keep(lower_right, high, -1 - mark, True)
        if cuts_top and self._shows(high, upper_left, window):
            self._keep(high, upper_left, -1 - mark, True)
        if cuts_left and self._shows(upper_left, low, window):
            self._keep(upper_left, low, -1 - mark, True)
        return 0

    @cython.cfunc
    def _draw_shape(self, shape: Int) -> Int:
        points, ring = self.cover.points.items, self.cover.shape_starts.items[shape]
        window = self._window(self.reach.items[2 * shape], self.reach.items[2 * shape + 1], 0)
        while ring < self.cover.shape_starts.items[shape + 1]:
            end = ring
            while points[end].real == points[end].real:
                end += 1
            before = end - 2
            while before > ring and points[before] == points[ring]:
                before -= 1
            for at in range(ring, end - 1):
                if points[at] == points[at + 1]:
                    continue
                if self._shows(points[at], points[at + 1], window):
                    turn = (points[at + 1] - points[at]) * (points[at] - points[before]).conjugate()
                    is_corner: Bool = turn.real < _CORNER * sqrt(turn.real * turn.real + turn.imag * turn.imag)
                    self._keep(points[at], points[at + 1], ring, is_corner)
                before = at
            ring = end + 1
        return 0

    @cython.cfunc
    def _close_cells(self, mark: Int) -> Int:
        cover = self.cover
        window = self._window(cover.boxes.corners.items[2 * mark], cover.boxes.corners.items[2 * mark + 1], 1)
        if window.left >= window.right or window.bottom >= window.top:
            return 0
        # The cells of a shared clip are kept for the next mark, so they are worked out before those that are not.
        kept = self.inside.size
        for is_shared in range(1, -1, -1):
            kept = self.inside.size
            for use in range(cover.mark_starts[mark], cover.mark_starts[mark + 1]):
                shape = cover.shapes[use]
                if self.kept_at.items[shape] < 0 and (self.uses.items[shape] > 1) == is_shared:
                    self.kept_at.items[shape] = self._find_inside(shape)
        width = window.right - window.left
        spend(width * (window.top - window.bottom) * (1 + cover.mark_starts[mark + 1] - cover.mark_starts[mark]))
        covered = self.inside.size
        self.inside.resize(covered + width)
        for row in range(window.bottom, window.top):
            in_all = self.inside.items + covered
            for column in range(width):
                in_all[column] = 1
            for use in range(cover.mark_starts[mark], cover.mark_starts[mark + 1]):
                shape = cover.shapes[use]
                own = self._window(self.reach.items[2 * shape], self.reach.items[2 * shape + 1], 1)
                in_shape = self.inside.items + self.kept_at.items[shape] + (row - own.bottom) * (own.right - own.left)
                for column in range(width):
                    in_all[column] &= in_shape[window.left - own.left + column]
            for column in range(width):
                self.is_closed[row * self.columns + window.left + column] |= in_all[column]
        self.inside.size = kept
        return 0

    @cython.cfunc
    def _find_inside(self, shape: Int) -> Int:
        """Add the cells of a shape's window to `inside`, and return where they start.

        A cell is inside if the shape winds round its middle, and no segment touches it.
        """
        window = self._window(self.reach.items[2 * shape], self.reach.items[2 * shape + 1], 1)
        width, start, points = window.right - window.left, self.inside.size, self.cover.points.items
        first, last = self.cover.shape_starts.items[shape], self.cover.shape_starts.items[shape + 1] - 1
        self.inside.resize(start + width * (window.top - window.bottom))
        cells = self.inside.items + start
        spend(self.inside.size - start)
        for at in range(self.inside.size - start):
            cells[at] = 0
        for at in range(first, last):
            a, b = points[at], points[at + 1]
            if not (a.imag < b.imag or b.imag < a.imag):
                continue
            lowest = ceil(min(max((min(a.imag, b.imag) - self.low.imag) / self.cell - 0.5, window.bottom), window.top))
            highest = ceil(min(max((max(a.imag, b.imag) - self.low.imag) / self.cell - 0.5, window.bottom), window.top))
            spend(cython.cast(Int, highest - lowest))
            for row in range(cython.cast(Int, lowest), cython.cast(Int, highest)):
                y = self.low.imag + (row + 0.5) * self.cell
                column = max(self._column(a.real + (y - a.imag) * (b.real - a.real) / (b.imag - a.imag)), window.left)
                if column < window.right:
                    cells[(row - window.bottom) * width + column - window.left] += 1 if a.imag < b.imag else -1
        bits: Int = 1 if self.cover.even_odd[shape] else -1
        for row in range(window.top - window.bottom):
            winding: Int = 0
            for at in range(row * width, (row + 1) * width):
                winding += cells[at]
                cells[at] = (winding & bits) != 0
        for at in range(first, last):
            if points[at].real == points[at].real and points[at + 1].real == points[at + 1].real:
                for number in range(self._touch(points[at], points[at + 1], window)):
                    span = self.touched.items + 3 * number
                    for column in range(span[1], span[2] + 1):
                        cells[(span[0] - window.bottom) * width + column - window.left] = 0
        return start
