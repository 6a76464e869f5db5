"""Tell which marks cover a point. A mark covers what lies in its box and inside every one of its shapes.

A shape is a run of points in which each ring ends on its first point, and is followed by one NaN. Its rings may cross,
since they are filled by counting how often they wind round the point (ISO 32000-1, 8.5.3.3).
"""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs, rint
from cython.cimports.vectortrap.kernels.box_tree import BoxTree
from cython.cimports.vectortrap.kernels.guards.pace import spend
from cython.cimports.vectortrap.kernels.lists import IntList, PointList
from cython.cimports.vectortrap.kernels.types import Bool, Flags, FloatRows, Int, IntRows, IntRowsOut, Ints, Points

#: A shape with no more points than this is not worth sorting into rows.
_FEW_POINTS = cython.declare(Int, 40)
_FARTHEST = cython.declare(cython.double, 1e12)


@cython.cfunc
def _on_grid(value: float, grid: float) -> float:
    return value if value != value else rint(min(max(value, -_FARTHEST), _FARTHEST) * grid) / grid


class Cover:
    def __init__(self, bottom: float, top: float) -> None:
        """Only points from `bottom` to `top` are expected. Others take longer."""
        self.bottom, self.top, self.boxes = bottom, top, BoxTree()
        #: `shape_corners` has the lower left and the upper right of each shape.
        self.points, self.shape_corners, self.shape_starts = PointList(), PointList(), IntList()
        self._first_row, self._row_count, self._row_starts, self._in_rows = IntList(), IntList(), IntList(), IntList()
        self._stack = IntList()
        #: Many marks share a clip. So each shape keeps the number of the last point that it was asked, and its answer.
        self._asked_at = IntList()
        self._answer = IntList()
        self._points_seen = 0

    def set_shapes(self, points: Points, spans: IntRows, shifts: Points, even_odd: Flags, grid: float) -> None:
        """Each shape is a span of `points`, moved by its shift and rounded to a grid of so many steps to the point."""
        self.even_odd = even_odd
        for shape in range(len(spans)):
            spend(spans[shape, 1] - spans[shape, 0])
            self.shape_starts.append(self.points.size)
            left, bottom, right, top = _FARTHEST, _FARTHEST, -_FARTHEST, -_FARTHEST
            for at in range(spans[shape, 0], spans[shape, 1]):
                x = _on_grid(points[at].real + shifts[shape].real, grid)
                y = _on_grid(points[at].imag + shifts[shape].imag, grid)
                self.points.append(x + 1j * y)
                if x == x and y == y:
                    left, bottom, right, top = min(left, x), min(bottom, y), max(right, x), max(top, y)
            self.shape_corners.append(left + 1j * bottom)
            self.shape_corners.append(right + 1j * top)
        self.shape_starts.append(self.points.size)
        self._first_row.fill(len(spans), -1)
        self._row_count.fill(len(spans), 0)
        self._asked_at.fill(len(spans), 0)
        self._answer.fill(len(spans), 0)

    def set_marks(self, boxes: FloatRows, starts: Ints, shapes: Ints, hides: Flags, in_mask: Flags) -> None:
        """The marks are in painting order. The shapes of mark n are `shapes` from `starts[n]` up to `starts[n + 1]`."""
        self.mark_starts, self.shapes, self.hides, self.in_mask = starts, shapes, hides, in_mask
        for mark in range(len(boxes)):
            self.boxes.add(boxes[mark, 0] + 1j * boxes[mark, 1], boxes[mark, 2] + 1j * boxes[mark, 3])
        self.boxes.build_in_order()

    def stacks(self, points: Points) -> tuple[np.ndarray, np.ndarray]:
        """Give the marks that show at each point, from the bottom up, as where each point's marks start and the marks.

        They are the last mark that hides what is beneath, those above it, and the marks of any soft masks.
        """
        starts, marks = IntList(), IntList()
        for point in range(len(points)):
            starts.append(marks.size)
            for at in range(self._find_stack(points[point]) - 1, -1, -1):
                marks.append(self._stack.items[at])
        starts.append(marks.size)
        return starts.array(), marks.array()

    def tops(self, points: Points) -> np.ndarray:
        """Give a row for each point: the topmost mark, the topmost that hides, and how many lie on that. None is -1."""
        result = np.full((len(points), 3), (-1, -1, 0), np.int64)
        rows: IntRowsOut = result
        for point in range(len(points)):
            for at in range(self._find_stack(points[point])):
                mark = self._stack.items[at]
                rows[point, 0] = max(rows[point, 0], -1 if self.in_mask[mark] else mark)
                if self.hides[mark]:
                    rows[point, 1] = mark
                    break
                rows[point, 2] += 1
        return result

    def _find_stack(self, point: complex) -> Int:
        """List the marks that show at a point, from the top down."""
        mark = self.boxes.order.size
        self._stack.size = 0
        self._points_seen += 1
        is_hidden: Bool = False
        is_see_through: Bool = False
        while (mark := self.boxes.last_at(point, mark)) >= 0:
            if not is_see_through if self.in_mask[mark] else is_hidden:
                continue
            spend(self.mark_starts[mark + 1] - self.mark_starts[mark])
            for use in range(self.mark_starts[mark], self.mark_starts[mark + 1]):
                shape = self.shapes[use]
                if self._asked_at.items[shape] != self._points_seen:
                    self._asked_at.items[shape] = self._points_seen
                    self._answer.items[shape] = self._holds(shape, point.real, point.imag)
                if not self._answer.items[shape]:
                    break
            else:
                self._stack.append(mark)
                is_hidden |= self.hides[mark] != 0
                is_see_through |= not (self.hides[mark] or self.in_mask[mark])
                if is_hidden and not is_see_through:
                    break
        return self._stack.size

    def _holds(self, shape: Int, x: float, y: float) -> Bool:
        first, last, points = self.shape_starts.items[shape], self.shape_starts.items[shape + 1] - 1, self.points.items
        is_in_rows: Bool = last - first > _FEW_POINTS and self.bottom <= y <= self.top
        low, high = self.shape_corners.items[2 * shape], self.shape_corners.items[2 * shape + 1]
        if not (low.real <= x <= high.real and low.imag <= y <= high.imag):
            return False
        if is_in_rows:
            if self._first_row.items[shape] < 0:
                self._sort_into_rows(shape)
            row = self._first_row.items[shape] + self._row(shape, y)
            first, last = self._row_starts.items[row], self._row_starts.items[row + 1]
        spend(last - first)
        winding: Int = 0
        for place in range(first, last):
            at = self._in_rows.items[place] if is_in_rows else place
            a, b = points[at], points[at + 1]
            if a.imag <= y < b.imag:
                winding += (b.real - a.real) * (y - a.imag) > (b.imag - a.imag) * (x - a.real)
            elif b.imag <= y < a.imag:
                winding -= (a.real - b.real) * (y - b.imag) > (a.imag - b.imag) * (x - b.real)
        return winding & 1 if self.even_odd[shape] else winding != 0

    def _row(self, shape: Int, y: float) -> Int:
        bottom = max(self.bottom, self.shape_corners.items[2 * shape].imag)
        height = max(min(self.top, self.shape_corners.items[2 * shape + 1].imag) - bottom, 1e-9)
        count = self._row_count.items[shape]
        return cython.cast(Int, min(max((y - bottom) / height * count, 0.0), count - 1.0))

    def _sort_into_rows(self, shape: Int) -> Int:
        """List the segments of a shape that cross each of some level rows, so that a point need look at only one."""
        first, last, points = self.shape_starts.items[shape], self.shape_starts.items[shape + 1] - 1, self.points.items
        segments, climb, lowest, highest = IntList(), 1e-9, INFINITY, -INFINITY
        for at in range(first, last):
            a, b = points[at].imag, points[at + 1].imag
            if (a < b and a <= self.top and b >= self.bottom) or (b < a and b <= self.top and a >= self.bottom):
                segments.append(at)
                a, b = min(max(a, self.bottom), self.top), min(max(b, self.bottom), self.top)
                climb, lowest, highest = climb + fabs(b - a), min(lowest, a, b), max(highest, a, b)
        # Each segment should lie in about three rows at most.
        count = 1 + cython.cast(Int, segments.size * min(0.5, 2 * max(highest - lowest, 0.0) / climb))
        base = self._row_starts.size
        self._first_row.items[shape], self._row_count.items[shape] = base, count
        self._row_starts.resize(base + count + 2)
        starts = self._row_starts.items + base
        for row in range(count + 2):
            starts[row] = self._in_rows.size if row < 2 else 0
        for is_counting in range(1, -1, -1):
            for number in range(segments.size):
                at = segments.items[number]
                row_a, row_b = self._row(shape, points[at].imag), self._row(shape, points[at + 1].imag)
                for row in range(min(row_a, row_b), max(row_a, row_b) + 1):
                    if not is_counting:
                        self._in_rows.items[starts[row + 1]] = at
                    starts[row + 1 + is_counting] += 1
            if is_counting:
                for row in range(count):
                    starts[row + 2] += starts[row + 1]
                self._in_rows.resize(starts[count + 1])
        return 0
