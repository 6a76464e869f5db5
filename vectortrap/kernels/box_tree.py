"""Find the boxes that meet a box. The tree is packed once, with neighbours along a Z-shaped curve sharing a node."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.vectortrap.kernels.guards.pace import spend
from cython.cimports.vectortrap.kernels.lists import IntList, PointList
from cython.cimports.vectortrap.kernels.types import Bool, Int

_BRANCH_BITS = cython.declare(Int, 3)
_BRANCHES = cython.declare(Int, 1 << _BRANCH_BITS)
_LAST_BRANCH = cython.declare(Int, _BRANCHES - 1)
_CURVE_STEPS = cython.declare(cython.double, 32767)


@cython.cfunc
def _interleaved(value: Int) -> Int:
    """Put a zero between every two bits of a number."""
    value = (value | value << 8) & 0x00FF00FF
    value = (value | value << 4) & 0x0F0F0F0F
    value = (value | value << 2) & 0x33333333
    return (value | value << 1) & 0x55555555


class BoxTree:
    """`add` every box, then `build`. After a `search`, `found` has the numbers of the boxes, in no set order."""

    def __init__(self) -> None:
        self.corners, self.nodes = PointList(), PointList()
        self.order, self.level_starts, self.found = IntList(), IntList(), IntList()

    def add(self, first: complex, second: complex) -> Int:
        """Add the box that has these two opposite corners."""
        self.corners.append(min(first.real, second.real) + 1j * min(first.imag, second.imag))
        return self.corners.append(max(first.real, second.real) + 1j * max(first.imag, second.imag))

    def build(self) -> Int:
        count, corners = self.corners.size // 2, self.corners.items
        left, bottom, span = INFINITY, INFINITY, 1e-9
        for box in range(count):
            left, bottom = min(left, corners[2 * box].real), min(bottom, corners[2 * box].imag)
        for box in range(count):
            span = max(span, corners[2 * box + 1].real - left, corners[2 * box + 1].imag - bottom)
        self.order.resize(count)
        for box in range(count):
            middle = (corners[2 * box] + corners[2 * box + 1]) * 0.5
            column = cython.cast(Int, (middle.real - left) / span * _CURVE_STEPS)
            row = cython.cast(Int, (middle.imag - bottom) / span * _CURVE_STEPS)
            self.order.items[box] = (_interleaved(column & 0x7FFF) | _interleaved(row & 0x7FFF) << 1) << 32 | box
        self.order.sort()
        for at in range(count):
            self.order.items[at] &= (cython.cast(Int, 1) << 32) - 1
        return self._pack()

    def build_in_order(self) -> Int:
        """Pack the boxes as they were added, for `last_at`. What is painted in a row mostly lies close together."""
        self.order.size = 0
        for box in range(self.corners.size // 2):
            self.order.append(box)
        return self._pack()

    def _pack(self) -> Int:
        count = self.order.size
        corners = self.corners.items
        self.nodes.size = self.level_starts.size = 0
        self.level_starts.append(0)
        for at in range(count):
            self.nodes.append(corners[2 * self.order.items[at]])
            self.nodes.append(corners[2 * self.order.items[at] + 1])
        first: Int = 0
        self.level_starts.append(count)
        while count > _BRANCHES:
            node = first
            while node < first + count:
                low, high = self.nodes.items[2 * node], self.nodes.items[2 * node + 1]
                for child in range(node + 1, min(node + _BRANCHES, first + count)):
                    own_low, own_high = self.nodes.items[2 * child], self.nodes.items[2 * child + 1]
                    low = min(low.real, own_low.real) + 1j * min(low.imag, own_low.imag)
                    high = max(high.real, own_high.real) + 1j * max(high.imag, own_high.imag)
                self.nodes.append(low)
                self.nodes.append(high)
                node += _BRANCHES
            first, count = first + count, (count + _BRANCHES - 1) // _BRANCHES
            self.level_starts.append(first + count)
        return 0

    def search(self, first: complex, second: complex, margin: float) -> Int:
        """Find the boxes that come within `margin` of the one with these corners, and return how many there are."""
        left, right = min(first.real, second.real) - margin, max(first.real, second.real) + margin
        bottom, top = min(first.imag, second.imag) - margin, max(first.imag, second.imag) + margin
        self.found.size = 0
        self._visits = 0
        self._search_node(self.level_starts.size - 2, 0, left, bottom, right, top)
        spend(self._visits * _BRANCHES)
        return self.found.size

    def _search_node(self, level: Int, node: Int, left: float, bottom: float, right: float, top: float) -> Int:
        start = self.level_starts.items[level]
        self._visits += 1
        for child in range(node * _BRANCHES, min((node + 1) * _BRANCHES, self.level_starts.items[level + 1] - start)):
            low, high = self.nodes.items[2 * (start + child)], self.nodes.items[2 * (start + child) + 1]
            if (low.real <= right) & (high.real >= left) & (low.imag <= top) & (high.imag >= bottom):
                if level:
                    self._search_node(level - 1, child, left, bottom, right, top)
                else:
                    self.found.append(self.order.items[child])
        return 0

    def last_at(self, point: complex, before: Int) -> Int:
        """Give the last box `before` a given one that holds a point, or -1. The tree must be built in order."""
        top: Int = self.level_starts.size - 2
        level: Int = 0
        node: Int = before - 1
        visits: Int = 0
        while node >= 0:
            # The last child of a node stands for all that node, none of which has been looked at yet.
            while level < top and node & _LAST_BRANCH == _LAST_BRANCH:
                level += 1
                node >>= _BRANCH_BITS
            while level and self._holds(level, node, point):
                level -= 1
                node = node << _BRANCH_BITS | _LAST_BRANCH
            if not level and self._holds(0, node, point):
                break
            node -= 1
            visits += 1
        spend(visits + 1)
        return node

    def _holds(self, level: Int, node: Int, point: complex) -> Bool:
        corners = self.nodes.items + 2 * (self.level_starts.items[level] + node)
        is_in_columns: Bool = (corners[0].real <= point.real) & (point.real <= corners[1].real)
        return is_in_columns & (corners[0].imag <= point.imag) & (point.imag <= corners[1].imag)

    def nearest_point(self, point: complex) -> complex:
        """Give the point of any box that lies nearest to this one. The tree must have a box."""
        self._nearest, self._least_square = point, INFINITY
        self._visits = 0
        self._approach(self.level_starts.size - 2, 0, point)
        spend(self._visits * _BRANCHES)
        return self._nearest

    def _approach(self, level: Int, node: Int, point: complex) -> Int:
        """Go into the children of a node, nearest first, for as long as one might hold a nearer point."""
        start, first = self.level_starts.items[level], node * _BRANCHES
        count = min(_BRANCHES, self.level_starts.items[level + 1] - start - first)
        self._visits += 1
        squares = cython.declare(cython.double[8])
        closest = cython.declare(cython.doublecomplex[8])
        for child in range(count):
            low, high = self.nodes.items[2 * (start + first + child)], self.nodes.items[2 * (start + first + child) + 1]
            x, y = min(max(point.real, low.real), high.real), min(max(point.imag, low.imag), high.imag)
            closest[child] = x + 1j * y
            squares[child] = (x - point.real) * (x - point.real) + (y - point.imag) * (y - point.imag)
        for _ in range(count):
            best: Int = 0
            for child in range(count):
                best = child if squares[child] < squares[best] else best
            if not squares[best] < self._least_square:
                break
            if level:
                self._approach(level - 1, first + best, point)
            else:
                self._nearest, self._least_square = closest[best], squares[best]
            squares[best] = INFINITY
        return 0
